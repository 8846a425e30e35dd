"""A program's claim to be a Fourier transform."""

import re
from collections.abc import Iterable
from dataclasses import InitVar, dataclass, field

from qba_ir.errors import QbaError
from qba_ir.ir.fourier import METHOD_NAME
from qba_ir.ir.numbers import integer, tolerance

DEFAULT_EPSILON = 1e-10


@dataclass(frozen=True)
class Transform:
    """A program's claim to be the Fourier transform exp(sign·2πi·jk/N)/√N, built by `method`.

    Attributes:
        method: On a grid whose axes differ, the method of each, joined by commas.
        axes: The axes of a grid that are transformed, in order. None is all of them.
        rivals: Ignored.
        epsilon: The error that was allowed, if not 1e-10, for another target to spend the rest of.
        is_named: Whether the user named one of several methods, so that a device must keep it.
    """

    sign: int
    method: str
    axes: tuple[int, ...] | None = None
    rivals: InitVar[object] = None
    epsilon: float | None = field(default=None, compare=False, repr=False)
    is_named: bool = field(default=False, compare=False, repr=False)

    def __post_init__(self, rivals: object) -> None:
        if self.sign not in (1, -1):
            raise QbaError(f"a transform's sign is 1 or -1, not {self.sign!r}")
        if not re.fullmatch(f"{METHOD_NAME}(,{METHOD_NAME})*", str(self.method), re.ASCII):
            raise QbaError(f"a method's name is letters, digits and hyphens, not {self.method!r}")
        if self.epsilon is not None:
            object.__setattr__(self, "epsilon", tolerance(self.epsilon, "epsilon"))
        if self.axes is not None:
            if not isinstance(self.axes, Iterable):
                raise QbaError(f"expected a sequence of axes, not {type(self.axes).__name__}")
            axes = tuple(integer(axis, "an axis", 0) for axis in self.axes)
            if not axes or list(axes) != sorted(set(axes)):
                raise QbaError(f"a transform's axes must be one or more, in rising order: {axes}")
            object.__setattr__(self, "axes", axes)

    @property
    def allowed_error(self) -> float:
        return DEFAULT_EPSILON if self.epsilon is None else self.epsilon

    @property
    def options(self) -> tuple[str, ...]:
        """What was asked of the transform, where that is not the default, as the text has it."""
        epsilon = [f"epsilon {self.epsilon!r}"] * (self.allowed_error != DEFAULT_EPSILON)
        return (*epsilon, *["named"] * self.is_named)
