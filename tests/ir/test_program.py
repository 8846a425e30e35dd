import copy
import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import qba_ir as qba
from oracles import fourier, fourier_matrix, random_state
from qba_ir import QFT, Gate, PhasePoly, Program
from qba_ir.testing import strategies


def test_programs_compose_and_their_error_bounds_add():
    first = qba.dft(7, "periodic", epsilon=1e-7)
    both = first.then(qba.dft(7, "bluestein")).then(first)
    x = random_state(7)
    expected = fourier(fourier(fourier(x, -1), -1), -1)
    np.testing.assert_allclose(qba.run(both, x).amplitudes, expected, atol=both.error_bound)
    assert both.error_bound == 2 * first.error_bound
    assert both.transform is None


def test_a_program_can_stand_on_other_qubits():
    placed = qba.qft(3, "bluestein").on([3, 1], data_qubits=4)
    x, spread = random_state(3), np.zeros(16, complex)
    places = [0b0100, 0b1100, 0b0110]
    spread[places] = x
    np.testing.assert_allclose(qba.run(placed, spread).amplitudes[places], fourier(x, 1))


def test_the_inverse_of_a_transform_claims_the_other_sign():
    inverse = qba.dft(12, "mixed-radix").inverse()
    assert inverse.transform == qba.Transform(1, "mixed-radix")
    np.testing.assert_allclose(qba.operator(inverse)[:12], fourier_matrix(12, 1), atol=1e-13)


def test_only_the_middle_of_a_conjugation_gets_the_control():
    middle = PhasePoly.term(Fraction(1, 3), 0)
    controlled = Program([QFT([0, 1]), middle, QFT([0, 1], -1)], 2).controlled()
    assert [0 in operation.qubits for operation in controlled] == [False, True, False]


def test_programs_are_values():
    program = qba.dft(6, "bluestein")
    assert pickle.loads(pickle.dumps(program)) == copy.deepcopy(program) == program
    assert hash(program) == hash(qba.dft(6, "bluestein"))
    with pytest.raises(AttributeError):
        program.size = 7


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Program([Gate("h", [2])], 1, 1), "qubit 2 is outside a program of 2"),
        (lambda: Program(["h"], 1), "not an operation"),
        (lambda: Program(QFT([0]), 1), "a sequence of operations"),
        (lambda: Program([], 1, transform="dft"), "a Transform or None"),
        (lambda: qba.dft(3).then(QFT([0, 1])), "expected a Program"),
        (lambda: qba.estimate(6), "expected a Program"),
        (lambda: qba.rewrite(qba.dft(3), lambda operation: operation), "a list of operations"),
        (lambda: Program([], 0), "at least 1"),
        (lambda: Program([], 10**9), "too many qubits"),
        (lambda: Program([], 2, size=5), "does not fit"),
        (lambda: Program([], 1, error_bound=float("nan")), "finite"),
        (lambda: Program([], 1, error_budget=0.1), "cannot exceed"),
        (lambda: qba.dft(3, "bluestein").inverse(), "no inverse"),
        (lambda: qba.dft(3, "bluestein").controlled(), "cannot be controlled"),
        (lambda: qba.dft(3).then(qba.dft(5)), "Program.on"),
        (lambda: qba.dft(3).on([1, 1]), "repeated"),
        (lambda: qba.dft(3).on([0]), "expected 2"),
    ],
)
def test_bad_programs_are_refused(build, message):
    with pytest.raises(qba.QbaError, match=message):
        build()


def test_the_graph_knows_that_diagonals_commute():
    program = qba.parse(
        """qba 1
        qubits 2
        h q[0]
        phase 1/3*q[0]*q[1]
        postselect q[0..1] < 3
        cx q[0] q[1]
        p q[0] 1/8
        """
    )
    graph = qba.dependency_graph(program)
    assert set(graph.edges) == {(0, 1), (0, 2), (0, 3), (0, 4), (1, 3), (2, 3)}
    assert graph.nodes[3]["operation"] == Gate("cx", [0, 1])


@given(strategies.programs())
def test_any_order_of_the_graph_means_the_same(program):
    latest_first = nx.lexicographical_topological_sort(qba.dependency_graph(program), lambda i: -i)
    reordered = program.with_operations(program.operations[index] for index in latest_first)
    np.testing.assert_allclose(qba.operator(reordered), qba.operator(program), atol=1e-12)


def test_rewrite_replaces_what_a_rule_matches():
    def flip(*window):
        match window:
            case Gate("h", a), Gate("x", b), Gate("h", c) if a == b == c:
                return [Gate("p", a, Fraction(1, 2))]
        return None

    h, x = Gate("h", [0]), Gate("x", [0])
    rewritten = qba.rewrite(Program([x, h, x, h, x, h], 1), flip, window=3)
    assert rewritten.operations == (x, Gate("p", [0], Fraction(1, 2)), x, h)


def test_composing_different_sizes_loses_no_output():
    x = random_state(5)
    result = qba.run(qba.dft(5).then(qba.qft(7)), np.pad(x, (0, 2)))
    np.testing.assert_allclose(result.amplitudes, fourier(np.pad(fourier(x, -1), (0, 2)), 1))
    assert result.leakage < 1e-20


def test_a_run_reports_what_leaves_the_declared_outputs():
    assert qba.run(Program([Gate("h", [1])], 1, 1), [1, 0]).leakage == pytest.approx(0.5)
