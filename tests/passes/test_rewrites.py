"""What each pass does, as text. That they keep the meaning is checked in tests/testing."""

import pytest

import qba_ir as qba
from oracles import spectral_error

HEADER = "qba 1; qubits 3; ancillas 1; "


def program(lines):
    return qba.parse((HEADER + lines).replace(";", "\n"))


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        (
            "merge-phases",
            "phase 1/8*q[0]; cx q[0] q[1]; h q[2]; phase 1/8*q[0] + 1/3",
            "phase 1/4*q[0] + 1/3; cx q[0] q[1]; h q[2]",
        ),
        (
            "merge-phases",
            "phase 1/8*q[0]; h q[1]; phase 1/8*q[1]",
            "h q[1]; phase 1/8*q[0] + 1/8*q[1]",
        ),
        ("merge-phases", "phase 1/8*q[0]; h q[0]; phase 1/8*q[0]", None),
        ("cancel-inverses", "h q[0]; qft q[0..1]; x q[2]; qft q[0..1] inverse; h q[0]", "x q[2]"),
        ("cancel-inverses", "cx q[0] q[1]; p q[0] 1/8; cx q[0] q[1]", "p q[0] 1/8"),
        ("cancel-inverses", "cx q[0] q[1]; p q[1] 1/8; cx q[0] q[1]", None),
        ("drop-trivial", "phase 1/7*q[0..3]^2; cx q[3] q[0]; rx q[0] 0", "phase 1/7*q[0..2]^2"),
        ("drop-trivial", "h q[3]; cx q[0] q[3]", "h q[3]"),
        (
            "drop-trivial",
            "phase 1/7*q[0..2]^2; postselect q[0..2] < 3",
            "phase 1/7*q[0..1]^2; postselect q[0..2] < 3",
        ),
        ("drop-trivial", "p q[0] 1/2^400", None),
        (
            "relabel-swaps",
            "swap q[0] q[2]; phase 1/7*q[0..2]^2; h q[0]; swap q[2] q[0]",
            "phase 1/7*q[2..0]^2; h q[2]",
        ),
        ("defer-postselect", "postselect q[0] < 1; h q[1]", "h q[1]; postselect q[0] < 1"),
        (
            "expand-qft",
            "phase 1/7*q[0..1]^2; qft q[0..1]",
            "phase 4/7*q[0]*q[1] + 4/7*q[1]; h q[1];"
            "phase 1/4*q[0]*q[1] + 1/7*q[0]; h q[0]; swap q[0] q[1]",
        ),
        ("simplify-gates", "p q[0] 1/8; p q[0] 1/8; rx q[0] 1/4; p q[0] 1/4; h q[0]", ""),
        ("simplify-gates", "cx q[0] q[1]; cx q[1] q[0]; p q[0] 1/2^400", None),
        ("synthesize-blocks", "cx q[0] q[1]; swap q[0] q[1]", "cx q[1] q[0]; cx q[0] q[1]"),
    ],
)
def test_pass(name, before, after):
    assert qba.compile(program(before), [name]) == program(before if after is None else after)


def test_a_postselection_that_cannot_wait_gets_a_flag():
    before = program("postselect q[0..2] < 5; qft q[0..2]")
    after = qba.compile(before, ["defer-postselect"])
    assert after.postselections == after.operations[-1:] == (qba.Postselect([4]),)
    assert spectral_error(qba.operator(after), qba.operator(before)) < 1e-13


@pytest.mark.parametrize("budget", [0.02, 0.1, 0.5])
@pytest.mark.parametrize(
    "operation",
    [
        "qft q[0..7]",
        "phase 1/1000*s[0..7]^2",
        "phase 1/255*q[0..3]*s[4..7] + 1/999*q[0]*q[1..7]^2",
    ],
)
def test_approximate_spends_no_more_than_it_declares(operation, budget):
    exact = qba.parse(f"qba 1\nqubits 8\nerror 0.25\n{operation}")
    rough = qba.compile(exact, [f"approximate:budget={budget}"])
    spent = rough.error_bound - exact.error_bound
    assert 0 < spectral_error(qba.operator(rough), qba.operator(exact)) <= spent + 1e-13
    assert spent <= budget


def test_nothing_is_dropped_without_a_budget():
    gates = qba.compile(qba.qft(2**70, "radix2"))
    assert gates.error_bound == 0
    assert min(abs(gate.turns) for gate in gates if gate.turns) * 2**71 == 1
