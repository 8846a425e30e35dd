import subprocess
import sys
from functools import reduce

import numpy as np
import pytest
from scipy.linalg import block_diag, expm
from scipy.stats import unitary_group

from oracles import fourier_matrix, spectral_error
from qba_ir.errors import QbaError
from qba_ir.synthesis.dense import synthesize, template_search
from qba_ir.synthesis.dense.block_zxz import block_zxz_circuit
from qba_ir.synthesis.dense.circuit import apply, count_cx
from qba_ir.synthesis.dense.cost import predict_dense_cx
from qba_ir.synthesis.dense.fit import Fit
from qba_ir.synthesis.dense.synthesize import synthesize_unitary

X, Y, Z = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
BLOCK_ZXZ_CX = {2: 3, 3: 19, 4: 95, 5: 423, 6: 1783}
EIGHTH = np.pi / 4


def run(gates, states):
    """What `gates` do to each column of `states`, from the gates' definitions alone."""
    states, rows = states.astype(complex), np.arange(len(states))
    for gate in gates:
        angle = gate.radians
        if gate.name == "gphase":
            states *= np.exp(1j * angle)
            continue
        bit, flipped = (rows >> gate.qubits[0] & 1)[:, None], states[rows ^ 1 << gate.qubits[-1]]
        if gate.name == "cx":
            states = np.where(bit, flipped, states)
        elif gate.name == "p":
            states *= np.exp(1j * angle * bit)
        else:
            factor = {"rx": -1j, "ry": 2 * bit - 1}[gate.name]
            states = np.cos(angle / 2) * states + np.sin(angle / 2) * factor * flipped
    return states


def width_of(matrix):
    return (len(matrix) - 1).bit_length()


def checked_cx(matrix, columns=None, tolerance=1e-13):
    """The CX count of the synthesised circuit, once that is seen to be right."""
    columns = columns or len(matrix)
    gates = synthesize_unitary(matrix, range(width_of(matrix)), columns)
    assert spectral_error(run(gates, np.eye(len(matrix), columns)), matrix[:, :columns]) < tolerance
    return sum(gate.name == "cx" for gate in gates)


def checked_closed_form_cx(matrix):
    steps = block_zxz_circuit(matrix.astype(complex))
    assert spectral_error(apply(steps, np.eye(len(matrix))), matrix) < 3e-13
    return count_cx(steps)


def padded(block):
    return block_diag(block, np.eye((1 << width_of(block)) - len(block)))


def haar(width, seed=0):
    return unitary_group.rvs(1 << width, random_state=seed)


def product(width, seed=0):
    return reduce(np.kron, [haar(1, 10 * seed + qubit) for qubit in range(width)])


def coupling(angles):
    return expm(1j * sum(a * np.kron(p, p) for a, p in zip(angles, (X, Y, Z), strict=True)))


def awkward_matrices(width):
    size, rng = 1 << width, np.random.default_rng(width)
    noise = rng.normal(size=(size, size))
    yield np.eye(size)[rng.permutation(size)]
    yield np.roll(np.eye(size), 1, axis=0)
    yield np.eye(size) - 2 / size
    yield block_diag(np.eye(size - 2), X)
    yield np.kron(X, np.eye(size // 2)) @ block_diag(haar(width - 1), haar(width - 1, 1))
    for points in (size // 2 + 1, size - 1, size):
        yield padded(fourier_matrix(points, -1))
    for distance in (1e-4, 1e-8, 1e-12, 1e-15):
        yield expm(1j * distance * (noise + noise.T))


@pytest.mark.parametrize("width", BLOCK_ZXZ_CX)
def test_closed_form_reaches_the_published_count(width):
    assert checked_closed_form_cx(haar(width)) == BLOCK_ZXZ_CX[width]


@pytest.mark.parametrize("width", [2, 3, 4, 5, pytest.param(6, marks=pytest.mark.slow)])
def test_closed_form_survives_degenerate_matrices(width):
    for matrix in awkward_matrices(width):
        assert checked_closed_form_cx(matrix) <= BLOCK_ZXZ_CX[width]


@pytest.mark.parametrize(
    "width", [2, *(pytest.param(w, marks=pytest.mark.slow) for w in (3, 4, 6))]
)
def test_synthesis_survives_degenerate_matrices(width):
    for matrix in awkward_matrices(width):
        assert checked_cx(matrix, tolerance=1e-12) <= BLOCK_ZXZ_CX[width]


@pytest.mark.parametrize(
    ("angles", "cx"),
    [
        ((0, 0, 0), 0),
        ((2 * EIGHTH, 0, 4 * EIGHTH), 0),
        ((EIGHTH, 0, 0), 1),
        ((0, -EIGHTH, 0), 1),
        ((0.3, 0, 0), 2),
        ((1e-11, 0, 0), 2),
        ((EIGHTH - 1e-11, 0, 0), 2),
        ((EIGHTH, EIGHTH, 0), 2),
        ((0.3, 0, -0.5), 2),
        ((0.3, 1e-11, -0.5), 3),
        ((EIGHTH, EIGHTH, EIGHTH), 3),
    ],
)
def test_each_two_qubit_class_costs_its_minimum(angles, cx):
    for seed in range(10):
        assert checked_cx(product(2, seed) @ coupling(angles) @ product(2, seed + 10)) == cx


@pytest.mark.parametrize("width", range(1, 9))
def test_identity_and_products_need_no_cx(width):
    assert synthesize_unitary(np.eye(1 << width), range(width), 1 << width) == []
    assert checked_cx(product(width)) == 0


def test_an_unentangled_qubit_costs_nothing():
    outer = np.kron(haar(2), haar(1)).reshape((2,) * 6).transpose(0, 2, 1, 3, 5, 4).reshape(8, 8)
    assert checked_cx(outer) == 3
    assert checked_cx(np.kron(padded(fourier_matrix(3, 1)), haar(1)), columns=6) == 2


@pytest.mark.parametrize("width", range(2, 8))
def test_a_diagonal_costs_no_more_than_its_gray_code(width):
    phases = np.random.default_rng(width).random(1 << width)
    assert checked_cx(np.diag(np.exp(2j * np.pi * phases))) <= (1 << width) - 2


@pytest.mark.parametrize(("width", "cx"), [(1, 0), (2, 3), (3, 14), (4, 61)])
def test_a_random_unitary_costs_the_lower_bound(width, cx):
    assert checked_cx(haar(width)) == predict_dense_cx(width, 1 << width) == cx


@pytest.mark.parametrize("width", [2, 3, 4])
def test_any_number_of_columns(width):
    for columns in range(1, 1 << width):
        assert checked_cx(haar(width, columns), columns) <= predict_dense_cx(width, columns) + 3


@pytest.mark.parametrize("size", [*range(2, 34), pytest.param(100, marks=pytest.mark.slow)])
def test_fourier_blocks_cost_what_is_predicted(size):
    block = fourier_matrix(size, -1)
    predicted = predict_dense_cx(width_of(block), size)
    least = predicted if size > 8 else 0  # Structure can make small blocks cheaper.
    for matrix in (padded(block), padded(block.conj())):
        assert least <= checked_cx(matrix, size) <= 1.02 * predicted


@pytest.mark.parametrize("size", [5, 6])
def test_structure_can_beat_the_parameter_count(size):
    not_stored = padded(1j * fourier_matrix(size, -1))
    assert checked_cx(not_stored, size) < predict_dense_cx(3, size)


def test_on_a_line_only_neighbours_are_coupled():
    toffoli = np.eye(8)[[0, 1, 2, 7, 4, 5, 6, 3]]
    for matrix, columns in (toffoli, 8), *((padded(fourier_matrix(n, 1)), n) for n in range(5, 10)):
        gates = synthesize_unitary(matrix, range(width_of(matrix)), columns, on_line=True)
        assert spectral_error(run(gates, np.eye(len(matrix), columns)), matrix[:, :columns]) < 1e-13
        assert {abs(g.qubits[0] - g.qubits[1]) for g in gates if g.name == "cx"} == {1}


def test_gates_land_on_the_given_qubits():
    gates = synthesize_unitary(haar(2), [2, 0], 4)
    expected = np.einsum("abcd,ef->beadfc", haar(2).reshape(2, 2, 2, 2), np.eye(2)).reshape(8, 8)
    assert spectral_error(run(gates, np.eye(8)), expected) < 1e-13


def test_conjugate_and_inverse_share_one_synthesis():
    matrix = padded(unitary_group.rvs(7, random_state=1))
    before = synthesize._fitted.cache_info().misses
    for relative in (matrix, matrix.conj(), matrix.T, matrix.conj().T):
        checked_cx(relative, 7)
    assert synthesize._fitted.cache_info().misses == before + 1


def test_another_process_gives_the_same_gates():
    script = (
        "import numpy as np; from qba_ir.synthesis.dense.synthesize import synthesize_unitary\n"
        "print(synthesize_unitary(np.fft.fft(np.eye(8), norm='ortho'), range(3), 7))"
    )
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    gates = synthesize_unitary(np.fft.fft(np.eye(8), norm="ortho"), range(3), 7)
    assert output.decode().strip() == str(gates)


def test_a_failed_fit_falls_back_to_the_closed_form(monkeypatch):
    monkeypatch.setattr(template_search, "fit", lambda *_: Fit(None, 1))
    assert checked_cx(haar(3, seed=99)) == BLOCK_ZXZ_CX[3]


def test_a_matrix_that_is_not_unitary_is_refused():
    with pytest.raises(QbaError, match="unitary"):
        synthesize_unitary(haar(2) + 1e-6, range(2), 4)
