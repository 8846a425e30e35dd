from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qba_ir as qba
from oracles import fourier, random_state
from qba_ir import Domain, Gate, Program
from qba_ir.ir.ranges import Ranges
from qba_ir.testing import strategies

PHASE = Program([Gate("p", [0], Fraction(1, 8))], 6)


def with_phase(x):
    return x * np.exp(2j * np.pi / 8 * (np.arange(len(x)) % 2))


@pytest.mark.parametrize("method", ["periodic", "dense", "bluestein"])
def test_outputs_that_the_next_program_does_not_declare_void_the_bound(method):
    assert qba.qft(7, method).then(qba.qft(5, method)).error_bound >= 2
    assert qba.qft(5, method).then(qba.qft(7, method)).error_bound < 1e-9


def test_a_gate_that_leaves_the_range_voids_the_bound():
    flip = Program([Gate("x", [1])], 3)
    assert qba.qft(5, "periodic").then(flip).then(qba.dft(5, "periodic")).error_bound >= 2
    assert flip.then(qba.dft(5, "periodic")).error_bound >= 2
    lowest = Program([Gate("h", [0])], 3)
    assert qba.qft(6, "periodic").then(lowest).then(qba.dft(6, "periodic")).error_bound < 1e-9


@pytest.mark.parametrize("grouping", ["left", "right", "compiled", "text"])
def test_a_phase_between_two_transforms_keeps_their_size(grouping):
    there, back = qba.qft(37, epsilon=1e-6), qba.dft(37, epsilon=1e-6)
    program = {
        "left": lambda: there.then(PHASE).then(back),
        "right": lambda: there.then(PHASE.then(back)),
        "compiled": lambda: qba.compile(there.then(PHASE)).then(back),
        "text": lambda: qba.parse(str(there.then(PHASE))).then(back),
    }[grouping]()
    x = random_state(37)
    expected = fourier(with_phase(fourier(x, 1)), -1)
    assert (program.size, program.error_bound <= 2e-6) == (37, True)
    np.testing.assert_allclose(qba.run(program, x).amplitudes, expected, atol=2e-6)
    padded = qba.run(program, np.pad(x, (0, 27))).amplitudes
    np.testing.assert_allclose(padded, np.pad(expected, (0, 27)), atol=2e-6)


def test_a_compiled_phase_keeps_the_range_through_its_cx_gates():
    x = qba.Register(range(3))
    chirp = qba.compile(Program([qba.PhasePoly.term(Fraction(1, 7), x, x)], 3))
    assert qba.qft(5).then(chirp).then(qba.dft(5)).error_bound < 1e-9


def test_each_register_keeps_its_own_domain():
    low, high = qba.qft(3).on([0, 1], 5), qba.qft(5).on([2, 3, 4], 5)
    both = low.then(high)
    assert set(both.input_domains) == {Domain([0, 1], 3), Domain([2, 3, 4], 5)}
    assert set(both.output_domains) == set(both.input_domains)
    assert both.then(both.inverse()).error_bound < 1e-9
    with pytest.raises(qba.QbaError, match=r"index 3, .* q\[0..1\] < 3"):
        qba.run(both, np.eye(32)[3])


def test_a_controlled_transform_composes_with_its_inverse():
    program = qba.qft(5, "periodic", controlled=True)
    assert program.then(program.inverse()).error_bound == 2 * program.error_bound


def test_an_inverse_claims_nothing_about_outputs_that_no_input_gave():
    assert qba.dft(5, "periodic").then(qba.qft(7, "periodic")).inverse().error_bound >= 2


@given(strategies.programs(), st.data())
def test_inferred_bounds_hold_in_simulation(program, data):
    ranges = program.input_ranges().after(program)
    occupied = np.flatnonzero(np.abs(qba.operator(program)).max(axis=1) > 1e-9)
    order = data.draw(st.permutations(range(program.num_qubits)))
    claims = [(qubits, ranges.largest(qubits) + 1) for qubits in (order, sorted(order))]
    claims += [(domain.qubits, domain.bound) for domain in ranges.domains(program.data_qubits)]
    for qubits, bound in claims:
        values = sum((occupied >> qubit & 1) << bit for bit, qubit in enumerate(qubits))
        assert (values < bound).all()


def test_the_largest_index_of_a_grid_is_exact():
    assert Ranges([Domain(range(4), 10), Domain(range(4, 7), 6)], 7).largest(range(7)) == 5 * 16 + 9


def _on_the_grid(matrix):
    """A matrix on the points of a 3 × 3 grid, as one on its four qubits."""
    points = [4 * row + column for row in range(3) for column in range(3)]
    padded = np.eye(16, dtype=complex)
    padded[np.ix_(points, points)] = matrix
    return padded


@pytest.mark.parametrize(
    ("matrix", "stays"),
    [
        (np.diag(np.exp(1j * np.arange(16))), True),
        (_on_the_grid(np.fft.fft(np.eye(9), norm="ortho")), True),
        (np.roll(np.eye(16), 1, axis=0), False),
    ],
)
def test_a_unitary_that_keeps_to_a_grid_keeps_its_shape_and_bound(matrix, stays):
    middle = qba.Program([qba.Unitary(range(4), matrix)], 4)
    whole = qba.dft((3, 3)).then(middle).then(qba.qft((3, 3)))
    assert (whole.shape, whole.error_bound) == (((3, 3), 0) if stays else (None, 2))
