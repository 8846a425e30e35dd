"""Adding a control qubit to a sequence of operations."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from qba_ir.errors import QbaError
from qba_ir.ir.arithmetic import Arithmetic, Toffoli
from qba_ir.ir.blocks import BlockEncodedDiag, Prepare, Unitary
from qba_ir.ir.decompose import decompose, rzz_as_phase
from qba_ir.ir.fourier import QFT, Fourier
from qba_ir.ir.gate import Gate, cx
from qba_ir.ir.measurement import Conditioned, Measure, Postselect
from qba_ir.ir.numbers import turns_from_radians
from qba_ir.ir.operations import Operation
from qba_ir.ir.phase_poly import PhasePoly
from qba_ir.ir.register import Register

_HALF, _QUARTER, _EIGHTH = Fraction(1, 2), Fraction(1, 4), Fraction(1, 8)


def controlled(operations: Sequence[Operation], control: int) -> Iterator[Operation]:
    """`operations` where `control` is set, and the identity elsewhere.

    In A·B·A† only B needs the control. That is what keeps a controlled transform cheap: all but
    its three chirps comes in such pairs.
    """
    paired = _nested_inverse_pairs(operations)
    for index, operation in enumerate(operations):
        if index not in paired:
            yield from _controlled_operation(operation, control)
        elif isinstance(operation, Toffoli):
            # Its promise may rest on operations that are now switched off.
            yield Toffoli(operation.a, operation.b, operation.target)
        else:
            yield operation


def _nested_inverse_pairs(operations: Sequence[Operation]) -> set[int]:
    """Positions that match up like brackets, each operation with its farthest inverse."""
    positions: defaultdict[Operation, list[int]] = defaultdict(list)
    for index, operation in enumerate(operations):
        # A promise about a transform's input may rest on operations that are now switched off.
        is_promised = isinstance(operation, Fourier) and operation.in_range
        if not (is_promised or isinstance(operation, Postselect | Measure | Conditioned)):
            positions[operation].append(index)
    paired: set[int] = set()
    closers = [len(operations)]
    for index, operation in enumerate(operations):
        if index == closers[-1]:
            closers.pop()
            continue
        partners = positions.get(operation.inverse(), []) if operation in positions else []
        inside = bisect_left(partners, closers[-1])
        if inside and partners[inside - 1] > index:
            closers.append(partners[inside - 1])
            paired |= {index, closers[-1]}
    return paired


def _controlled_operation(operation: Operation, control: int) -> Iterator[Operation]:
    match operation:
        case Gate():
            yield from _controlled_gate(operation, control)
        case QFT() | Prepare():
            yield from controlled(decompose(operation), control)
        case Unitary():
            yield from controlled(_diagonalized(operation), control)
        case BlockEncodedDiag(register, ancilla, values, alpha):
            table = (complex(alpha),) * len(values) + values
            yield BlockEncodedDiag((*register, control), ancilla, table, alpha)
            # A value of alpha encodes as Z on the ancilla, which the off branch must not keep.
            yield PhasePoly.term(_HALF, ancilla) + PhasePoly.term(_HALF, ancilla, control)
        case PhasePoly() | Fourier() | Arithmetic():
            yield from operation.controlled(control)
        case Postselect():
            raise QbaError("a program that postselects cannot be controlled")
        case Measure() | Conditioned():
            raise QbaError("a program that measures cannot be controlled")


def _controlled_gate(gate: Gate, control: int) -> list[Operation]:
    match gate.name, gate.qubits:
        case ("gphase" | "p", qubits):
            return [PhasePoly.term(gate.turns, control, *qubits)]
        case ("x", (target,)):
            return [cx(control, target)]
        case ("h", (target,)):
            tilt = Gate("ry", [target], _EIGHTH)
            return [tilt, cx(control, target), tilt.inverse()]
        case ("cx", (_, target)):
            hadamard = Gate("h", [target])
            return [hadamard, PhasePoly.term(_HALF, control, *gate.qubits), hadamard]
        case ("rzz", _):
            return [*rzz_as_phase(gate).controlled(control)]
        case ("swap", (a, b)):
            return [cx(b, a), *_controlled_gate(cx(a, b), control), cx(b, a)]
        case _:
            return _controlled_rotation(gate, control)


def _controlled_rotation(gate: Gate, control: int) -> list[Operation]:
    (target,) = gate.qubits
    to_z = Gate("h", [target]) if gate.name == "rx" else Gate("rx", [target], _QUARTER)
    rz = PhasePoly.term(gate.turns, control, target) + PhasePoly.term(-gate.turns / 2, control)
    return [to_z, rz, to_z.inverse()]


def _diagonalized(unitary: Unitary) -> list[Operation]:
    """V†, a phase and V, so that only the phase needs a control."""
    from scipy.linalg import schur

    triangle, basis = schur(np.array(unitary.rows), output="complex")
    angles = np.zeros(1 << len(unitary.qubits))
    angles[: len(basis)] = np.angle(np.diag(triangle))
    for bit in range(len(unitary.qubits)):  # The Möbius transform: values to coefficients.
        pairs = angles.reshape(-1, 2, 1 << bit)
        pairs[:, 1] -= pairs[:, 0]
    bits = [Register([qubit]) for qubit in unitary.qubits]
    phase = PhasePoly(
        (turns_from_radians(angle), [bit for i, bit in enumerate(bits) if mask >> i & 1])
        for mask, angle in enumerate(angles)
    )
    change = Unitary(unitary.qubits, basis)
    return [change.inverse(), phase, change]
