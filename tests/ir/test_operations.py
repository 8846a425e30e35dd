"""Each operation against a matrix written out from its definition."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.linalg import block_diag, expm

import qba_ir as qba
from oracles import fourier_matrix, random_state
from qba_ir import QFT, BlockEncodedDiag, Gate, PhasePoly, Postselect, Prepare, Register, Unitary

X, Y = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]])
ANGLE = Fraction(7, 10)
THETA = 2 * np.pi * float(ANGLE)
WORD, SIGNED = Register([0, 1, 2]), Register([0, 1, 2], signed=True)
TABLE = np.array([1, -2j, 0, 1 + 1j])

EXAMPLES = [
    PhasePoly.term(Fraction(3, 14), SIGNED, WORD) + PhasePoly.term(Fraction(1, 5)),
    QFT([2, 0, 1], 3),
    BlockEncodedDiag([2, 0], 1, TABLE, 2.5),
    Prepare([1, 2, 0], random_state(8)),
    Prepare([2, 0], [0.5, -0.5, 0.5, 0.5], adjoint=True),
    Unitary([2, 1], fourier_matrix(3, 1)),
    Gate("gphase", [], ANGLE),
    *(Gate(name, [1], ANGLE) for name in ("p", "rx", "ry")),
    *(Gate(name, [1]) for name in ("h", "x")),
    *(Gate(name, [2, 0]) for name in ("cx", "swap")),
]


def matrix(*operations, width=3):
    return qba.operator(qba.Program(operations, width))


def assert_close(actual, expected):
    np.testing.assert_allclose(actual, expected, atol=1e-13)


@pytest.mark.parametrize(
    ("gate", "expected"),
    [
        (Gate("gphase", [], ANGLE), np.exp(1j * THETA) * np.eye(2)),
        (Gate("p", [0], ANGLE), np.diag([1, np.exp(1j * THETA)])),
        (Gate("rx", [0], ANGLE), expm(-0.5j * THETA * X)),
        (Gate("rx", [0], ANGLE + 1), -expm(-0.5j * THETA * X)),
        (Gate("ry", [0], ANGLE), expm(-0.5j * THETA * Y)),
        (Gate("h", [0]), fourier_matrix(2, 1)),
        (Gate("x", [0]), X),
        (Gate("cx", [1, 0]), block_diag(np.eye(2), X)),
        (Gate("swap", [0, 1]), np.eye(4)[[0, 2, 1, 3]]),
    ],
)
def test_gates(gate, expected):
    assert_close(matrix(gate, width=len(expected) // 2), expected)


def test_a_phase_reads_signed_and_overlapping_registers():
    values = np.arange(8)
    signed = np.where(values < 4, values, values - 8)
    expected = np.exp(2j * np.pi * (3 * signed * values / 14 + 1 / 5))
    assert_close(matrix(EXAMPLES[0]), np.diag(expected))


def test_a_phase_is_reduced_before_it_becomes_a_float():
    modulus = 2**200 + 235
    coefficient = Fraction(3**120, modulus)
    expected = [np.exp(2j * np.pi * (3**120 * x**3 % modulus / modulus)) for x in range(8)]
    assert_close(matrix(PhasePoly.term(coefficient, WORD, WORD, WORD)), np.diag(expected))


def test_equal_phases_have_one_form():
    third = Fraction(1, 3)
    assert PhasePoly.term(third + 5, 0, 0, 1) == PhasePoly.term(-third, 1, Register([0], True))
    assert (EXAMPLES[0] + EXAMPLES[0].inverse()).terms == ()


def test_split_separates_the_terms_that_touch_a_qubit():
    touching, ignoring = EXAMPLES[0].split([1])
    assert 1 not in ignoring.qubits
    assert all(1 in qubits for qubits in touching.bit_terms())
    assert_close(matrix(touching, ignoring), matrix(EXAMPLES[0]))


@pytest.mark.parametrize("multiplier", [1, -1, 3, 13])
def test_qft_and_its_layers(multiplier):
    expected = np.exp(2j * np.pi * multiplier * np.outer(range(8), range(8)) / 8) / np.sqrt(8)
    assert_close(matrix(QFT(range(3), multiplier)), expected)
    assert_close(matrix(*qba.decompose(QFT(range(3), multiplier))), expected)


def test_a_block_encoding_holds_its_diagonal_over_alpha():
    unitary = matrix(BlockEncodedDiag([0, 1], 2, TABLE, 2.5))
    assert_close(unitary[:4, :4], np.diag(TABLE / 2.5))
    assert_close(unitary @ unitary.conj().T, np.eye(8))


def test_postselect_projects_without_renormalising():
    assert_close(matrix(Postselect([1, 2], 3)), np.diag([1] * 6 + [0] * 2))


@pytest.mark.parametrize("state", [random_state(8), np.eye(8)[5], np.array([1, -1] * 4) / 8**0.5])
def test_prepare_reaches_its_state(state):
    assert_close(matrix(Prepare(range(3), state))[:, 0], state)


def test_a_unitary_leaves_the_values_past_its_rows():
    block = fourier_matrix(5, -1)
    assert_close(matrix(Unitary(range(3), block)), block_diag(block, np.eye(3)))


@pytest.mark.parametrize("operation", EXAMPLES, ids=lambda operation: type(operation).__name__)
def test_inverse_control_and_text_agree_with_the_matrix(operation):
    program = qba.Program([operation], 3)
    unitary = qba.operator(program)
    on, off = np.diag([0, 1]), np.diag([1, 0])
    assert_close(qba.operator(program.inverse()), unitary.conj().T)
    assert_close(qba.operator(program.controlled()), np.kron(unitary, on) + np.kron(np.eye(8), off))
    assert qba.parse(str(program)) == program


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Register([0, 1, 0]), "qubit 0 is repeated"),
        (lambda: Register([]), "at least one qubit"),
        (lambda: Register([-1]), "at least 0"),
        (lambda: Register(range(10**12)), "too many qubits"),
        (lambda: Gate("cx", [1, 1]), "qubit 1 is repeated"),
        (lambda: Gate("cx", [1]), "acts on 2"),
        (lambda: Gate("h", [0.5]), "must be an integer"),
        (lambda: Gate("h", [0], ANGLE), "takes no angle"),
        (lambda: Gate("t", [0]), "unknown gate 't'; the gates are gphase, p"),
        (lambda: Gate("p", [0], np.nan), "finite real"),
        (lambda: PhasePoly.term(np.inf, WORD), "finite real"),
        (lambda: QFT([0, 1], 2), "must be odd"),
        (lambda: Postselect([0], 0), "impossible postselection"),
        (lambda: BlockEncodedDiag([0], 0, [1, 1]), "qubit 0 is repeated"),
        (lambda: BlockEncodedDiag([0], 1, [1, 1, 1]), "needs 2 values"),
        (lambda: BlockEncodedDiag([0], 1, [1, 2], 1.5), "at least the largest"),
        (lambda: BlockEncodedDiag([0], 1, [1, np.nan]), "finite"),
        (lambda: BlockEncodedDiag(range(40), 40, [1]), "too many qubits in a table"),
        (lambda: Prepare([0], [1, 1]), "norm 1"),
        (lambda: Unitary([0], [[1, 1], [0, 1]]), "not unitary"),
        (lambda: Unitary([0], np.eye(3)), "1 to 2 rows"),
    ],
)
def test_bad_operations_are_refused(build, message):
    with pytest.raises(qba.QbaError, match=message):
        build()
