"""Every check that applies to one program: what `qba verify` runs."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from qba_ir.adapter.lifting import lift
from qba_ir.errors import LimitError
from qba_ir.ir import Postselect, Program
from qba_ir.pipeline.compiler import compile, opened
from qba_ir.pipeline.plugins import installed_simulators, knows_measurement
from qba_ir.runtime.execution import get_simulator
from qba_ir.synthesis.gate_bound import check_gate_limit
from qba_ir.verification.claims.fourier import check_transform
from qba_ir.verification.comparison import examine
from qba_ir.verification.criterion import Criterion, Finding, UndecidedError
from qba_ir.verification.declared import count_inputs
from qba_ir.verification.simulation.distances import run_both
from qba_ir.verification.simulation.inputs import PATIENT_WORK, SDK_WORK, Inputs, affordable
from qba_ir.verification.simulation.integers import expandable, run_on_integers
from qba_ir.verification.simulation.linear_maps import BackendMap, ProgramMap
from qba_ir.verification.simulation.sampling import sampling_problem
from qba_ir.verification.strongest import strongest
from qba_ir.verification.sweeps import check_sweep
from qba_ir.verification.symbolic.exact_form import check_memory
from qba_ir.verification.values import described, samples
from qba_ir.verification.verdict import Verdict, Verdicts

#: Told of each step as it begins.
Report = Callable[[str], None]

# An SDK runs one input at a time, at a cost for each gate that dwarfs a small simulation.
_SDK_BASIS_STATES = 8
_SDK_RANDOM_STATES = 2
_SDK_SHOTS = 200
_ITS_GATES = "the program and its gates"


def verify(program: object) -> Verdicts:
    """Check what `program` claims, to be the DFT or about its outputs, and its compiled form.

    The compiled form runs on every installed simulator, unless it is too large to. A verdict
    names whatever could not be checked. An SDK's circuit or OpenQASM text is lifted.
    """
    return Verdicts(each_verdict(lift(program)))


def each_verdict(program: Program, report: Report = lambda _: None) -> Iterator[Verdict]:
    """The verdicts of `verify`, each as soon as it is reached."""
    if program.parameters:
        yield from _with_parameters(program)
        return
    arithmetic = expandable(program)
    has_exact_form = not arithmetic and (not program.machine.counts_t or program.is_compiled)
    if has_exact_form:
        _refuse_if_hopeless(opened(program))
    if program.transform:
        report("comparing with the DFT")
        yield check_transform(program, program.transform)
    notes = []
    if program.outputs and not program.is_measured:
        if (verdict := _check_outputs(program)).outcome == "undecided":
            notes.append("its declared outputs could not be checked")
        else:
            yield verdict
    exact = Criterion.declared(0.0, "")
    if arithmetic:
        report("running the arithmetic")
        yield exact.judge("its arithmetic and their Toffolis", run_on_integers(arithmetic))
    if has_exact_form or ProgramMap(program).work(1) <= PATIENT_WORK:
        yield from _check_gates(program, notes, report)
    else:
        notes.append("not compiled: adders and synthesised rotations have no symbolic check")
        yield exact.judge(_ITS_GATES, Finding("too large to simulate", witness="; ".join(notes)))


def _with_parameters(program: Program) -> Iterator[Verdict]:
    """The gates are compiled once, and checked for all values. The rest is checked at one."""
    if program.sweeps and program.transform:
        yield check_sweep(program, program.transform)
    gates = compile(program)
    criterion = Criterion.rewriting(program, gates)
    yield criterion.judge(_ITS_GATES, examine(program, gates, criterion))
    values = next(samples(program))
    for verdict in each_verdict(program.bind(values)):
        if verdict.subject != _ITS_GATES:
            check = f"{verdict.check}, {described(values)}"
            yield replace(verdict, check=check, proved=verdict.outcome == "different")


def _refuse_if_hopeless(program: Program) -> None:
    """Say so now, and not after compiling, if no check will reach the gates."""
    check_gate_limit(program)
    if not program.machine.counts_t and not affordable(1, PATIENT_WORK, program):
        try:
            check_memory(program, program.num_qubits)
        except UndecidedError as reason:
            raise LimitError(str(reason)) from None


def _check_outputs(program: Program) -> Verdict:
    """Postselecting on the declared outputs must change nothing."""
    program = program.unplaced()
    rules = [Postselect(domain.qubits, domain.bound) for domain in program.outputs]
    follow = program.input_ranges().after(program).implies(*program.outputs)
    bounds = Finding("followed the bounds", upper=0.0 if follow else math.inf)
    maps = ProgramMap(program), ProgramMap(program.with_operations([*program, *rules]))
    criterion = Criterion.declared(program.error_bound - program.error_budget, "declared error")
    return criterion.judge(
        "its outputs and those it declares", strongest(*maps, criterion, [bounds])
    )


def _check_gates(program: Program, notes: list[str], report: Report) -> Iterator[Verdict]:
    report("compiling")
    gates = compile(program, after_each=lambda name, *_: report(f"compiling, {name} done"))
    report(f"comparing with {len(gates):,} gates")
    criterion = Criterion.rewriting(program, gates)
    verdict = criterion.judge(_ITS_GATES, examine(program, gates, criterion))
    inputs = _inputs_for_backends(program, gates)
    if not inputs:
        notes.append(f"not run on any backend: {len(gates):,} gates on {gates.num_qubits} qubits")
    yield replace(verdict, detail="; ".join(filter(None, [verdict.detail, *notes])))
    if inputs:
        for name in installed_simulators():
            report(f"running on {name}")
            finding = _on(name, program, gates, inputs, criterion)
            yield criterion.judge(f"{_ITS_GATES} on {name}", finding)


def _inputs_for_backends(program: Program, gates: Program) -> Inputs | None:
    count, dense = count_inputs(program), ProgramMap(gates).unitary
    if count <= _SDK_BASIS_STATES and affordable(count, SDK_WORK, program, dense):
        return Inputs.basis(program)
    if affordable(_SDK_RANDOM_STATES, SDK_WORK, program, dense):
        return Inputs.random(program, _SDK_RANDOM_STATES)
    return None


def _on(
    name: str, program: Program, gates: Program, inputs: Inputs, criterion: Criterion
) -> Finding:
    """The backend's amplitudes with measurement deferred, and then its own measurements."""
    simulator = get_simulator(name)
    there = BackendMap(gates, simulator, simulator.statevector)
    finding = run_both(ProgramMap(program), there, inputs, criterion)
    if not (gates.num_bits and knows_measurement(simulator)):
        return finding
    check = f"{finding.check}, and took {_SDK_SHOTS} shots"
    if problem := sampling_problem(simulator, gates, _SDK_SHOTS):
        return Finding(check, math.inf, math.inf, problem)
    return replace(finding, check=check, proved=False)
