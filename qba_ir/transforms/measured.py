"""`measured_dft` and `measured_qft`: transforms that only sample k."""

import numpy as np

from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.numbers import tolerance
from qba_ir.methods.records import Request
from qba_ir.transforms.building import built
from qba_ir.transforms.grid import Axes, Size

MEASURED_EPSILON = 1e-3


def measured_dft(
    size: Size,
    method: str = "auto",
    epsilon: float | None = None,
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
            which ignores `epsilon` and declares its own large error. "interpolated" and "dithered"
            sweep an offset before a plain QFT, with no ancilla: the first estimates the
            probabilities from every shot, and the second keeps more shots as `epsilon` grows.
        epsilon: The largest total variation allowed between the accepted shots and |F·x|².
            By default it is 1e-3, and for "interpolated" zero.
        dynamic: Measure early and condition phases on the bits, which needs feed-forward.
        axes: The axes of a shape to transform; by default, all. The others are just measured.
        target: The gates that `compile` should end in. For "toffoli" and "clifford+t", "auto"
            takes the fewest T gates.
    """
    return _measured(size, -1, method, axes, epsilon, dynamic, target)


def measured_qft(
    size: Size,
    method: str = "auto",
    epsilon: float | None = None,
    dynamic: bool = False,
    *,
    axes: Axes = None,
    target: str = "cx",
) -> Program:
    """`measured_dft` with the sign of every SDK's QFT and of `numpy.fft.ifft`."""
    return _measured(size, 1, method, axes, epsilon, dynamic, target)


def _measured(
    size: Size,
    sign: int,
    method: str,
    axes: Axes,
    epsilon: float | None,
    dynamic: bool,
    target: str,
) -> Program:
    if epsilon is None:
        epsilon = 0.0 if method == "interpolated" else MEASURED_EPSILON
    epsilon = tolerance(epsilon, "epsilon")
    if not isinstance(dynamic, bool | np.bool_):
        raise QbaError(f"dynamic is True or False, not {dynamic!r}")
    request = Request(1, sign, epsilon, method, target, measured=True, dynamic=bool(dynamic))
    if request.counts_t and dynamic:
        raise QbaError(f"dynamic=True saves CX but not T gates, so it does not apply to {target}")
    if request.counts_t and method in ("interpolated", "dithered"):
        raise QbaError(f"{method} sweeps an angle, and the target {target} needs every angle fixed")
    return built(request, size, axes)
