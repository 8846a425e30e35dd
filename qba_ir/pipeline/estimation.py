"""The costs of a program: counted on its gates where that is quick, predicted where it is not."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

from qba_ir import limits
from qba_ir.ir import (
    Conditioned,
    Gate,
    Measure,
    Operation,
    Postselect,
    Program,
    Toffoli,
    Unitary,
)
from qba_ir.ir.program import require_programs
from qba_ir.methods.arithmetic import steps_of
from qba_ir.pipeline.compiler import compile, opened
from qba_ir.pipeline.t_counts import StepCost, counted_steps, planned_steps
from qba_ir.reference.outcomes import Outcomes, purified, readout_values
from qba_ir.reference.simulator import simulate
from qba_ir.synthesis.arithmetic import scratch_for_cx
from qba_ir.synthesis.budget import known_acceptance, rejecting_rules, retargeted
from qba_ir.synthesis.cx_cost import Counts, predict
from qba_ir.synthesis.dense.cost import FITTED_QUBITS
from qba_ir.synthesis.fault_tolerant.planning import require_reachable
from qba_ir.synthesis.postselection import defer_postselections
from qba_ir.synthesis.routing.coupling import Coupling
from qba_ir.synthesis.rzz.fusion import without_rzz

# Compiling this many takes about a second.
_COUNTED_CX = 25_000
# Rippling adders reach synthesis as single gates, which is slower.
_COUNTED_RIPPLE_CX = 2_500
# None, in a type that a caller who knows the target need not rule out.
_Absent = Any


@dataclass(frozen=True)
class Estimate:
    """What a program costs once compiled, for a graph or for qubits that are all connected.

    Attributes:
        cx: The two-qubit gates, which for the target "rzz" are ZZ rotations.
        depth: Layers of gates, one-qubit gates included. A conditioned gate waits for its bit.
        success_probability: For the input |0⟩; a transform's is the same for every input. None if
            the program can reject a run and is too wide to simulate.
        method: The method that built the transform, or None for another program.
        exact: Whether `cx`, `depth` and `gates` were counted on the compiled circuit. For the
            targets "toffoli" and "clifford+t" they are otherwise None.
        toffoli: For those targets, the Toffolis, without the ones that a measurement replaces.
        t: For those targets, all the T gates: four for each AND, and those of the rotations.
        steps: For those targets, the parts that `toffoli` and `t` are the sums of.
    """

    qubits: int
    cx: int | _Absent
    depth: int | _Absent
    gates: int | _Absent
    success_probability: float | None
    error_bound: float
    method: str | None
    exact: bool
    toffoli: int | _Absent = None
    t: int | _Absent = None
    steps: tuple[StepCost, ...] | _Absent = None


def estimate(
    program: Program,
    *,
    coupling: Coupling | None = None,
    target: str | None = None,
    epsilon: float | None = None,
) -> Estimate:
    """The costs of `compile` with these arguments, or of a program that is compiled already.

    With a `coupling` they are always counted, so it takes as long as compiling for that graph.
    For any other option of `compile`, pass its result.
    """
    require_programs(program)
    if coupling is not None:
        gates = compile(program, coupling=coupling, target=target, epsilon=epsilon)
        return _described(program, gates, _count(gates), exact=True)
    source = without_rzz(program, as_phases=True)
    final = opened(require_reachable(retargeted(source, target, epsilon)), epsilon=epsilon)
    if not final.machine.counts_t:
        if program.is_compiled and replace(program, target=final.target).is_compiled:
            return _described(program, program, _count(program), exact=True)
        deferred = defer_postselections(final.unplaced())
        predicted, scratch = predict(deferred), scratch_for_cx(deferred)
        most = _COUNTED_RIPPLE_CX if scratch else _COUNTED_CX
        if predicted.cx > most or any(map(_is_slow_to_fit, deferred)):
            wide = replace(deferred, ancillas=deferred.ancillas + scratch)
            return _described(program, wide, predicted, exact=False)
        gates = compile(program, target=target, epsilon=epsilon)
        return _described(program, gates, _count(gates), exact=True)
    exact = final.target == program.target and epsilon is None and program.is_compiled
    qubits, steps = (
        counted_steps(program)
        if exact
        else planned_steps(final, steps_of(final if program.has_fourier else program))
    )
    return replace(
        _described(program, program if exact else final, _count(program) if exact else None, exact),
        qubits=qubits,
        toffoli=sum(step.toffoli for step in steps),
        t=sum(step.t for step in steps),
        steps=steps,
    )


def _described(program: Program, final: Program, counts: Counts | None, exact: bool) -> Estimate:
    return Estimate(
        final.num_qubits,
        counts and counts.cx,
        counts and counts.depth,
        counts and counts.gates,
        success_probability=_success_probability(program),
        error_bound=final.error_bound,
        method=final.transform.method if final.transform else None,
        exact=exact,
    )


def _is_slow_to_fit(operation: Operation) -> bool:
    return isinstance(operation, Unitary) and len(operation.qubits) > FITTED_QUBITS + 1


def _count(compiled: Program) -> Counts:
    unconditioned = (op.gate if isinstance(op, Conditioned) else op for op in compiled)
    gates = [op for op in unconditioned if isinstance(op, Gate | Toffoli) and op.qubits]
    return Counts(sum(len(gate.qubits) == 2 for gate in gates), _depth(compiled), len(gates))


def _depth(compiled: Program) -> int:
    layer: defaultdict[int, int] = defaultdict(int)
    bit_ready: dict[int, int] = {}
    for operation in compiled:
        if isinstance(operation, Measure):
            bit_ready.update(
                zip(operation.bits, map(layer.__getitem__, operation.qubits), strict=True)
            )
        elif operation.qubits and not isinstance(operation, Postselect):
            ready = bit_ready[operation.bit] if isinstance(operation, Conditioned) else 0
            ready = max(ready, *map(layer.__getitem__, operation.qubits))
            layer.update(dict.fromkeys(operation.qubits, ready + 1))
    return max(layer.values(), default=0)


def _success_probability(program: Program) -> float | None:
    if (known := known_acceptance(program)) is not None:
        return known
    if not (program.postselections or rejecting_rules(program)):
        return 1.0
    unitary, readouts, heralds = purified(program) if program.is_measured else (program, (), ())
    if program.parameters or unitary.num_qubits > limits.TABLE_QUBITS + 1:
        return None
    outcomes = Outcomes.of(simulate(unitary, [1]))
    _, accepted = readout_values(outcomes.indices, readouts, heralds)
    return min(float(outcomes.weights[accepted].sum()), 1.0)
