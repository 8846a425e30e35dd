"""Every method of making a transform. To add one, write its module and give it a record here."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Program, Transform
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.target import target_named
from qba_ir.methods.arithmetic import arithmetic, measured_arithmetic
from qba_ir.methods.bluestein import bluestein
from qba_ir.methods.bluestein_tuned import bluestein_tuned
from qba_ir.methods.chirp import factor_twos
from qba_ir.methods.dense import dense
from qba_ir.methods.measured.forms import certain, cooley_tukey, heralded, padded
from qba_ir.methods.measured.offsets import dithered, interpolated
from qba_ir.methods.measured.windowed import windowed
from qba_ir.methods.mixed_radix import mixed_radix
from qba_ir.methods.periodic import periodic
from qba_ir.methods.radix2 import radix2
from qba_ir.synthesis.dense.cost import predict_dense_cx
from qba_ir.synthesis.truncation import with_budget

#: The constructions of a size and a sign, within an error.
Build = Callable[[int, int, float], Sequence[Program]]
# Past this size, adders take fewer T gates than the windows that are made for CX.
_WINDOWS_WIN_UP_TO = 64
_LARGEST_BLOCK = 1 << limits.UNITARY_QUBITS


@dataclass(frozen=True)
class Request:
    """What is asked of the transform of one axis.

    Attributes:
        controls: How many it will be under. What is built has none yet.
        may_reject: Whether "auto" may choose a measured form that rejects shots.
    """

    size: int
    sign: int
    epsilon: float
    method: str = "auto"
    target: str = "cx"
    controls: int = 0
    max_ancillas: int | None = None
    measured: bool = False
    dynamic: bool = False
    may_reject: bool = True

    @property
    def odd(self) -> int:
        """The odd part of the size."""
        return factor_twos(self.size)[1]

    @property
    def counts_t(self) -> bool:
        return target_named(self.target).counts_t


@dataclass(frozen=True)
class Method:
    """One way to make a transform.

    Attributes:
        build: Raises a `QbaError` that says why, where the method does not apply.
        suits: Whether "auto" should try it.
        least_cx: For a method that is slow to build, the CX that it cannot do without.
    """

    name: str
    build: Build
    suits: Callable[[Request], bool] = lambda _: False
    least_cx: Callable[[int], int] = lambda _: 0


def _exact(build: Callable[[int, int], Program]) -> Build:
    return lambda size, sign, _: [build(size, sign)]


def _one(build: Callable[[int, int, float], Program]) -> Build:
    return lambda size, sign, epsilon: [build(size, sign, epsilon)]


def _or_radix2(name: str, build: Build) -> Build:
    """A measured method that has nothing to add to the QFT of a power of two."""

    def built(size: int, sign: int, epsilon: float) -> Sequence[Program]:
        if size.bit_count() > 1:
            return build(size, sign, epsilon)
        return [replace(radix2(size, sign), transform=Transform(sign, name)).measured()]

    return built


def block_cx(points: int) -> int:
    return predict_dense_cx(qubits_for(points), points) if points <= _LARGEST_BLOCK else 0


def _table_cx(size: int) -> int:
    return 1 << qubits_for(2 * size - 1) - 1


def _is_small(request: Request) -> bool:
    is_worth_trying = request.odd == request.size or not (request.counts_t or request.measured)
    return request.odd > 1 and request.size <= _LARGEST_BLOCK and is_worth_trying


def _suits_a_window(request: Request) -> bool:
    return request.odd > 1 and (not request.counts_t or request.size <= _WINDOWS_WIN_UP_TO)


_RADIX2 = Method("radix2", _exact(radix2), lambda request: request.odd == 1)
_DENSE = Method("dense", _exact(dense), _is_small, block_cx)
_MIXED_RADIX = Method(
    "mixed-radix",
    lambda size, sign, _: mixed_radix(size, sign),
    lambda request: 1 < request.odd < min(request.size, _LARGEST_BLOCK),
    lambda size: block_cx(factor_twos(size)[1]),
)
_ARITHMETIC = Method("arithmetic", _one(arithmetic), lambda r: r.odd > 1 and r.counts_t)

#: Of two that cost the same, the earlier is chosen.
UNITARY_METHODS = (
    _RADIX2,
    _DENSE,
    _MIXED_RADIX,
    Method(
        "periodic",
        lambda size, sign, epsilon: [with_budget(periodic(size, sign, epsilon), epsilon)],
        # In T gates it loses to adders, but it needs far fewer qubits.
        lambda r: r.odd > 1 and (not r.counts_t or r.max_ancillas is not None),
    ),
    Method("bluestein", _exact(bluestein), least_cx=_table_cx),
    Method("bluestein-tuned", _exact(bluestein_tuned), least_cx=_table_cx),
    _ARITHMETIC,
)
MEASURED_METHODS = (
    replace(_RADIX2, build=_exact(lambda size, sign: radix2(size, sign).measured())),
    replace(_DENSE, build=_exact(lambda size, sign: dense(size, sign).measured())),
    replace(_MIXED_RADIX, build=_or_radix2("mixed-radix", _exact(cooley_tukey))),
    Method(
        "heralded",
        _or_radix2("heralded", partial(windowed, heralded)),
        lambda request: _suits_a_window(request) and request.may_reject,
    ),
    Method("certain", _or_radix2("certain", partial(windowed, certain)), _suits_a_window),
    Method("interpolated", _one(interpolated)),
    Method("dithered", _one(dithered)),
    Method("padded", _exact(padded)),
    replace(_ARITHMETIC, build=_one(measured_arithmetic)),
)


def method_names(measured: bool = False) -> tuple[str, ...]:
    return ("auto", *(method.name for method in (UNITARY_METHODS, MEASURED_METHODS)[measured]))


def methods_for(request: Request) -> list[Method]:
    """The one that is named, or those that "auto" chooses among."""
    methods = MEASURED_METHODS if request.measured else UNITARY_METHODS
    if request.method == "auto":
        return [method for method in methods if method.suits(request)]
    if request.method not in method_names(request.measured):
        kind, names = "measured " * request.measured, ", ".join(method_names(request.measured))
        raise QbaError(f"unknown {kind}method {request.method!r}; choose from {names}")
    return [method for method in methods if method.name == request.method]
