"""A drop-in for `qiskit.transpile`: Qiskit's result and ours are both made, and the better kept."""

from __future__ import annotations

import inspect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import filterfalse
from typing import Any

import qiskit
from qiskit.circuit import QuantumCircuit, Qubit
from qiskit.transpiler import Layout, Target, TranspileLayout, TranspilerError
from qiskit.transpiler.passes import RemoveDiagonalGatesBeforeMeasure

import qba_ir as qba
from qba_ir.adapter import Chip, tolerance
from qba_qiskit.calibration import chip_of, completed, faults
from qba_qiskit.fences import Fenced
from qba_qiskit.unrounded import Hidden, unrolled

# These can cost twice as much with each qubit. If they take this many times all of Qiskit's
# two-qubit gates, the program is not worth compiling.
_TABULATED, _HOPELESS = (qba.PhasePoly, qba.Unitary), 4
# Where no calibration says what waiting costs, a layer of two-qubit gates counts as this many.
_GATES_A_LAYER = 0.5


def transpile(
    circuits: Any,
    *arguments: Any,
    epsilon: float | None = None,
    shallow: bool = False,
    **keywords: Any,
) -> Any:
    """`qiskit.transpile` at level 3, or our compiler's result where that is better.

    The result never has more two-qubit gates than Qiskit's, unless Qiskit's has lost small
    rotations. On a calibrated device it is the candidate with the fewest expected faults.

    Args:
        circuits: A circuit or a list of them.
        arguments: Those of `qiskit.transpile`, such as the backend.
        epsilon: The error allowed, in spectral norm. The bound that was reached is then in the
            result's `metadata["error_bound"]`. By default no rotation is dropped.
        shallow: Whether to choose by two-qubit depth, and to spend gates on it.
        keywords: Those of `qiskit.transpile`.
    """
    options = inspect.signature(qiskit.transpile).bind(circuits, *arguments, **keywords).arguments
    del options["circuits"]
    if epsilon is not None:
        epsilon = tolerance(epsilon, "epsilon")
    if options.get("optimization_level") is None:
        options["optimization_level"] = 3
    batch = circuits if isinstance(circuits, list) else [circuits]
    for circuit in batch:
        if not isinstance(circuit, QuantumCircuit):
            raise qba.QbaError(f"expected a QuantumCircuit, not {type(circuit).__name__}")
    # Qiskit borrows idle qubits as zeros, which would change an unmeasured circuit's operator.
    options.setdefault("qubits_initially_zero", all("measure" in c.count_ops() for c in batch))
    theirs = qiskit.transpile(batch, **options)
    options.pop("output_name", None)
    transpiler = _Transpiler(options, epsilon, bool(shallow))
    results = list(map(transpiler.best, batch, theirs))
    return results if isinstance(circuits, list) else results[0]


@dataclass(frozen=True)
class _Candidate:
    circuit: QuantumCircuit
    error_bound: float

    @cached_property
    def pairs(self) -> tuple[int, int]:
        return count_pairs(self.circuit)


class _Transpiler:
    """One call's options, and the device that they describe."""

    def __init__(self, options: dict[str, Any], epsilon: float | None, shallow: bool) -> None:
        self._options, self._epsilon, self._shallow = options, epsilon, shallow
        devices = options.get("target"), options.get("backend"), Target()
        device = next(device for device in devices if device is not None)
        self._target = completed(getattr(device, "target", device))
        self._chip = chip_of(self._target)
        if (edges := options.get("coupling_map")) is not None and options.get("target") is None:
            self._chip = Chip(dict.fromkeys(map(tuple, edges), 0.0))
        self._is_calibrated = bool(self._chip and any(self._chip.couplers.values()))
        self._may_route = options.get("routing_method") != "none"

    def best(self, circuit: QuantumCircuit, theirs: QuantumCircuit) -> QuantumCircuit:
        ours: list[_Candidate] = []
        bound = 0.0
        if self._options["optimization_level"]:
            with suppress(qba.QbaError):  # Our limits are no reason to fail, here or below.
                observed = RemoveDiagonalGatesBeforeMeasure()(circuit)
                fenced = Fenced(observed, self._target.operation_names)
                bound = fenced.program.error_bound  # That of the native gates in it.
                ours += self._ours(fenced, theirs)
        best = self._choose(_Candidate(theirs, bound), ours)
        if best.circuit is theirs and (unrounded := self._unrounded(circuit)) is not None:
            best = self._choose(_Candidate(unrounded, bound), ours)
        best.circuit.name = theirs.name
        if self._epsilon is not None:
            best.circuit.metadata = {**circuit.metadata, "error_bound": best.error_bound}
        return best.circuit

    def _choose(self, theirs: _Candidate, ours: Sequence[_Candidate]) -> _Candidate:
        def cost(candidate: _Candidate) -> tuple[float, ...]:
            if self._shallow:
                return candidate.pairs[::-1]
            if self._is_calibrated:
                return (faults(candidate.circuit, self._target),)
            gates, depth = candidate.pairs
            return gates + _GATES_A_LAYER * depth, gates

        # A parameter that cancelled would leave the user's list of values too long.
        needed = theirs.circuit.num_parameters
        fewer = [
            c for c in ours if c.pairs[0] <= theirs.pairs[0] and c.circuit.num_parameters >= needed
        ]
        return min(theirs, *fewer, key=cost) if fewer else theirs

    def _unrounded(self, circuit: QuantumCircuit) -> QuantumCircuit | None:
        """Qiskit's result with every small rotation kept, if it would have lost some."""
        options = self._options
        if options.get("approximation_degree", 1.0) != 1.0:
            return None
        opened = unrolled(circuit, self._target.operation_names, options)
        hidden = Hidden(opened, options["optimization_level"])
        with suppress(TranspilerError):  # A discrete basis has no parameters, and approximates.
            if hidden.values:
                return hidden.revealed(qiskit.transpile(hidden.circuit, **options))
        return None

    def _ours(self, fenced: Fenced, theirs: QuantumCircuit) -> Iterator[_Candidate]:
        program, pinned = fenced.program, None
        if not _is_promising(program, count_pairs(theirs)[0]):
            return
        if self._options.get("initial_layout") is not None:
            pinned = theirs.layout.initial_index_layout(filter_ancillas=True)
        graphs = self._graphs(program, pinned)
        with suppress(qba.QbaError, TranspilerError):
            for gates in self._routed(program, graphs, pinned) if graphs else ():
                yield self._finished(fenced, gates, list(gates.input_layout))
        if not graphs or fenced.needs_routing:
            with suppress(qba.QbaError, TranspilerError):
                gates = self._unrouted(program)
                if gates.num_qubits == program.num_qubits:
                    yield self._finished(fenced, gates, pinned)

    def _graphs(self, program: qba.Program, pinned: list[int] | None) -> list[Any]:
        """Where to route: anywhere on the working couplers, or where they are best."""
        if self._chip is None or not self._may_route:
            return []
        if self._is_calibrated and pinned is None:
            return self._chip.regions(program.num_qubits)
        return [self._chip.graph()]

    def _routed(
        self, program: qba.Program, graphs: list[Any], pinned: list[int] | None
    ) -> Iterator[qba.Program]:
        """A few routings that differ, as routing takes most of the time."""
        build = partial(qba.compile, epsilon=self._epsilon)
        wiring: dict[str, Any] = {"input_layout": pinned, "shallow": self._shallow}
        inputs: dict[str, qba.Program] = {}
        yield build(
            program,
            coupling=graphs[0],
            after_each=lambda name, before, _: inputs.update({name: before}),
            **wiring,
        )
        # A wide block gets a regular network for a graph, but the all-to-all one may route better.
        # A narrow one has just the one network, and may do better on a patch than on a row.
        plain = build(program)
        for graph in graphs[1:] if plain.operations == inputs["route"].operations else graphs[:1]:
            yield qba.compile(plain, [], coupling=graph, **wiring)
        # Dropping rotations opens a wide gap between the fewest gates and the least depth.
        if self._is_calibrated and self._epsilon and not self._shallow:
            yield build(program, coupling=graphs[0], input_layout=pinned, shallow=True)

    def _unrouted(self, program: qba.Program) -> qba.Program:
        """As at Qiskit's higher levels, its swaps go into the final layout."""
        ends = list(range(program.num_qubits))

        def elide(relabelled: qba.Program) -> qba.Program:
            ends[:] = range(relabelled.num_qubits)
            for a, b in (swap.qubits for swap in filter(_is_swap, relabelled)):
                ends[a], ends[b] = ends[b], ends[a]
            return relabelled.with_operations(filterfalse(_is_swap, relabelled))

        passes: list[Any] = list(qba.DEFAULT_PASSES)
        if self._may_route and self._options["optimization_level"] > 1:
            passes.insert(passes.index("relabel-swaps") + 1, elide)
        gates = qba.compile(program, passes, epsilon=self._epsilon)
        ends += range(len(ends), gates.num_qubits)
        return replace(gates, layout=qba.Layout(sorted(ends), ends))

    def _finished(self, fenced: Fenced, gates: qba.Program, wires: list[int] | None) -> _Candidate:
        """In the device's gates, by level 1, as the higher levels round what they merge."""
        circuit, ends = fenced.circuit(gates)
        ours = {"optimization_level": 1, "initial_layout": wires, "qubits_initially_zero": False}
        hidden = Hidden(circuit, 1)
        result = hidden.revealed(qiskit.transpile(hidden.circuit, **self._options | ours))
        if result.layout or ends != sorted(ends):
            result._layout = _permuted_layout(result, ends, fenced.program.num_qubits)
        return _Candidate(result, gates.error_bound)


def _is_promising(program: qba.Program, to_beat: int) -> bool:
    """Qiskit is far better at some gates, such as one with many controls, and far quicker."""
    if all(len(operation.qubits) < 2 for operation in program):
        return False
    wide = [op for op in program if len(op.qubits) > 3 and isinstance(op, _TABULATED)]
    return not wide or qba.estimate(qba.Program(wide, program.num_qubits)).cx <= _HOPELESS * to_beat


def _is_swap(operation: qba.Operation) -> bool:
    return isinstance(operation, qba.Gate) and operation.name == "swap"


def _permuted_layout(circuit: QuantumCircuit, ends: Sequence[int], width: int) -> TranspileLayout:
    """Its layout, given that the user's qubit i had ended on `ends[i]` before Qiskit ran."""
    qubits = list(circuit.qubits)
    indices = {qubit: index for index, qubit in enumerate(qubits)}
    layout = circuit.layout or TranspileLayout(Layout(indices), indices, None, width, qubits)
    starts, routed = layout.initial_index_layout(), layout.routing_permutation()
    final = dict(zip(qubits, routed, strict=True))
    final |= {qubits[starts[qubit]]: routed[starts[end]] for qubit, end in enumerate(ends)}
    return replace(layout, final_layout=Layout(final), _input_qubit_count=width)


def count_pairs(circuit: QuantumCircuit) -> tuple[int, int]:
    """How many two-qubit gates it has, in every block, and their depth outside blocks."""
    count, depth = 0, defaultdict[Qubit, int](int)
    for step in circuit.data:
        if step.is_control_flow():
            count += sum(count_pairs(block)[0] for block in step.operation.blocks)
        elif len(qubits := step.qubits) == 2 and not step.is_directive():
            count += 1
            depth[qubits[0]] = depth[qubits[1]] = 1 + max(depth[qubits[0]], depth[qubits[1]])
    return count, max(depth.values(), default=0)
