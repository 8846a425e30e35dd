import contextlib
import io
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oracles import random_state
from qba_ir import QbaError
from qba_ir.cli.inputs.lists import read_list
from qba_ir.cli.inputs.selection import Request
from qba_ir.cli.inputs.vectors import read_text, read_vector

REAL = [1.5, -2, 1234.5]
COMPLEX = [1.5 + 2j, -2, 1234.5 - 0.25j]


def assert_reads(source, values):
    expected = np.array(values) / np.linalg.norm(values)
    np.testing.assert_allclose(read_vector(source, Request((len(values),))), expected, atol=1e-14)


def npy(array, **options):
    file = io.BytesIO()
    np.save(file, array, **options)
    return file.getvalue()


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1.5,-2,1234.5", REAL),
        ("1.5 -2 1.2345e3", REAL),
        ("1,5; −2; 1234,5", REAL),
        ("[1.5, -2, 1234.5,]", REAL),
        ("(1.5, -2, 1234.5)", REAL),
        ("1.5+2j,-2,1234.5-.25j", COMPLEX),
        ("1.5 + 2i, -2, (1234.5-0.25j)", COMPLEX),
        ("[[1.5,2],[-2,0],[1234.5,-0.25]]", COMPLEX),
        ("1,i,-1,-i", [1, 1j, -1, -1j]),
        ("1 -2j", [1, -2j]),
        ("100,200", [100, 200]),
        ("-3", [-3]),
    ],
)
def test_a_list_on_the_command_line(text, values):
    assert_reads(text, values)


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n-2\n1234.5",
        "1.5,-2,1234.5,\n",
        "1.5\t-2\t1234.5\n",
        "1,5 -2 1234,5\n",
        "1,5\n-2\n1234,5\n",
        "1,5\n-2\n1.234,5\n",
        "1,5\n-2\n1\u00a0234,5\n",
        "1.5\n-2\n1,234.5\n",
        '"1,5"\n"-2,0"\n"1234,5"\n',
        "１．５\n−2\n1234.5\n",
        "a,b,c\n1.5,-2,1234.5\n",
        "signal;1,5;-2;1234,5\n",
        "3 samples\n\nvalue\n1.5\n  \n-2\n1234.5\n\n",
        "[V]\n1.5\n-2\n1234.5\n",
        "# 2024\n1.5  # first\n# then\n-2\n1234.5\n",
        ",0\n0,1.5\n1,-2\n2,1234.5\n",
        "time (s),signal\n0.1,1.5\n0.2,-2\n0.3,1234.5\n",
        "2024-01-01,1.5\n2024-01-02,-2\n2024-01-03,1234.5\n",
        "Jan;1,5\nFeb;-2\nMar;1234,5\n",
        ",,\n,1.5,\n,-2,\n,1234.5,\n,,\n",
        "// saved\n[1.5, -2, 1234.5]",
        "[[1.5, -2, 1234.5]]",
        "[[1.5], [-2], [1234.5]]",
        '{"name": "x", "values": [1.5, -2, 1234.5]}',
    ],
)
def test_files_of_real_values(saved, text):
    assert_reads(saved(text), REAL)


@pytest.mark.parametrize(
    "text",
    [
        "1.5+2i\n-2\n1234.5 - 0.25i\n",
        "1,5+2i;-2;1234,5-0,25i\n",
        "1.5,2\n-2,0\n1234.5,-0.25\n",
        "  1.5   2\n -2     0\n1234.5 -0.25\n",
        "1.5,\t2\n-2,\t0\n1234.5,\t-0.25\n",
        '"1.5","2"\n"-2","0"\n"1,234.5","-0.25"\n',
        "sep=;\nRealteil;Imaginärteil\n1,5;2\n-2;0\n1234,5;-0,25\n;\n",
        "Real and imaginary parts\nSamples,3\nIm,Re\nV,V\n2,1.5\n0,-2\n-0.25,1234.5\n",
        "k,real,imag,weight\n0,1.5,2,9\n1,-2,0,9\n2,1234.5,-0.25,9\n",
        "Real part\tImaginary part\n1,5\t2\n-2\t0\n1234,5\t-0,25\n",
        "0 1.5 2\n1 -2 0\n2 1234.5 -0.25\n",
        "# imag real\n2 1.5\n0 -2\n-0.25 1234.5\n",
        '["1.5+2j", -2, "(1234.5-0.25j)"]',
        '{"real": [1.5, -2, 1234.5], "imag": [2, 0, -0.25]}',
        '[{"im": 2, "re": 1.5}, {"re": -2, "im": 0}, {"re": 1234.5, "im": -0.25}]',
        json.dumps({"amplitudes": [[z.real, z.imag] for z in COMPLEX], "x": []}, indent=2),
        str(COMPLEX),
        str(np.array(COMPLEX)),
        repr(np.array(COMPLEX, dtype=np.complex64)),
        str(np.array(COMPLEX).view(float).reshape(3, 2)),
    ],
)
def test_files_of_complex_values(saved, text):
    assert_reads(saved(text), COMPLEX)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_spreadsheet_export_in_any_encoding(saved, encoding):
    text = "Données\r\n\r\nréel;imaginaire\r\n1,5;2\r\n-2;0\r\n1234,5;-0,25\r\n"
    assert_reads(saved(text.encode(encoding)), COMPLEX)


@pytest.mark.parametrize("size", [1, 2, 3, 50])
@pytest.mark.parametrize("delimiter", [" ", ",", "\t", ";"])
@pytest.mark.parametrize("layout", ["column", "row", "parts"])
def test_what_numpy_saves_as_text(tmp_path, size, delimiter, layout):
    state = random_state(size)
    table = {"column": state, "row": state[None], "parts": state.view(float).reshape(-1, 2)}[layout]
    header = f"real{delimiter}imag" if layout == "parts" else ""
    np.savetxt(tmp_path / "x", table, delimiter=delimiter, header=header)
    assert_reads(str(tmp_path / "x"), state)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,234 0,5\n", [1.234, 0.5]),
        ("1,234\n2.5\n", [1234, 2.5]),
        ("1,234;5\n", [1.234, 5]),
        ("1.234;0,5\n", [1234, 0.5]),
        ("1.234\n5\n", [1.234, 5]),
        ("[1.234, 5]", [1.234, 5]),
        ("1,0\n2,0\n3,0\n", [1, 2, 3]),
        ("1,05\n2,50\n", [1.05, 2.5]),
        ("1,2\n3,-4\n", [1 + 2j, 3 - 4j]),
        ("re,im\n1,2\n3,4\n", [1 + 2j, 3 + 4j]),
        ("1,2\n", [1, 2]),
        ("[[1, 2]]", [1 + 2j]),
    ],
)
def test_the_rest_of_the_file_or_the_size_settles_the_reading(saved, text, values):
    assert_reads(saved(text), values)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5\n2,5\n3,5\n", "line 1: '1,5' could be one number, or .*header real,imag"),
        ("7;1.234;5\n", "line 1, column 2: '1.234' could be 1.234 or 1234"),
        ('7\n"1,234"\n5\n', "line 2: '1,234' could be 1234 or 1.234"),
        ("0,1.5\n1,2.5\n2,3.5\n", "label the rows or hold real parts; pass --column 2"),
        ("magnitude,phase\n1,2\n3,4\n5,6\n", "--column with one of 'magnitude', 'phase'"),
        ("1\n(2)\n3\n", "line 2: '\\(2\\)' could be positive or negative"),
        ("1\n#N/A\n3\n", "line 2: '#N/A' is not a number"),
        ("n/a,1.5\n2,1\n3,1\n", "line 1, 'n/a,1.5', was read as a heading"),
        ("n/a\n2\n3\n", "line 1, 'n/a', was read as a heading"),
        ("1.5,2\n3.5\n4,5\n", "line 2, column 2: a value is missing"),
        ("1.5,2 V\n3.5,1 V\n4,5 V\n", "line 1, column 2: '2 V' is not a number"),
        ("1,,3\n", "line 1, column 2: a value is missing"),
        ("1\nnan\n3\n", "line 2: 'nan' is not finite"),
        ("1\n1e999\n3\n", "line 2: '1e999' is not finite"),
        ("1j,2\n3,4\n5,6\n", "a value is complex"),
        ("5 2 3\n4 5 6\n7 8 9\n", "3 rows of 3 values"),
        ("1,0,0,0,0,0\n", "length 6, but the program's size is 3"),
        ("1\n2\n3\n4\n", "length 4"),
        ("0\n0\n0\n", "all zero"),
        ("", "empty"),
        ("\n\n", "no numbers"),
        ("[]", "length 0"),
        ("[1, 2,\n 3", "line 2, column 3: not valid JSON"),
        ("[1, true, 3]", "value 1: 'True' is not a number"),
        ("[[1, 2, 3], [1, 2, 3], [1, 2, 3]]", "3 rows of 3 values"),
        ('{"counts": {"0": 3}}', "'counts': the input has length 1"),
        ('{"re": [1, 2, 3], "im": [1]}', "'im': the input has length 1"),
        pytest.param("[" * 100_000, "nested too deeply", id="nested"),
        ("PK\x03\x04", "zip archive"),
    ],
)
def test_a_bad_or_ambiguous_file_gets_the_place_and_the_cause(saved, text, message):
    with pytest.raises(QbaError, match=f"données 1.txt: .*{message}"):
        read_vector(saved(text), Request((3,)))


@pytest.mark.parametrize("name", ["missing.csv", "2024.npy", "data", "1/2"])
def test_a_missing_file_is_not_taken_for_a_list(name):
    with pytest.raises(QbaError, match=f"cannot read {name}"):
        read_vector(name, Request((3,)))


def test_npy_in_every_layout(saved):
    state = np.array(COMPLEX)
    parts = state.view(float).reshape(3, 2)
    for array in (state, state[None], state[:, None], state.astype(">c8"), parts, parts.T.copy().T):
        assert_reads(saved(npy(array)), COMPLEX)
    assert_reads(saved(npy(np.array([1, 0, 2], dtype=np.uint8))), [1, 0, 2])
    assert_reads(saved(npy(np.array(2.0))), [2])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(np.array([1, 2, None]), allow_pickle=True), "holds object, not numbers"),
        (npy(np.array(["1", "2", "3"])), "not numbers"),
        (npy(np.ones(3)).replace(b"(3,), }" + b" " * 11, b"(300000000000,), }"), "has length"),
        (npy(np.ones((4, 3))), "has shape"),
        (npy(np.ones(3))[:-1], "cut short"),
        (npy(np.ones(3))[:20], "damaged"),
        (npy(np.array([1, np.nan, 3])), "value 1 is NaN"),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_a_bad_npy_file_is_refused(saved, content, message):
    with pytest.raises(QbaError, match=message):
        read_vector(saved(content), Request((3,)))


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(1 << 26)
    with pytest.raises(QbaError, match=r"too many bytes: 67,108,864.*only 3 value"):
        read_vector(str(tmp_path / "huge.csv"), Request((3,)))


@pytest.mark.parametrize("repeated", [b"\0", b"1\n", b"1,", b"\n"])
def test_endless_input_is_refused_early(endless_stdin, repeated):
    pipe = endless_stdin(b"", repeated)
    with pytest.raises(QbaError, match="standard input"):
        read_vector("-", Request((3,)))
    assert pipe.taken < 2 << 20


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.sampled_from([*"012.,;-+ej \t\n\n\"'#[](){}:", "re", "im", "sep=", "000"])),
    st.integers(1, 3),
)
def test_damaged_text_gives_numbers_or_our_own_error(pieces, size):
    text = "".join(pieces)
    for read, source in ((read_list, text), (read_text, text.split("\n"))):
        with contextlib.suppress(QbaError):
            assert np.isfinite(read(source, Request((size,)))).all()
