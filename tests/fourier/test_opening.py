"""Write once, and pick the machine later."""

from dataclasses import replace
from fractions import Fraction
from functools import reduce

import networkx as nx
import numpy as np
import pytest

import qba_ir as qba
from oracles import fourier_matrix, random_state, spectral_error
from qba_ir import Fourier, Gate, PhasePoly, Program, Register


def lone(size, **options):
    width = max((size - 1).bit_length(), 1)
    return Program([Fourier(range(width), size, **options)], width, size=size)


@pytest.mark.parametrize("controlled", [False, True])
@pytest.mark.parametrize(
    "size",
    [64, 101, *(pytest.param(n, marks=pytest.mark.slow) for n in (7, 24, 1536, 3**30, (5, 101)))],
)
@pytest.mark.parametrize("target", ["cx", "toffoli"])
def test_it_costs_what_a_transform_built_for_the_target_does(size, target, controlled):
    built = qba.estimate(qba.qft(size, epsilon=1e-7, target=target, controlled=controlled))
    deferred = qba.qft(size, defer=True, controlled=controlled)
    costs = qba.estimate(deferred, target=target, epsilon=1e-7)
    assert costs.error_bound <= 1e-7
    assert (costs.qubits <= built.qubits, costs.method) == (True, built.method)
    assert (costs.t or costs.cx) <= 1.03 * (built.t or built.cx)


def test_a_graph_can_change_the_method():
    program = qba.qft(31, epsilon=0.1, defer=True)
    assert qba.compile(program).transform.method == "periodic"
    assert qba.compile(program, coupling="line").transform.method == "dense"
    assert qba.compile(qba.qft(37, defer=True), coupling=nx.path_graph(7)).ancillas <= 1


@pytest.mark.parametrize("epsilon", [None, 1e-2, 1e-5])
def test_all_of_its_transforms_share_one_epsilon_and_their_ancillas(epsilon):
    k = Register(range(6))
    step = [Fourier(range(6), 37, -1), PhasePoly.term(Fraction(1, 50), k, k), Fourier(range(6), 37)]
    program = Program([*step, PhasePoly.term(Fraction(1, 9), k, k)] * 2, 6, size=37)
    gates = qba.compile(program, epsilon=epsilon)
    assert 0 < gates.error_bound <= (epsilon or 1e-10)
    assert gates.ancillas <= 6
    assert spectral_error(qba.operator(gates), qba.operator(program)) <= gates.error_bound + 1e-12


def test_an_exact_method_adds_nothing_to_the_bound():
    assert qba.compile(lone(7)).error_bound == qba.compile(lone(12), epsilon=0.01).error_bound == 0
    assert qba.compile(qba.qft(37, epsilon=0, defer=True)).transform.method == "dense"
    with pytest.raises(qba.QbaError, match="no unitary method fits epsilon=0"):
        qba.compile(lone(1009), epsilon=0)


def test_qubits_that_are_known_to_be_zero_are_lent():
    program = replace(lone(37), data_qubits=12)
    gates = qba.compile(program)
    assert gates.num_qubits == 12
    assert spectral_error(qba.operator(gates), fourier_matrix(37, 1)) < 1e-10


def test_where_the_input_may_be_too_large_the_bound_says_so():
    stirred = [Gate("h", [5]), Fourier(range(6), 37)]
    assert qba.compile(Program(stirred, 6, size=37), epsilon=1e-7).error_bound == 2
    assert qba.compile(Program(stirred, 6, size=37), target="toffoli").error_bound == 2
    assert qba.compile(Program(stirred[1:], 6)).error_bound == 2
    assert qba.compile(Program([Fourier(range(6), 37, in_range=True)], 6)).error_bound <= 1e-10
    # A matrix is right on every value.
    gates = qba.compile(Program([Fourier(range(3), 5)], 3))
    assert gates.error_bound == 0
    assert spectral_error(qba.operator(gates), qba.operator(replace(lone(5), size=8))) < 1e-12


@pytest.mark.parametrize("first", [qba.dft(37), qba.add_mod(37, 5)], ids=repr)
def test_what_an_earlier_part_declares_is_not_lost(first):
    program, x = first.then(qba.qft(37, defer=True)), random_state(37)
    for whole in (program, qba.parse(str(program)), qba.qft(37, defer=True).then(first).inverse()):
        gates = qba.compile(whole, epsilon=1e-6)
        assert gates.error_bound <= 1e-6
        gap = qba.run(gates, x).amplitudes - qba.run(whole, x).amplitudes
        assert np.linalg.norm(gap) <= 1e-6


def test_deferred_parts_join_into_the_program_that_one_would_write():
    phase = PhasePoly.term(Fraction(1, 9), Register(range(7)))
    joined = qba.dft(101, defer=True).then(Program([phase], 7)).then(qba.qft(101, defer=True))
    assert joined.operations == (Fourier(range(7), 101, -1), phase, Fourier(range(7), 101))
    assert (joined.size, joined.error_bound) == (101, 0)


def test_a_named_method_is_kept():
    assert qba.compile(qba.qft(7, "periodic", defer=True)).ancillas
    with pytest.raises(qba.QbaError, match="unknown method 'fast'"):
        qba.compile(lone(7, method="fast"))
    with pytest.raises(qba.QbaError, match="unitary method"):
        qba.compile(lone(7, method="bluestein"))
    with pytest.raises(qba.QbaError, match="postselects"):
        qba.qft(7, "bluestein", defer=True)


@pytest.mark.parametrize("defer", [False, True])
@pytest.mark.parametrize(
    ("shape", "axes"), [((1,), None), ((6,), None), ((37,), None), ((3, 4), 1)]
)
def test_a_centered_transform_is_numpys_for_no_more_cx(shape, axes, defer):
    x = random_state(np.prod(shape)).reshape(shape)
    program = qba.dft(shape, axes=axes, centered=True, defer=defer)
    along = None if axes is None else [axes]
    ideal = np.fft.fftshift(
        np.fft.fftn(np.fft.ifftshift(x, along), axes=along, norm="ortho"), along
    )
    np.testing.assert_allclose(qba.run(qba.compile(program), x).amplitudes, ideal, atol=1e-10)
    assert qba.estimate(program).cx <= qba.estimate(qba.dft(shape, axes=axes)).cx


def test_many_copies_keep_every_bound():
    copies = [qba.qft(521, defer=True).on(range(10 * i, 10 * i + 10), 600) for i in range(60)]
    whole = reduce(Program.then, copies)
    assert set(whole.inputs) == set(whole.outputs) == {copy.inputs[0] for copy in copies}
    costs = qba.estimate(whole, epsilon=1e-6)
    assert (costs.qubits, costs.error_bound <= 1e-6) == (605, True)


@pytest.mark.parametrize("middle", [[], [PhasePoly.term(Fraction(2, 37), Register(range(6)))]])
def test_a_promise_does_not_hold_where_its_control_is_off(middle):
    """Only the swap brings the register below 37."""
    swap = Program([Gate("swap", [0, 5])], 6, inputs=[qba.Domain([0], 1)])
    body = [Fourier(range(6), 37), *middle, *[Fourier(range(6), 37, -1)] * len(middle)]
    program = swap.then(Program(body, 6, size=37)).controlled()
    program = program.then(Program([PhasePoly.term(Fraction(1, 2), 5, 6)], 7))
    gates, declared = qba.compile(program, epsilon=1e-3), np.eye(128)[:, np.arange(128) & 2 == 0]
    assert gates.error_bound <= 1e-3
    assert spectral_error(qba.simulate(gates, declared), qba.simulate(program, declared)) <= 1e-3


def test_measured_axes_share_the_error_though_each_is_best_exact_alone():
    gates = qba.compile(qba.qft((13,) * 3, defer=True).measured(), epsilon=0.085)
    x = np.fft.fftn(np.eye(1, 13**3, 13**3 - 1).reshape((13,) * 3), norm="ortho")
    assert 1 - qba.run(gates, x).probabilities[12, 12, 12] <= gates.error_bound <= 0.085


def test_measured_axes_share_max_ancillas():
    assert (
        qba.compile(qba.qft((21, 21), defer=True, max_ancillas=4, epsilon=1e-3).measured()).ancillas
        <= 4
    )


@pytest.mark.parametrize("options", [{"epsilon": 0}, {"coupling": nx.path_graph(11)}])
def test_an_adder_serves_where_no_transform_could(options):
    shift = PhasePoly.term(Fraction(3, 1009), Register(range(10)))
    program = Program(
        [Fourier(range(10), 1009), shift, Fourier(range(10), 1009, -1)], 10, size=1009
    )
    gates = qba.compile(program, **options)
    assert (gates.error_bound, gates.ancillas) == (0, 1)
