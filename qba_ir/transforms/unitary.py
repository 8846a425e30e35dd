"""`dft` and `qft`: the unitary transform of a size or a shape."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from qba_ir.errors import QbaError
from qba_ir.ir import Fourier, PhasePoly, Program, Register, Transform
from qba_ir.ir.claim import DEFAULT_EPSILON
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.numbers import integer, tolerance
from qba_ir.methods.records import Request, methods_for
from qba_ir.transforms.building import built
from qba_ir.transforms.grid import Axes, Size, along_axes


def dft(
    size: Size,
    method: str = "auto",
    *,
    axes: Axes = None,
    epsilon: float = DEFAULT_EPSILON,
    max_ancillas: int | None = None,
    controlled: bool = False,
    target: str = "cx",
    defer: bool = False,
    centered: bool = False,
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
        defer: Return a `Fourier` operation for each axis, and leave the method to `compile`.
        centered: Count j and k from N // 2, as in `fftshift(fft(ifftshift(x)))`.
    """
    request = checked_request(-1, method, epsilon, max_ancillas, controlled, target)
    return _transform(request, size, axes, defer, centered)


def qft(
    size: Size,
    method: str = "auto",
    *,
    axes: Axes = None,
    epsilon: float = DEFAULT_EPSILON,
    max_ancillas: int | None = None,
    controlled: bool = False,
    target: str = "cx",
    defer: bool = False,
    centered: bool = False,
) -> Program:
    """`dft` with the sign of every SDK's QFT and of `numpy.fft.ifft`: exp(+2πi·jk/N)."""
    request = checked_request(1, method, epsilon, max_ancillas, controlled, target)
    return _transform(request, size, axes, defer, centered)


def checked_request(
    sign: int, method: str, epsilon: float, max_ancillas: int | None, controlled: bool, target: str
) -> Request:
    if not isinstance(method, str):
        raise QbaError(f"the method is a name, not {method!r}; pass axes= and epsilon= by keyword")
    allowed = None if max_ancillas is None else integer(max_ancillas, "max_ancillas", 0)
    return Request(
        1, sign, tolerance(epsilon, "epsilon"), method, target, bool(controlled), allowed
    )


def _transform(request: Request, size: Size, axes: Axes, defer: bool, centered: bool) -> Program:
    program = _deferred(request, size, axes) if defer else built(request, size, axes)
    if centered:
        program = _centered(program)
    return program.controlled() if request.controls else program


def _deferred(request: Request, size: Size, axes: Axes) -> Program:
    def axis(length: int, _: float) -> Program:
        qubits = range(qubits_for(length))
        options: dict[str, Any] = {"method": request.method, "max_ancillas": request.max_ancillas}
        claim = Transform(request.sign, request.method)
        operation = Fourier(qubits, length, request.sign, **options)
        return Program([operation], len(qubits), size=length, transform=claim)

    program = along_axes(size, axes, 0.0, axis)
    assert program.transform is not None
    claim = replace(program.transform, epsilon=request.epsilon)
    return with_deferred_budget(replace(program, transform=claim), request)


def with_deferred_budget(program: Program, request: Request) -> Program:
    """`program`, whose `Fourier` operations are still to be opened, for the target and epsilon."""
    if any(method.name.startswith("bluestein") for method in methods_for(request)):
        raise QbaError(f"{request.method} postselects, so a Fourier operation cannot use it")
    # The default is one budget for a whole algorithm, so it must not add up over its parts.
    budget = 0.0 if request.epsilon == DEFAULT_EPSILON else request.epsilon
    return replace(program, error_bound=budget, error_budget=budget, target=request.target)


def _centered(program: Program) -> Program:
    """e((j − h)·(k − h)/N) is the transform between two linear phases."""
    claim = program.transform
    assert claim is not None
    before, after = [], []
    for axis in map(program.axes.__getitem__, claim.axes or range(len(program.axes))):
        half = axis.bound // 2
        before.append(
            PhasePoly.term(Fraction(-claim.sign * half, axis.bound), Register(axis.qubits))
        )
        after += [before[-1], PhasePoly.term(Fraction(claim.sign * half**2, axis.bound))]
    operations = (PhasePoly.sum(before), *program, PhasePoly.sum(after))
    return replace(program, operations=operations, transform=None, outputs=program.declared_outputs)
