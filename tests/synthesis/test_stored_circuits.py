import subprocess
import sys

import numpy as np
import pytest

import qba_ir as qba
from oracles import fourier_matrix, spectral_error
from qba_ir.synthesis.dense import refit, stored
from qba_ir.synthesis.dense.synthesize import synthesize_unitary


@pytest.fixture
def archive(tmp_path, monkeypatch):
    """Where the circuits are read from during the test."""
    monkeypatch.setattr(stored, "PATH", tmp_path / "circuits.npz")
    stored._load.cache_clear()
    yield stored.PATH
    stored._load.cache_clear()


with np.load(stored.PATH) as shipped:
    CIRCUITS = dict(shipped)


@pytest.mark.parametrize("name", CIRCUITS)
def test_each_circuit_is_numpys_transform_on_every_column(name):
    size, columns, *line = name.split("-")
    size, columns, width = int(size), int(columns), (int(size) - 1).bit_length()
    matrix = np.eye(1 << width, dtype=complex)
    matrix[:size, :size] = np.fft.ifft(np.eye(size), norm="ortho")
    gates = synthesize_unitary(matrix, range(width), columns, on_line=bool(line))
    assert np.array_equal(stored.encode(gates), CIRCUITS[name])
    actual = qba.operator(qba.Program(gates, width, size=columns))
    assert spectral_error(actual, matrix[:, :columns]) < 1e-13


def test_the_script_writes_exactly_the_shipped_entries():
    assert [stored.entry_name(*entry) for entry in refit._entries(stored.SIZES)] == list(CIRCUITS)


@pytest.mark.parametrize(
    ("size", "cx"), [(5, 9), (6, 8), (7, 12), (23, 234), (31, 254), (100, 384)]
)
def test_counts(size, cx):
    for program in qba.qft(size), qba.dft(size):
        assert qba.estimate(program).cx <= cx


def test_small_transforms_compile_without_a_fit_or_a_heavy_import():
    script = """
import sys
sys.modules.update(scipy=None, networkx=None)
import qba_ir as qba
for size in [*range(2, 10), 22, 23, 24, 30, 31, 33, 100]:
    for program in qba.qft(size), qba.dft(size), qba.qft(size).inverse():
        assert qba.compile(program).is_compiled
"""
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert output.returncode == 0, output.stderr


@pytest.mark.parametrize(
    ("size", "columns", "is_stored"), [(31, 28, True), (13, 15, True), (13, 2, False)]
)
def test_fewer_columns_are_fitted_only_if_that_saves_much(size, columns, is_stored):
    matrix = stored.padded_fourier(size)
    width = len(matrix).bit_length() - 1
    assert bool(stored.stored_gates(matrix, columns, on_line=False)) == is_stored
    gates = qba.Program(synthesize_unitary(matrix, range(width), columns), width)
    assert spectral_error(qba.operator(gates)[:, :columns], matrix[:, :columns]) < 1e-13


def test_a_matrix_that_is_only_near_is_fitted_itself():
    matrix = np.eye(4, dtype=complex)
    matrix[:3, :3] = fourier_matrix(3, 1) * np.exp(1e-12j * np.arange(3))
    gates = synthesize_unitary(matrix, range(2), 3)
    assert spectral_error(qba.operator(qba.Program(gates, 2, size=3)), matrix[:, :3]) < 1e-13


def test_every_changed_number_is_caught_on_loading(archive):
    for row in range(len(CIRCUITS["5-5"])):
        damaged = CIRCUITS["5-5"].copy()
        damaged[row, 2] += 10**9 if damaged[row, 0] else 1  # A billionth of a turn, or a wire.
        np.savez(archive, **{"5-5": damaged})
        with pytest.raises(qba.QbaError, match="damaged"):
            qba.compile(qba.qft(5))


@pytest.mark.parametrize("content", [None, b"", b"PK\x03\x04 cut short"])
def test_an_unreadable_file_is_named(archive, content):
    if content is not None:
        archive.write_bytes(content)
    with pytest.raises(qba.QbaError, match=r"circuits\.npz is damaged"):
        qba.compile(qba.qft(5))


@pytest.mark.parametrize("size", [3, 9, pytest.param(5, marks=pytest.mark.slow)])
def test_the_script_regenerates_a_circuit(archive, size):
    refit.refit([size], archive)
    gates = qba.compile(qba.qft(size))
    assert spectral_error(qba.operator(gates)[:size], fourier_matrix(size, 1)) < 1e-13
    assert qba.estimate(gates).cx <= np.sum(CIRCUITS[f"{size}-{size}"][:, 0] == 0) + 1
