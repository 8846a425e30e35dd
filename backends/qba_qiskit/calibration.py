"""What a Qiskit `Target` says of a device's errors."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.transpiler import InstructionProperties, Target

from qba_ir.adapter import Chip

# About how long a transform that is worth running holds its qubits, in seconds.
_TYPICAL_DURATION = 1e-5
# What a two-qubit gate counts for where nothing is calibrated.
_UNCALIBRATED = 1e-6

#: The properties of each instruction on its qubits.
Table = dict[str, dict[tuple[int, ...], InstructionProperties | None]]


def completed(target: Target) -> Target:
    """`target` without the gaps in its calibration, which Qiskit would take for perfection."""
    table = table_of(target)
    for names in (two_qubit_gates(target), table.keys() & {"measure"}):
        errors = {(name, at): known for name in names for at, known in table[name].items()}
        gaps = [key for key, known in errors.items() if known is None or known.error is None]
        if assumed := Chip.assumed_error(map(_error, errors.values())):
            for name, at in gaps:
                duration = getattr(errors[name, at], "duration", None)
                table[name][at] = InstructionProperties(duration, assumed)
    if "measure" in table:
        for qubit in range(target.num_qubits):
            table["measure"].setdefault((qubit,), InstructionProperties(error=1.0))
    return target if table == table_of(target) else with_table(target, table)


def table_of(target: Target) -> Table:
    """The instructions that only some qubits have, or that are calibrated."""
    return {name: dict(places) for name, places in target.items() if None not in places}


def with_table(target: Target, table: Table) -> Target:
    """A target like this one, with `table` in place of its own."""
    copy = Target(
        num_qubits=target.num_qubits,
        dt=target.dt,
        qubit_properties=target.qubit_properties,
        **vars(target.timing_constraints()),
    )
    standard = get_standard_gate_name_mapping()
    for name in dict.fromkeys([*(name for name in target if None in target[name]), *table]):
        operation = target.operation_from_name(name) if name in target else standard[name]
        copy.add_instruction(operation, table.get(name), name=name)
    return copy


def two_qubit_gates(target: Target) -> list[str]:
    return [name for name, places in target.items() if any(len(at or ()) == 2 for at in places)]


def chip_of(target: Target) -> Chip | None:
    """The couplers and errors of a `completed` target, if it has couplers."""
    couplers = {
        pair: min((_error(gate[pair]) for gate in target.values() if pair in gate), default=0.0)
        for pair in target.build_coupling_map() or ()
    }
    decays = _decays(target)

    def wire_error(wire: int) -> float:
        readout, pulse = (_error(target.get(name, {}).get((wire,))) for name in ("measure", "sx"))
        is_out_of_service = max(readout, pulse) >= 1
        return math.inf if is_out_of_service else readout + _TYPICAL_DURATION * decays[wire]

    wires = {wire: wire_error(wire) for wire in range(target.num_qubits or 0)}
    return Chip(couplers, wires) if couplers else None


def faults(circuit: QuantumCircuit, target: Target) -> float:
    """The expected number of faults in a shot: those of its gates, and of waiting for them."""
    total, free, decays = 0.0, dict[int, float](), _decays(target)
    for name, qubits in placed(circuit):
        known = target.get(name, {}).get(qubits)
        total += _error(known) or _UNCALIBRATED * (len(qubits) > 1)
        start = max((free.get(qubit, 0.0) for qubit in qubits), default=0.0)
        total += sum((start - free.get(qubit, start)) * decays[qubit] for qubit in qubits)
        free.update(dict.fromkeys(qubits, start + ((known and known.duration) or 0.0)))
    return total


def _error(known: InstructionProperties | None) -> float:
    return 0.0 if known is None else known.error or 0.0


def _decays(target: Target) -> defaultdict[int, float]:
    """The faults of each idle qubit in a second, or 0 if they are unknown."""
    rates = defaultdict[int, float](float)
    for qubit, known in enumerate(target.qubit_properties or ()):
        if known and known.t1 and known.t2:
            rates[qubit] = 1 / (4 * known.t1) + 1 / (2 * known.t2)
    return rates


def placed(
    circuit: QuantumCircuit, wires: Sequence[int] | None = None
) -> Iterator[tuple[str, tuple[int, ...]]]:
    """Every instruction with its qubits' numbers, those in conditioned blocks included."""
    index = dict(zip(circuit.qubits, wires or range(circuit.num_qubits), strict=True))
    for instruction in circuit.data:
        qubits = tuple(index[qubit] for qubit in instruction.qubits)
        if instruction.is_control_flow():
            yield from placed(instruction.operation.blocks[0], qubits)
        else:
            yield instruction.name, qubits
