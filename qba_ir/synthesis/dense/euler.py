"""From one-qubit matrices to rotations: at most four for each CX, and three for each qubit."""

import cmath
import math
from collections.abc import Iterable

from qba_ir.ir.gate import Gate, cx
from qba_ir.ir.numbers import turns_from_radians
from qba_ir.ir.operations import ComplexArray
from qba_ir.synthesis.dense.circuit import (
    HADAMARD,
    IDENTITY,
    ROUNDING,
    DenseGate,
    Local,
    X,
    Z,
    exponential,
)


def to_gates(steps: Iterable[DenseGate], width: int) -> list[Gate]:
    """The circuit as gates, up to global phase."""
    gates: list[Gate] = []
    pending = [IDENTITY] * width

    def rotate(name: str, qubit: int, radians: float) -> None:
        if abs(math.remainder(radians, math.tau)) >= ROUNDING:
            gates.append(Gate(name, [qubit], turns_from_radians(radians)))

    for step in steps:
        if isinstance(step, Local):
            pending[step.qubit] = step.matrix @ pending[step.qubit]
            continue
        # The last rotation on each wire commutes with the CX, and joins the next matrix.
        control, target = step
        first, tilt, last = _zyz_angles(pending[control])
        rotate("p", control, first)
        rotate("ry", control, tilt)
        pending[control] = exponential(Z, -last / 2)
        first, tilt, last = _zyz_angles(HADAMARD @ pending[target] @ HADAMARD)
        rotate("rx", target, first)
        rotate("ry", target, -tilt)
        pending[target] = exponential(X, -last / 2)
        gates.append(cx(control, target))
    for qubit, matrix in enumerate(pending):
        for name, radians in zip(("p", "ry", "p"), _zyz_angles(matrix), strict=True):
            rotate(name, qubit, radians)
    return gates


def _zyz_angles(matrix: ComplexArray) -> tuple[float, float, float]:
    """The angles, in order of time, of Z, Y and Z rotations that make `matrix` up to phase."""
    (a, b), (c, d) = matrix.tolist()
    root = cmath.sqrt(a * d - b * c)
    cos, sin = d / root, c / root
    total, difference = cmath.phase(cos), cmath.phase(sin)
    if abs(sin) < ROUNDING:
        return 0, 0, 2 * total
    if abs(cos) < ROUNDING:
        return 0, math.pi, 2 * difference
    return total - difference, 2 * math.atan2(abs(sin), abs(cos)), total + difference
