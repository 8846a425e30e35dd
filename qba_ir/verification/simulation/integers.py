"""Each adder and lookup against its own Toffolis, on plain integers of any width."""

import math
import random

from qba_ir.ir import Arithmetic, Gate, Program, Toffoli
from qba_ir.ir.operations import localized
from qba_ir.verification.criterion import Finding

_RANDOM_VALUES = 14


def expandable(program: Program) -> list[Arithmetic]:
    """The arithmetic that compiling will replace with a circuit of Toffolis."""
    return [op for op in program if isinstance(op, Arithmetic) and not isinstance(op, Toffoli)]


def sample_values(operation: Arithmetic) -> list[int]:
    draw, width = random.Random(0).getrandbits, len(operation.qubits)
    return [0, (1 << width) - 1, *(draw(width) for _ in range(_RANDOM_VALUES))]


def run_on_integers(operations: list[Arithmetic]) -> Finding:
    """The circuits only permute basis states, so one wrong value puts them √2 away."""
    check = f"ran {len(operations):,} operation(s) on {_RANDOM_VALUES + 2} integers each"
    for operation in dict.fromkeys(map(localized, operations)):
        if not _agrees(operation, sample_values(operation)):
            width = len(operation.qubits)
            witness = f"the circuit of one {type(operation).__name__} on {width} qubits is wrong"
            return Finding(check, lower=math.sqrt(2), witness=witness)
    return Finding(check, upper=0.0, proved=False)


def _agrees(operation: Arithmetic, values: list[int]) -> bool:
    """Whether its gates give its sums, clear their scratch and keep the promise of each AND."""
    width = len(operation.qubits)
    wires = _sliced(values, width) + [0] * operation.scratch
    for gate in operation.decomposed(range(width, len(wires))):
        *controls, target = gate.qubits
        if isinstance(gate, Gate) and gate.name not in ("x", "cx"):
            return False
        before, flips = wires[target], (1 << len(values)) - 1
        for control in controls:
            flips &= wires[control]
        wires[target] ^= flips
        promised = {"compute": before, "erase": wires[target]}
        if isinstance(gate, Toffoli) and promised.get(gate.role):
            return False
    return wires == _sliced([operation.apply(value) for value in values], len(wires))


def _sliced(values: list[int], width: int) -> list[int]:
    """For each qubit, an integer with its bit in each of `values`."""
    return [sum((value >> q & 1) << i for i, value in enumerate(values)) for q in range(width)]
