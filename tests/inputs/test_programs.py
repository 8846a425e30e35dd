import pytest

import qba_ir as qba
from qba_ir import limits
from qba_ir.cli.inputs.program_files import read_program

PROGRAM = qba.dft(3, "bluestein")
TEXT = f"# café\n{PROGRAM}"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_encoding_and_line_end_reads_the_same(saved, encoding, newline):
    assert read_program(saved(TEXT.replace("\n", newline).encode(encoding))) == PROGRAM


@pytest.mark.parametrize("text", [f"```text\n{TEXT}```\n", TEXT.rstrip(), TEXT.replace("-", "−")])
def test_pasted_text_reads_the_same(saved, text):
    assert read_program(saved(text)) == PROGRAM


@pytest.mark.parametrize("padding", range(4))
def test_lines_are_counted_across_the_chunks_of_a_long_file(saved, padding):
    text = " " * padding + "qba 1\r\nqubits 1\r\n" + "#é\r\n" * 30_000 + "h q[7]\r\n"
    with pytest.raises(qba.QbaError, match=r"données 1.txt: line 30003, column 5: qubit 7"):
        read_program(saved(text))


def test_a_table_may_fill_a_line_of_megabytes(saved):
    program = qba.dft(10_007, "bluestein")
    assert read_program(saved(str(program))) == program


def test_a_billion_qubits_are_refused(saved):
    with pytest.raises(qba.QbaError, match="line 2, column 1: too many qubits"):
        read_program(saved("qba 1\nqubits 1000000000\n"))


def test_a_huge_file_is_refused_by_its_size(saved, monkeypatch):
    monkeypatch.setattr(limits, "TEXT_BYTES", 100)
    with pytest.raises(qba.QbaError, match="too many bytes"):
        read_program(saved(TEXT))


@pytest.mark.parametrize(
    ("repeated", "cause"),
    [
        (b"\0", "binary data"),
        (b"a", "line 3, .* longer than"),
        (b" ", "line 3, .* longer than"),
        (b"\n", "blank or comment lines"),
        (b"# y\n", "blank or comment lines"),
        (b"y\n", "line 3, column 1: unknown operation"),
    ],
)
def test_endless_input_is_refused_early(endless_stdin, repeated, cause):
    pipe = endless_stdin(b"qba 1\nqubits 1\n", repeated)
    with pytest.raises(qba.QbaError, match=f"standard input: .*{cause}"):
        read_program("-")
    assert pipe.taken < 2 << 20


def test_a_path_that_cannot_be_read_is_named(tmp_path):
    for path in (tmp_path, tmp_path / "missing.qba"):
        with pytest.raises(qba.QbaError, match=f"cannot read .*{path.name}: "):
            read_program(str(path))
