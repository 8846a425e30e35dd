"""`measured_dft` and `measured_qft`. They are here because they compile to settle a close call."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from qba_ir.errors import QbaError
from qba_ir.ir import Gate, Program
from qba_ir.ir.numbers import tolerance
from qba_ir.methods.fewest_t import fewest_t, methods_for_t
from qba_ir.methods.grid import Axes, Size, along_axes
from qba_ir.methods.measured.candidates import candidates
from qba_ir.pipeline.compiler import compile
from qba_ir.synthesis.cx_cost import predict_cx
from qba_ir.synthesis.feed_forward import before_feed_forward, semiclassical
from qba_ir.synthesis.truncation import approximated, halving_heralds

MEASURED_EPSILON = 1e-3
# Predictions this close may be in the wrong order. Circuits up to this size are quick to count.
_CLOSE_CALL, _COUNTED_QUBITS = 1.25, 32
# On a device's graph, a method that costs up to this many times the best may yet win.
_RIVAL = 2
# Past this size, adders take fewer T gates than the windows that are made for CX.
_WINDOWS_WIN_UP_TO = 64


def measured_dft(
    size: Size,
    method: str = "auto",
    epsilon: float = MEASURED_EPSILON,
    dynamic: bool = False,
    *,
    axes: Axes = None,
    target: str = "cx",
) -> Program:
    """Sample k from |F·x|², with the sign of `numpy.fft.fft`. A `Decoder` reads k from each shot.

    Args:
        size: Any positive integer, or a shape. Then each k is a tuple.
        method: "auto" takes the fewest CX for each accepted shot. "heralded" rejects half of the
            shots and "certain" none. "radix2", "dense" and "mixed-radix" need no ancilla.
            "arithmetic" takes the fewest T gates at large sizes. "padded" is plain zero padding,
            which ignores `epsilon` and declares its own large error.
        epsilon: The largest total variation allowed between the accepted shots and |F·x|².
        dynamic: Measure early and condition phases on the bits, which needs feed-forward.
        axes: The axes of a shape to transform; by default, all. The others are just measured.
        target: The gates that `compile` should end in. For "toffoli" and "clifford+t", "auto"
            takes the fewest T gates.
    """
    return _measured(size, -1, method, axes, epsilon, dynamic, target)


def measured_qft(
    size: Size,
    method: str = "auto",
    epsilon: float = MEASURED_EPSILON,
    dynamic: bool = False,
    *,
    axes: Axes = None,
    target: str = "cx",
) -> Program:
    """`measured_dft` with the sign of every SDK's QFT and of `numpy.fft.ifft`."""
    return _measured(size, 1, method, axes, epsilon, dynamic, target)


def _measured(
    size: Size, sign: int, method: str, axes: Axes, epsilon: float, dynamic: bool, target: str
) -> Program:
    epsilon = tolerance(epsilon, "epsilon")
    if not isinstance(dynamic, bool | np.bool_):
        raise QbaError(f"dynamic is True or False, not {dynamic!r}")
    if dynamic and target in ("toffoli", "clifford+t"):
        raise QbaError(f"dynamic=True saves CX but not T gates, so it does not apply to {target}")
    if target != "cx":
        return along_axes(size, axes, epsilon, partial(_for_t, sign, method, target))
    request = _Request(sign, method, bool(dynamic))
    heralded: set[int] = set()

    def build(length: int, share: float, certain_up_to: int = 0) -> Program:
        best = request.best(length, share, may_herald=length > certain_up_to)
        if _shots(best) > 1:
            heralded.add(length)
        return best

    grids = [along_axes(size, axes, epsilon, build, dynamic=dynamic)]
    if method == "auto" and len(grids[0].axes) > 1:
        # A herald on one axis also throws away the work of all the others.
        builds = [partial(build, certain_up_to=length) for length in sorted(heralded)]
        grids += [along_axes(size, axes, epsilon, other, dynamic=dynamic) for other in builds]
    best = _cheapest(grids, predict_cx, lambda program: program)
    return replace(best, transform=best.transform and replace(best.transform, epsilon=epsilon))


def _for_t(sign: int, method: str, target: str, size: int, epsilon: float) -> Program:
    names = methods_for_t(size, method, epsilon)
    if method == "auto" and size <= _WINDOWS_WIN_UP_TO:
        names = ["auto", *(name for name in names if name == "arithmetic")]
    found = [program for name in names for program in candidates(size, sign, name, epsilon)]
    return fewest_t(found, target, epsilon)


@dataclass(frozen=True)
class _Request:
    """What was asked of every axis."""

    sign: int
    method: str
    dynamic: bool

    def best(self, size: int, epsilon: float, may_herald: bool) -> Program:
        found = candidates(size, self.sign, self.method, epsilon)
        allowed = [program for program in found if may_herald or _shots(program) == 1]
        best = _cheapest(allowed, self._predicted_cx, self._finished)
        if self.method != "auto" or best.transform is None:
            return best
        rivals = partial(self._rivals, size, epsilon)
        return replace(best, transform=replace(best.transform, rivals=rivals))

    def _rivals(self, size: int, epsilon: float) -> list[Program]:
        found = candidates(size, self.sign, self.method, epsilon)
        near = _near_best(found, self._predicted_cx, _RIVAL)
        # A small device may hold only a dearer one.
        narrower = [p for p in found if p.ancillas < min(other.ancillas for other in near)]
        return list(map(self._finished, near + narrower))

    def _predicted_cx(self, program: Program) -> int:
        return predict_cx(before_feed_forward(program) if self.dynamic else program)

    def _finished(self, program: Program) -> Program:
        return semiclassical(approximated(program)) if self.dynamic else program


def _cheapest(
    programs: list[Program], predict: Callable[[Program], int], finish: Callable[[Program], Program]
) -> Program:
    """The one with the fewest CX for each accepted shot once it is finished."""
    close = _near_best(programs, predict, _CLOSE_CALL)
    if len(close) == 1 or close[0].data_qubits > _COUNTED_QUBITS:
        return finish(min(close, key=lambda program: predict(program) * _shots(program)))
    return min(map(finish, close), key=lambda program: _counted_cx(program) * _shots(program))


def _near_best(
    programs: list[Program], predict: Callable[[Program], int], ratio: float
) -> list[Program]:
    if len(programs) == 1:
        return programs
    costs = [predict(program) * _shots(program) for program in programs]
    return [p for p, cost in zip(programs, costs, strict=True) if cost <= ratio * min(costs)]


def _shots(program: Program) -> int:
    """How many it takes for one to be accepted."""
    return 1 << halving_heralds(program)


def _counted_cx(program: Program) -> int:
    gates = compile(program)
    return sum(isinstance(gate, Gate) and gate.name == "cx" for gate in gates)
