"""Every check that applies to one program: what `qba verify` runs."""

from collections.abc import Iterator
from dataclasses import replace

from qba_ir.compiler import check_gate_limit, compile
from qba_ir.errors import LimitError
from qba_ir.execution import get_simulator
from qba_ir.ir import Program
from qba_ir.plugins import installed_simulators
from qba_ir.simulator import simulate
from qba_ir.verification.comparison import compare, examine, require_programs
from qba_ir.verification.criterion import Criterion, UndecidedError
from qba_ir.verification.fourier import check_transform
from qba_ir.verification.path_sum import check_memory
from qba_ir.verification.simulation import PATIENT_WORK, SDK_WORK, Inputs, affordable, outputs_on
from qba_ir.verification.verdict import Verdict

# An SDK runs one input at a time, at a cost for each gate that dwarfs a small simulation.
_SDK_BASIS_STATES = 8


def verify(program: Program, other: Program | None = None) -> Iterator[Verdict]:
    """Check `program` against `other`; or, alone, against the DFT and its compiled form.

    The DFT is checked if `program.transform` claims it, and the compiled form runs on every
    installed simulator. What the program's size rules out is named in a verdict's `detail`.
    """
    if other is not None:
        yield compare(program, other)
        return
    require_programs(program)
    _refuse_if_hopeless(program)
    notes = []
    if program.transform:
        try:
            yield check_transform(program, program.transform)
        except UndecidedError as reason:
            notes.append(f"not checked against the DFT: {reason}")
    gates = compile(program)
    criterion = Criterion.rewriting(program, gates)
    verdict = criterion.judge("the program and its gates", examine(program, gates, criterion))
    choose = Inputs.within if program.size <= _SDK_BASIS_STATES else Inputs.sampled_within
    inputs = choose(SDK_WORK, program, gates)
    if not inputs:
        notes.append(f"not run on any backend: {len(gates):,} gates on {gates.num_qubits} qubits")
    yield replace(verdict, detail="; ".join(filter(None, [verdict.detail, *notes])))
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


def _on_backends(
    program: Program, gates: Program, inputs: Inputs, criterion: Criterion
) -> Iterator[Verdict]:
    expected = simulate(program, inputs.states)
    for name in installed_simulators():
        simulator = get_simulator(name)
        actual = outputs_on(simulator, simulator.statevector, gates, inputs.states)
        finding = inputs.measure(expected, actual, criterion)
        yield criterion.judge(f"the program and its gates on {name}", finding)
