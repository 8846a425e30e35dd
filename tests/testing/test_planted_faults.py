"""The checks can fail: each classic mistake is planted in a pass, a backend and a program."""

from fractions import Fraction

import pytest

import qba_ir as qba
from qba_ir import Gate, Postselect
from qba_ir.reference.backend import ReferenceBackend
from qba_ir.testing import assert_equivalent, check_backend, check_pass, strategies


def rewriting(rule):
    return lambda program: qba.rewrite(program, rule)


def on_gate(name, replace):
    return rewriting(lambda op: replace(op) if isinstance(op, Gate) and op.name == name else None)


def reversed_bits(program):
    mirror = range(program.num_qubits)[::-1]
    return program.with_operations(
        op if isinstance(op, Postselect) else op.relabel(mirror) for op in program
    )


FAULTS = {
    "reversed bit order": reversed_bits,
    "flipped sign": on_gate("p", lambda gate: [gate.inverse()]),
    "lost global phase": on_gate("gphase", lambda gate: []),
    "dropped CX": on_gate("cx", lambda gate: []),
    "angle off by 1e-6": on_gate(
        "p", lambda gate: [Gate("p", gate.qubits, gate.turns + Fraction(1, 6283185))]
    ),
    "ignored Postselect": rewriting(lambda op: [] if isinstance(op, Postselect) else None),
}
GATES = strategies.programs("gates", max_qubits=2, max_operations=8)


@pytest.mark.parametrize("fault", FAULTS)
def test_in_a_program(fault):
    source = qba.dft(6, "bluestein")
    source = source.with_operations([Gate("gphase", [], Fraction(1, 8)), *source])
    gates = qba.compile(source)
    assert_equivalent(source, gates)
    with pytest.raises(AssertionError, match=r"different: .*\n  on input \|\d>"):
        assert_equivalent(source, FAULTS[fault](gates))


@pytest.mark.parametrize("fault", FAULTS)
def test_in_a_pass_and_shrunk_to_a_line_or_two(fault):
    with pytest.raises(AssertionError, match="different: before and after") as failure:
        check_pass(FAULTS[fault], programs=GATES, examples=100)
    before = str(failure.value).partition("# before")[2].partition("# after")[0]
    assert 1 <= len(qba.parse(before)) <= 2


# The core applies postselections, so that is one mistake that a backend cannot make.
@pytest.mark.parametrize("fault", [name for name in FAULTS if "Postselect" not in name])
@pytest.mark.slow
def test_in_a_backend(fault):
    class Faulty(ReferenceBackend):
        def lower(self, program, *, measure=False):
            return FAULTS[fault](program)

    with pytest.raises(AssertionError, match="different: the reference and the backend"):
        check_backend(Faulty(), programs=GATES, examples=100)


def test_in_samples_alone():
    class Faulty(ReferenceBackend):
        def lower(self, program, *, measure=False):
            return reversed_bits(program) if measure else program

    with pytest.raises(AssertionError, match="shots"):
        check_backend(Faulty(), programs=GATES, examples=100)


def test_a_backend_that_cannot_run_needs_a_reader():
    with pytest.raises(qba.QbaError, match="pass `matrix`"):
        check_backend("qasm3")
