"""Every check that applies to one program: what `qba verify` runs."""

from collections.abc import Iterator
from dataclasses import replace

from qba_ir.errors import LimitError
from qba_ir.ir import Program
from qba_ir.ir.program import require_programs
from qba_ir.pipeline.compiler import check_gate_limit, compile
from qba_ir.pipeline.plugins import installed_simulators
from qba_ir.reference.simulator import simulate
from qba_ir.runtime.execution import get_simulator
from qba_ir.verification.comparison import examine
from qba_ir.verification.criterion import Criterion, UndecidedError
from qba_ir.verification.declared import count_inputs
from qba_ir.verification.exact_form import check_memory
from qba_ir.verification.fourier import check_transform
from qba_ir.verification.simulation import PATIENT_WORK, SDK_WORK, Inputs, affordable, outputs_on
from qba_ir.verification.verdict import Verdict, Verdicts

# An SDK runs one input at a time, at a cost for each gate that dwarfs a small simulation.
_SDK_BASIS_STATES = 8
_SDK_RANDOM_STATES = 2


def verify(program: Program) -> Verdicts:
    """Check `program` against the DFT, if it claims to be one, and against its compiled form.

    The compiled form runs on every installed simulator, unless it is too large to.
    """
    require_programs(program)
    return Verdicts(each_verdict(program))


def each_verdict(program: Program) -> Iterator[Verdict]:
    """The verdicts of `verify`, each as soon as it is reached."""
    _refuse_if_hopeless(program)
    if program.transform:
        yield check_transform(program, program.transform)
    gates = compile(program)
    criterion = Criterion.rewriting(program, gates)
    verdict = criterion.judge("the program and its gates", examine(program, gates, criterion))
    inputs = _inputs_for_backends(program, gates)
    if not inputs:
        note = f"not run on any backend: {len(gates):,} gates on {gates.num_qubits} qubits"
        verdict = replace(verdict, detail="; ".join(filter(None, [verdict.detail, note])))
    yield verdict
    if inputs:
        yield from _on_backends(program, gates, inputs, criterion)


def _refuse_if_hopeless(program: Program) -> None:
    """Say so now, and not after compiling, if no check will reach the gates."""
    check_gate_limit(program)
    if not affordable(1, PATIENT_WORK, program):
        try:
            check_memory(program, program.num_qubits)
        except UndecidedError as reason:
            raise LimitError(str(reason)) from None


def _inputs_for_backends(program: Program, gates: Program) -> Inputs | None:
    count = count_inputs(program)
    if count <= _SDK_BASIS_STATES and affordable(count, SDK_WORK, program, gates):
        return Inputs.basis(program)
    if affordable(_SDK_RANDOM_STATES, SDK_WORK, program, gates):
        return Inputs.random(program, _SDK_RANDOM_STATES)
    return None


def _on_backends(
    program: Program, gates: Program, inputs: Inputs, criterion: Criterion
) -> Iterator[Verdict]:
    expected = simulate(program, inputs.states)
    for name in installed_simulators():
        simulator = get_simulator(name)
        actual = outputs_on(simulator, simulator.statevector, gates, inputs.states)
        finding = inputs.measure(expected, actual, criterion)
        yield criterion.judge(f"the program and its gates on {name}", finding)
