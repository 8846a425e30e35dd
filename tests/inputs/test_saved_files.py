"""What numpy, pandas, MATLAB, R and spreadsheets write by default, made by the real libraries."""

import io
import json
import shutil
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from qba_ir import QbaError
from qba_ir.cli.inputs.selection import Request
from qba_ir.cli.inputs.vectors import read_vector

RANDOM = np.random.default_rng(0)
VECTORS = {
    "real": np.array([1.5, 2.5, 4]),
    "complex": np.array([1.5 + 2j, -2, 4 - 0.25j]),
    "long": RANDOM.integers(-400, 400, 23) / 4,
}
GRID = np.array([[1.5, 2, 3], [4, -5, 6.5]])


def read(path, shape, column=None, sheet=None):
    return read_vector(str(path), Request(shape, tuple(column.split(",")) if column else (), sheet))


def assert_reads(path, values, **options):
    values = np.array(values)
    found = read(path, values.shape, **options)
    np.testing.assert_allclose(found, values / np.linalg.norm(values), atol=1e-14)


def text(make):
    return lambda path, x: path.write_text(make(x))


def binary(save):
    def write(path, x):
        with path.open("wb") as file:
            save(file, x)

    return write


def dated(x, name=None):
    return pd.Series(x, pd.date_range("2024-01-30", periods=len(x), name=name))


def yearly(x, name=None):
    return pd.Series(x, pd.RangeIndex(2019, 2019 + len(x), name=name))


def frame(x):
    return pd.DataFrame({"time": np.arange(len(x)) / 10, "signal": x, "site": "north"})


def parts(x):
    return pd.DataFrame({"imag": x.imag, "real": x.real})


ANY_SHAPE = {
    "save": binary(np.save),
    "savez": binary(np.savez),
    "savez_compressed": binary(lambda file, x: np.savez_compressed(file, x=x, rate=8, unit="V")),
    "savez parts": binary(lambda file, x: np.savez(file, imag=x.imag, real=x.real)),
    "savetxt": np.savetxt,
    "print": text(str),
    "repr": text(repr),
    "tolist": text(lambda x: str(x.tolist())),
    "savemat": binary(lambda file, x: scipy.io.savemat(file, {"x": x, "rate": 8, "unit": "V"})),
    "savemat compressed": binary(
        lambda file, x: scipy.io.savemat(file, {"x": x}, do_compression=True, oned_as="column")
    ),
    "savemat sparse": binary(
        lambda file, x: scipy.io.savemat(file, {"x": scipy.sparse.csc_array(np.atleast_2d(x))})
    ),
    "frame to_csv": lambda path, x: pd.DataFrame(x).to_csv(path),
    "frame to_csv bare": lambda path, x: pd.DataFrame(x).to_csv(path, header=False, index=False),
    "frame to_excel": binary(lambda file, x: pd.DataFrame(x).to_excel(file)),
    "frame printed": text(lambda x: str(pd.DataFrame(x))),
}
VECTOR_ONLY = {
    "list of scalars": text(lambda x: str(list(x))),
    "savez with times": binary(lambda file, x: np.savez(file, t=np.arange(len(x)), x=x)),
    "series to_csv": lambda path, x: pd.Series(x).to_csv(path),
    "series to_csv without index": lambda path, x: pd.Series(x).to_csv(path, index=False),
    "series named 2024": lambda path, x: pd.Series(x, name=2024).to_csv(path),
    "dated to_csv": lambda path, x: dated(x).to_csv(path),
    "named dates to_csv": lambda path, x: dated(x, "when").to_csv(path),
    "monthly to_csv": lambda path, x: dated(x).to_period("M").to_csv(path),
    "yearly to_csv": lambda path, x: yearly(x).to_csv(path),
    "named years to_csv": lambda path, x: yearly(x, "year").to_csv(path),
    "labelled to_csv": lambda path, x: pd.Series(x).rename("site {}".format).to_csv(path),
    "series to_json": lambda path, x: pd.Series(x).to_json(path),
    "dated to_json": lambda path, x: dated(x).to_json(path, date_format="iso"),
    "series to_excel": binary(lambda file, x: pd.Series(x).to_excel(file)),
    "dated to_excel": binary(lambda file, x: dated(x).to_excel(file)),
    "series printed": text(lambda x: str(pd.Series(x, name="x"))),
    "dated printed": text(lambda x: str(dated(x, "when"))),
    "table to_dict": text(lambda x: str(parts(x).to_dict())),
    "json lines": text(lambda x: parts(x).to_json(orient="records", lines=True)),
    "one row to_csv": lambda path, x: pd.DataFrame([x]).to_csv(path),
    "table to_csv": lambda path, x: frame(x).to_csv(path),
    "table to_excel": binary(lambda file, x: frame(x).to_excel(file, startrow=2, startcol=1)),
    "parts to_csv": lambda path, x: parts(x).to_csv(path, sep=";", decimal=","),
    **{
        f"table to_json {orient}": text(lambda x, orient=orient: parts(x).to_json(orient=orient))
        for orient in ("columns", "records", "split", "index", "table")
    },
}


@pytest.mark.parametrize("kind", VECTORS)
@pytest.mark.parametrize("writer", [*ANY_SHAPE, *VECTOR_ONLY])
def test_a_vector_is_read_at_its_size_and_at_no_other(tmp_path, writer, kind):
    path, x = tmp_path / "saved", VECTORS[kind]
    (ANY_SHAPE | VECTOR_ONLY)[writer](path, x)
    assert_reads(path, x)
    # Above complex values, pandas's header 0 looks the same as a value: see the test of notes.
    if (writer, kind) != ("series to_csv without index", "complex"):
        for size in (len(x) - 1, len(x) + 1):
            with pytest.raises(QbaError):
                read(path, (size,))


@pytest.mark.parametrize("grid", [GRID, GRID[:, :2], GRID.T * (1 + 2j)], ids=str)
@pytest.mark.parametrize("writer", ANY_SHAPE)
def test_a_grid_is_read_at_its_shape_and_at_no_other(tmp_path, writer, grid):
    ANY_SHAPE[writer](tmp_path / "saved", grid)
    assert_reads(tmp_path / "saved", grid)
    rows, columns = grid.shape
    for shape in {(rows + 1, columns), (rows, columns + 1), (columns, rows)} - {grid.shape}:
        with pytest.raises(QbaError):
            read(tmp_path / "saved", shape)


@pytest.mark.parametrize("writer", ["save", "savez", "savemat", "print", "repr", "tolist"])
def test_three_axes(tmp_path, writer):
    cube = np.asfortranarray(np.arange(24.0).reshape(2, 3, 4))
    ANY_SHAPE[writer](tmp_path / "saved", cube)
    assert_reads(tmp_path / "saved", cube)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_what_r_writes(tmp_path):
    def spelled(values):
        return f"c({','.join(str(value).replace('j', 'i') for value in values.ravel().tolist())})"

    arrays = VECTORS | {"grid": GRID}
    script = []
    for name, x in arrays.items():
        writers = ["write.csv", "write.csv2", "write.table", "printed", "framed"]
        if x.ndim == 1:
            writers += ["write", "dput", "dumped"]
        value = spelled(x) if x.ndim == 1 else f"matrix({spelled(x)}, {len(x)}, byrow=TRUE)"
        script += [f"{writer}({value}, '{name} {writer}')" for writer in writers]
    helpers = [
        "printed <- function(x, path) capture.output(print(x), file=path)",
        "framed <- function(x, path) printed(data.frame(x), path)",
        "dumped <- function(x, path) dump('x', path)",
    ]
    subprocess.run(["Rscript", "-"], input="\n".join(helpers + script), text=True, cwd=tmp_path)
    assert len(list(tmp_path.iterdir())) == len(script)
    for path in tmp_path.iterdir():
        assert_reads(path, arrays[path.name.split()[0]])


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("x = [1.5 2.5 4];", [1.5, 2.5, 4]),
        ("% volts\nx = [1.5, 2.5, ...\n 4]'; % at noon\n", [1.5, 2.5, 4]),
        ("[1.5;2.5;4]", [1.5, 2.5, 4]),
        ("x = [\n1.5\n2.5\n4\n];", [1.5, 2.5, 4]),
        ("x =\n\n    1.5000    2.5000    4.0000\n\n", [1.5, 2.5, 4]),
        ("z =\n\n   1.5000 + 2.0000i  -2.0000 + 0.0000i\n", [1.5 + 2j, -2]),
        ("x = [1,5; 7,2];", [1 + 5j, 7 + 2j]),
        ("[1,5; 7,2]", [1.5, 7.2]),
        ("[1 200;7 400]", [[1, 200], [7, 400]]),
        ("A = [1 2 3\n     4 5 6];", [[1, 2, 3], [4, 5, 6]]),
        ("1,2\n3,4\n", [[1, 2], [3, 4]]),
        ("1,0\n2,0\n3,0\n", [[1, 0], [2, 0], [3, 0]]),
        ("1,5 2\n3 4,5\n", [[1.5, 2], [3, 4.5]]),
        ("1,2,3;4,5,6", [[1, 2, 3], [4, 5, 6]]),
        ("# name: x\n# type: matrix\n# rows: 1\n# columns: 3\n 1.5 2.5 4\n\n", [1.5, 2.5, 4]),
        ('"x"\n"1" 1.5\n"2" 2.5\n"3" 4\n', [1.5, 2.5, 4]),
        ("[1] 1.5 2.5\n[3] 4.0\n", [1.5, 2.5, 4]),
        ("> x\nTime Series:\nStart = 2019\n[1] 1.5 2.5 4.0\n", [1.5, 2.5, 4]),
        ("1-Jan,1.5\n2-Jan,2.5\n3-Jan,4\n", [1.5, 2.5, 4]),
        ("| v |\n|---|\n| 1.5 |\n| 2.5 |\n| 4 |\n", [1.5, 2.5, 4]),
        ("x <-\nc(1L, 5L, 2L)\n", [1, 5, 2]),
        ('{"2": 4, "0": 1.5, "1": 2.5}', [1.5, 2.5, 4]),
        ("x = np.array([1.5, 2.5, 4])", [1.5, 2.5, 4]),
        ("time,signal\n[s],[V]\n0,1.5\n1,2.5\n2,4\n", [1.5, 2.5, 4]),
        ("a,b,note\n1.5,2,dry\n3,4,wet\n", [[1.5, 2], [3, 4]]),
        ("0\n1.5\n2.5\n4\n", [0, 1.5, 2.5, 4]),
    ],
)
def test_what_matlab_and_r_write_and_people_type(saved, content, values):
    assert_reads(content if "\n" not in content else saved(content), values)
    if content != "1,2,3;4,5,6":
        assert_reads(saved(content), values)


@pytest.mark.parametrize(
    "first",
    [
        [2019, 2020, 2021],
        [10, 20, 30],
        [3, 2, 1],
        [0.333, 0.667, 1.0],
        [20240131, 20240201, 20240202],
        [7, 8],
        [0.1, 0.3, 0.4, 0.8, 1.1, 1.2, 1.9, 2.0],
    ],
    ids=str,
)
@pytest.mark.parametrize("writer", ["savetxt", "save", "savemat", "tolist"])
def test_a_first_column_that_counts_is_ambiguous_until_a_column_is_named(tmp_path, writer, first):
    path, values = tmp_path / "saved", VECTORS["long"][: len(first)]
    ANY_SHAPE[writer](path, np.column_stack([first, values]))
    with pytest.raises(QbaError, match=r"pass --column 2 for the values alone, or --column 1,2"):
        read(path, values.shape)
    assert_reads(path, values, column="2")
    assert_reads(path, first + 1j * values, column="1,2")


@pytest.mark.parametrize(
    "write",
    [
        lambda path, table: table.to_csv(path, index=False),
        lambda path, table: table.to_json(path),
        binary(lambda file, table: table.to_excel(file, index=False)),
        binary(lambda file, table: np.savez(file, **table)),
        binary(lambda file, table: scipy.io.savemat(file, table.to_dict("list"))),
    ],
)
def test_column_settles_any_table(tmp_path, write):
    path, table = tmp_path / "saved", pd.DataFrame({"Wind": [3, 1, 2], "Rain": [1.5, 2.5, 4]})
    write(path, table)
    with pytest.raises(QbaError, match="--column with one of 'Wind', 'Rain'"):
        read(path, (3,))
    for key in ("Rain", "rain", "2", "B"):
        assert_reads(path, table.Rain, column=key)
    assert_reads(path, table.Rain + 1j * table.Wind, column="Rain,Wind")
    with pytest.raises(QbaError, match="no column 'Snow'"):
        read(path, (3,), "Snow")


READINGS = "7 1 1.5\n3 5 2.5\n8 2 4\n"


@pytest.mark.parametrize(
    "heading",
    [
        "# site current Voltage",
        "# site, current, voltage:",
        "# site current (A) voltage (V)",
        "# Raw voltage at three sites\n# site current voltage",
        "# site current voltage\n# Taken at noon",
        "# site current voltage\n# Raw voltage at noon",
        "# site current voltage\n# Raw input voltage",
    ],
)
def test_a_column_is_found_by_name_among_comments(saved, heading):
    path = saved(f"{heading}\n{READINGS}")
    assert_reads(path, [1.5, 2.5, 4], column="voltage")
    assert_reads(path, [7, 3, 8], column="site")


@pytest.mark.parametrize(
    ("heading", "column", "message"),
    [
        ("# site current voltage\n# Raw voltage readings", "voltage", "line 1 or line 2 could"),
        ("# Raw Voltage readings\n# site current voltage", "voltage", "line 1 or line 2 could"),
        ("# k real imag\n# imag and real", None, "line 1 or line 2 could be the header"),
        ("# Columns: site current voltage", "current", "no column 'current'; counting from 1"),
    ],
)
def test_a_comment_that_could_be_the_header_is_refused(saved, heading, column, message):
    path = saved(f"{heading}\n{READINGS}")
    with pytest.raises(QbaError, match=message):
        read(path, (3,), column)
    assert_reads(path, [1.5, 2.5, 4], column="3")


@pytest.mark.parametrize("header", ["time", "time,value"])
def test_times_without_their_values_are_not_taken_for_the_values(saved, header):
    with pytest.raises(QbaError, match="seems to count the rows"):
        read(saved(f"{header}\n1\n2\n3\n"), (3,))


@pytest.mark.parametrize("cell", ["n/a", "#DIV/0!", ""])
def test_a_grid_that_loses_its_first_row_to_a_bad_cell_says_so(saved, cell):
    with pytest.raises(QbaError, match=r"line 1, .* was read as a heading"):
        read(saved(f"{cell},2.5,4\n0.5,-1.25,3\n"), (2, 3))


def test_a_header_that_could_be_a_value_is_never_passed_in_silence(saved, capsys):
    path = saved(pd.Series([1.5, 2.5]).to_csv(index=False))
    assert_reads(path, [1.5, 2.5])
    assert "line 1 of the input was read as the header" in capsys.readouterr().err
    assert_reads(path, [0, 1.5, 2.5])
    assert "line 1 of the input was read as data" in capsys.readouterr().err
    path = saved(pd.Series([7, 5]).to_csv(index=False))
    with pytest.raises(QbaError, match="header that pandas writes, delete it or pass --column"):
        read(path, (2,))
    assert_reads(path, [7, 5], column="0")
    assert_reads(path, [0, 7, 5])
    assert "line 1 of the input was read as data" in capsys.readouterr().err


@pytest.mark.parametrize("orient", [None, "index", "records", "table", "split", "values"])
@pytest.mark.parametrize("names", [None, ["a", "b", "c"]])
def test_a_grid_in_any_json_of_pandas(saved, orient, names):
    grid = np.array([[1.5, 2.5, 4], [3, -1, 0.5]])
    path = saved(pd.DataFrame(grid, columns=names).to_json(orient=orient))
    assert np.allclose(read(path, (2, 3)), grid / np.linalg.norm(grid))


def test_a_square_frame_could_be_transposed(saved):
    with pytest.raises(QbaError, match="could name rows or columns"):
        read(saved(pd.DataFrame([[1, 2], [3, 4]]).to_json()), (2, 2))


def test_matlabs_display_in_blocks_of_columns(saved):
    text = "x =\n\n  Columns 1 through 2\n\n    1.5000    2.5000\n{}\n  Column 3\n\n    4.0000\n{}"
    assert_reads(saved(text.format("", "")), [1.5, 2.5, 4])
    grid = read(saved(text.format("    3.0000   -1.0000\n", "    0.5000\n")), (2, 3))
    assert np.allclose(grid / grid[0, 0] * 1.5, [[1.5, 2.5, 4], [3, -1, 0.5]])


def test_the_sheet_with_the_numbers_is_read_and_two_need_a_name(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    book.active.append(["Version", 2])
    book.create_sheet("May").append([1.5, 2.5, 4])
    book.save(path)
    assert_reads(path, [1.5, 2.5, 4])
    book.create_sheet("June").append([1.234, "0,5", 2])
    book.save(path)
    for sheet in (None, "July"):
        with pytest.raises(QbaError, match=r"--sheet with one of .*'May', 'June'"):
            read(path, (3,), sheet=sheet)
    assert_reads(path, [1.234, 0.5, 2], sheet="June")


def made(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return made(book.save)


def archive(name, content):
    def save(file):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as packed:
            packed.writestr(name, content)

    return made(save)


LARGE = np.zeros(5_000_000)
REFUSED = {
    "holds object, not numbers": lambda: made(np.savez, np.array([1, 2, None])),
    "pickle, which could run code": lambda: made(pd.Series([1, 2, 3]).to_pickle),
    "too many bytes unpacked": lambda: made(np.savez_compressed, LARGE),
    "save the one variable": lambda: made(scipy.io.savemat, {"x": LARGE}, do_compression=True),
    "mat file is damaged": lambda: made(scipy.io.savemat, {"x": np.ones(3)})[:-5],
    "no column or array of numbers": lambda: made(scipy.io.savemat, {"x": {"field": 1}}),
    "save it with -v7": lambda: b"MATLAB 7.3 MAT-file" + bytes(200),
    "zip archive is damaged": lambda: workbook([1, 2, 3])[:-40],
    "not .xlsx or .npz": lambda: archive("content.xml", ""),
    "if it holds formulas": lambda: workbook(["=1+1"], ["=2+2"], ["=3+3"]),
    "row 2: '#DIV/0!' is not a number": lambda: workbook([1], ["#DIV/0!"], [3]),
    "'Total' seems to sum up": lambda: workbook(["May", 1], ["June", 2], ["Total", 3]),
    "column 2: a value is missing": lambda: pd.Series([1, None, 3]).to_csv(),
    "line 2, column 2: 'n/a'": lambda: "date,x\n1/2/24,n/a\n2/2/24,1\n3/2/24,2\n",
    "line 2, column 1: 'n/a'": lambda: "re,im\nn/a,1\n5,1\n3,2\n",
    "line 2, column 2: a value is": lambda: "re,im\n1,\n5,\n3,\n",
    "seems to count the rows": lambda: pd.Series([True, False, True]).to_csv(),
    "keys are numbers out of order": lambda: json.dumps({"0": 1, "10": 2, "2": 3}),
    "values left out": lambda: repr(np.arange(2000)),
    "scales a rounded display": lambda: "x =\n\n   1.0e+03 *\n\n    1.5000    2.5000    4.0000\n",
    "starts a range": lambda: "# type: double_range\n# base, limit, increment\n1 9 1\n",
    "without the ' after them": lambda: "z = [1+2i 3 4]';",
    "keep one row, or transpose": lambda: made(np.savetxt, ([0, 1, 2], [5, 3, 4])),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_cannot_be_read_safely_is_refused_with_its_cause(saved, message):
    with pytest.raises(QbaError, match=message):
        read(saved(REFUSED[message]()), (3,))


def test_a_workbook_without_its_extra_says_what_to_install(saved, monkeypatch):
    path = saved(workbook([1, 2, 3]))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(QbaError, match=r"qba-ir\[excel\]"):
        read(path, (3,))
