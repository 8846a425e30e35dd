"""What is compiled depends on the program and the target, and on nothing else."""

import numpy as np
import pytest

import qba_ir as qba

TRANSFORMS = [
    qba.qft(7, epsilon=1e-3),
    qba.qft(37, "periodic", epsilon=1e-3),
    qba.dft((3, 5), epsilon=1e-2, defer=True),
    qba.measured_qft(12, epsilon=1e-2),
]


def idle(program):
    return program


@pytest.mark.parametrize("target", ["cx", "toffoli"])
def test_a_users_pass_can_stand_anywhere(target):
    program = qba.qft(37, epsilon=1e-2, target=target)
    plain = qba.compile(program)
    for place in range(len(qba.DEFAULT_PASSES) + 1):
        passes = [*qba.DEFAULT_PASSES[:place], idle, *qba.DEFAULT_PASSES[place:]]
        assert qba.compile(program, passes) == plain


def test_a_list_without_the_targets_own_passes_still_ends_in_its_gates():
    program = qba.qft(37, epsilon=1e-2, target="toffoli")
    assert qba.compile(program, qba.DEFAULT_PASSES[:-1]) == qba.compile(program)


def test_a_pass_that_is_named_alone_runs_whatever_the_target():
    layers = qba.compile(qba.qft(8, target="toffoli"), ["expand-qft"])
    assert {type(operation) for operation in layers} == {qba.Gate, qba.PhasePoly}


def test_each_default_pass_is_reported_once():
    seen = []
    qba.compile(qba.qft(5), after_each=lambda name, *_: seen.append(name))
    assert tuple(seen) == qba.DEFAULT_PASSES


@pytest.mark.parametrize("program", TRANSFORMS, ids=repr)
def test_a_trip_through_text_changes_nothing(program):
    again = qba.parse(str(program))
    assert again == program
    assert qba.compile(again, target="toffoli") == qba.compile(program, target="toffoli")


def test_programs_that_would_compile_differently_are_not_equal():
    assert qba.qft(7, epsilon=1e-3) != qba.qft(7)
    assert str(qba.qft(7)).startswith("qba 1\n")


@pytest.mark.parametrize(
    "again",
    [
        {},
        {"target": "clifford+t"},
        {"coupling": "line", "input_layout": [0, 2], "restore_layout": True},
    ],
)
def test_spare_wires_keep_what_they_hold_when_compiled_again(again):
    program = qba.parse("qba 1\nqubits 2\ncx q[0] q[1]")
    routed = qba.compile(program, coupling="line", input_layout=[0, 2], restore_layout=True)
    found = qba.simulate(qba.compile(qba.parse(str(routed)), **again), np.eye(8))
    np.testing.assert_allclose(found, np.eye(8)[:, [0, 3, 2, 1, 4, 7, 6, 5]], atol=1e-12)
