"""`dft` and `qft`: checking the request and choosing the method."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.numbers import integer, tolerance
from qba_ir.methods.arithmetic import arithmetic
from qba_ir.methods.bluestein import bluestein
from qba_ir.methods.bluestein_tuned import bluestein_tuned
from qba_ir.methods.chirp import factor_twos
from qba_ir.methods.dense import dense
from qba_ir.methods.fewest_t import fewest_t, methods_for_t
from qba_ir.methods.grid import Axes, Size, along_axes
from qba_ir.methods.mixed_radix import mixed_radix
from qba_ir.methods.periodic import periodic
from qba_ir.methods.radix2 import radix2
from qba_ir.methods.window import MIN_EPSILON
from qba_ir.synthesis.cx_cost import predict_cx
from qba_ir.synthesis.dense.cost import predict_dense_cx
from qba_ir.synthesis.truncation import with_budget

DEFAULT_EPSILON = 1e-10
METHODS = (
    "auto",
    "radix2",
    "dense",
    "mixed-radix",
    "periodic",
    "bluestein",
    "bluestein-tuned",
    "arithmetic",
)


def dft(
    size: Size,
    method: str = "auto",
    *,
    axes: Axes = None,
    epsilon: float = DEFAULT_EPSILON,
    max_ancillas: int | None = None,
    controlled: bool = False,
    target: str = "cx",
) -> Program:
    """|j⟩ → Σ_k exp(−2πi·jk/N)|k⟩/√N for j < N = `size`: the sign of `numpy.fft.fft`.

    Args:
        size: Any positive integer, or a shape, which is transformed as by `numpy.fft.fftn`.
        method: "auto" is the unitary method with the fewest CX that meets `epsilon`. The others
            are "periodic", "radix2", "dense", "mixed-radix", "bluestein", "bluestein-tuned" and
            "arithmetic".
        axes: The axes of a shape to transform; by default, all.
        epsilon: The largest error allowed, in spectral norm. The exact methods ignore it.
        max_ancillas: The most ancillas allowed; by default, as many as needed.
        controlled: Return the transform under a control, as `Program.controlled` does, but from
            the construction predicted to be cheapest that way.
        target: The gates to compile to. For "toffoli" and "clifford+t", "auto" takes the fewest T
            gates, and every method's rotations may spend what is left of `epsilon`.
    """
    return _transform(size, -1, method, axes, epsilon, max_ancillas, controlled, target)


def qft(
    size: Size,
    method: str = "auto",
    *,
    axes: Axes = None,
    epsilon: float = DEFAULT_EPSILON,
    max_ancillas: int | None = None,
    controlled: bool = False,
    target: str = "cx",
) -> Program:
    """`dft` with the sign of every SDK's QFT and of `numpy.fft.ifft`: exp(+2πi·jk/N)."""
    return _transform(size, 1, method, axes, epsilon, max_ancillas, controlled, target)


def alternatives(program: Program) -> list[Program]:
    """What "auto" chose `program` from, to choose again by another cost; else `program` alone."""
    claim = program.transform
    rivals = list(claim.rivals()) if claim and claim.rivals else []
    # A program keeps its claim when it is rewritten, and the rivals would then undo that.
    return rivals if program in rivals else [program]


def _transform(
    size: Size,
    sign: int,
    method: str,
    axes: Axes,
    epsilon: float,
    max_ancillas: int | None,
    controlled: bool,
    target: str,
) -> Program:
    if not isinstance(method, str):
        raise QbaError(f"the method is a name, not {method!r}; pass axes= and epsilon= by keyword")
    allowed = limits.QUBITS if max_ancillas is None else integer(max_ancillas, "max_ancillas", 0)

    def cost(candidate: Program) -> int:
        return predict_cx(candidate.controlled() if controlled else candidate)

    def build(length: int, share: float) -> Program:
        if target != "cx":
            names = methods_for_t(length, method, share)
            found = [p for name in names for p in _constructions(length, sign, name, share)]
            return fewest_t(found, target, share, max_ancillas, controlled)
        candidates = _candidates(length, sign, method, share, allowed)
        if len(candidates) == 1 and not (method == "auto" and candidates[0].ancillas):
            return candidates[0]
        best = min(candidates, key=cost) if len(candidates) > 1 else candidates[0]
        rivals = partial(_rivals, length, sign, method, share, allowed)
        return replace(best, transform=best.transform and replace(best.transform, rivals=rivals))

    epsilon = tolerance(epsilon, "epsilon")
    program = along_axes(size, axes, epsilon, build)
    program = replace(
        program, transform=program.transform and replace(program.transform, epsilon=epsilon)
    )
    return program.controlled() if controlled else program


def _rivals(size: int, sign: int, method: str, epsilon: float, allowed: int) -> list[Program]:
    """The candidates, and those without ancillas, which may be all that a small device holds."""
    found = _candidates(size, sign, method, epsilon, allowed)
    if method == "auto" and all(program.ancillas for program in found):
        with suppress(QbaError):
            found += _candidates(size, sign, method, epsilon, 0)
    return found


def _candidates(size: int, sign: int, method: str, epsilon: float, allowed: int) -> list[Program]:
    if method == "auto":
        return _unitary_candidates(size, sign, epsilon, allowed)
    candidates = _constructions(size, sign, method, epsilon)
    if (needed := candidates[0].ancillas) > allowed:
        raise QbaError(f"{method} needs {needed} ancillas, but max_ancillas is {allowed}")
    return candidates


def _constructions(size: int, sign: int, method: str, epsilon: float) -> list[Program]:
    match method:
        case "periodic":
            return [with_budget(periodic(size, sign, epsilon), epsilon)]
        case "radix2":
            return [radix2(size, sign)]
        case "dense":
            return [dense(size, sign)]
        case "mixed-radix":
            return mixed_radix(size, sign)
        case "bluestein":
            return [bluestein(size, sign)]
        case "bluestein-tuned":
            return [bluestein_tuned(size, sign)]
        case "arithmetic":
            return [arithmetic(size, sign, epsilon)]
        case _:
            raise QbaError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")


def _unitary_candidates(size: int, sign: int, epsilon: float, allowed: int) -> list[Program]:
    """Whatever could be cheapest, with the exact methods first so that they win a tie."""
    twos, odd = factor_twos(size)
    if odd == 1:
        return [with_budget(radix2(size, sign), epsilon)]
    windowed = _constructions(size, sign, "periodic", epsilon) if epsilon >= MIN_EPSILON else []
    candidates = [program for program in windowed if program.ancillas <= allowed]

    def worth_building(points: int) -> bool:
        """Whether a dense block of this size is allowed, and does not lose on its own."""
        if points > 1 << limits.UNITARY_QUBITS:
            return False
        cost = predict_dense_cx(qubits_for(points), points)
        # Its CX join neighbours already, while a line doubles those of the others.
        return all(cost <= 2 * predict_cx(candidate) for candidate in candidates)

    if twos and worth_building(odd):
        candidates[:0] = [with_budget(program, epsilon) for program in mixed_radix(size, sign)]
    if worth_building(size):
        candidates.insert(0, dense(size, sign))
    if not candidates:
        need = f"{windowed[0].ancillas} ancillas" if windowed else f"epsilon ≥ {MIN_EPSILON}"
        raise QbaError(
            f"no unitary method fits epsilon={epsilon} and max_ancillas={allowed}: the size's odd "
            f"part is too large for an exact method, and periodic needs {need}"
        )
    return candidates
