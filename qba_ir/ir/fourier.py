"""The Fourier transforms: of a power of two, and of any size."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.base import BaseOperation, Caption
from qba_ir.ir.blocks import Unitary
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.notation import (
    format_integer,
    format_qubits,
    unusual_order,
)
from qba_ir.ir.numbers import integer
from qba_ir.ir.register import Placement, Register, distinct_qubits, placed
from qba_ir.ir.scanner import Scanner

#: What a method's name looks like.
METHOD_NAME = r"[A-Za-z][\w-]*"


@dataclass(frozen=True, init=False)
class QFT(BaseOperation):
    """|x⟩ → Σ_y exp(2πi·multiplier·x·y/M)|y⟩/√M on an unsigned register of M values.

    Multiplier 1 is the SDKs' QFT and −1 is its inverse. Any odd multiplier is unitary.
    """

    keywords = ("qft",)

    qubits: tuple[int, ...]
    multiplier: int

    def __init__(self, qubits: Iterable[int], multiplier: int = 1) -> None:
        checked = Register(qubits).qubits
        if integer(multiplier, "a QFT's multiplier") % 2 == 0:
            raise QbaError("a QFT's multiplier must be odd")
        modulus = 1 << len(checked)
        residue = int(multiplier) % modulus
        vars(self).update(qubits=checked, multiplier=residue - modulus * (2 * residue > modulus))

    def inverse(self) -> QFT:
        return QFT(self.qubits, -self.multiplier)

    def relabel(self, placement: Placement) -> QFT:
        return QFT(placed(self.qubits, placement), self.multiplier)

    def text(self) -> str:
        plain = {1: "", -1: " inverse"}
        suffix = plain.get(self.multiplier, f" multiplier {format_integer(self.multiplier)}")
        return f"qft {format_qubits(self.qubits)}{suffix}"

    @classmethod
    def read(cls, keyword: str, scanner: Scanner, width: int) -> QFT:
        qubits = scanner.qubits(width)
        if scanner.accept("inverse"):
            return cls(qubits, -1)
        return cls(qubits, scanner.integer() if scanner.accept("multiplier") else 1)

    def caption(self) -> Caption:
        width, multiplier = len(self.qubits), self.multiplier
        detail = f"M = {1 << width}" if width < 14 else f"M = 2^{width}"
        if abs(multiplier) > 1:
            detail = f"× {multiplier}" if abs(multiplier) < 10**6 else "× odd"
        title = "QFT†" if multiplier == -1 else "QFT"
        return title, " ".join([detail, *unusual_order(self.qubits)])


@dataclass(frozen=True, init=False)
class Fourier(BaseOperation):
    """|j⟩ → Σ_k exp(sign·2πi·jk/N)|k⟩/√N for j < N = `size`, where all of `controls` are set.

    It leaves larger values alone, though a circuit for it need not. `compile` chooses that circuit
    for the target, by `method` and with at most `max_ancillas` if those are given.

    The circuit's error bound needs j < N, which `compile` proves if it can. `in_range` promises it,
    where the controls are set.
    """

    keywords = ("fourier",)
    format_version = 2

    register: tuple[int, ...]
    size: int
    sign: int
    controls: tuple[int, ...]
    method: str
    max_ancillas: int | None
    in_range: bool

    def __init__(
        self,
        register: Iterable[int],
        size: int,
        sign: int = 1,
        controls: Iterable[int] = (),
        *,
        method: str = "auto",
        max_ancillas: int | None = None,
        in_range: bool = False,
    ) -> None:
        data, switches = Register(register).qubits, distinct_qubits(controls)
        distinct_qubits(data + switches)
        size = checked_size(size)
        if len(data) < qubits_for(size):
            raise QbaError(f"this size needs {qubits_for(size)} qubit(s), not {len(data)}")
        if max_ancillas is not None:
            max_ancillas = integer(max_ancillas, "max_ancillas", 0)
        if not re.fullmatch(METHOD_NAME, str(method), re.ASCII):
            raise QbaError(f"a method's name is letters, digits and hyphens, not {method!r}")
        if integer(sign, "a transform's sign") not in (1, -1):
            raise QbaError(f"a transform's sign is 1 or -1, not {sign!r}")
        vars(self).update(register=data, size=size, sign=int(sign), controls=switches)
        vars(self).update(method=str(method), max_ancillas=max_ancillas, in_range=bool(in_range))

    @property
    def qubits(self) -> tuple[int, ...]:
        return self.register + self.controls

    @property
    def changed(self) -> tuple[int, ...]:
        return self.register

    def inverse(self) -> Fourier:
        return replace(self, sign=-self.sign)

    def relabel(self, placement: Placement) -> Fourier:
        register, controls = (tuple(placed(q, placement)) for q in (self.register, self.controls))
        return replace(self, register=register, controls=controls)

    def controlled(self, control: int) -> list[Fourier]:
        return [replace(self, controls=(*self.controls, control))]

    def text(self) -> str:
        words = ["fourier", format_qubits(self.register), "size", format_integer(self.size)]
        if self.sign < 0:
            words += ["inverse"]
        if self.controls:
            words += ["controls", format_qubits(self.controls)]
        if self.method != "auto":
            words += ["method", self.method]
        if self.max_ancillas is not None:
            words += ["ancillas", format_integer(self.max_ancillas)]
        return " ".join(words + ["in-range"] * self.in_range)

    @classmethod
    def read(cls, keyword: str, scanner: Scanner, width: int) -> Fourier:
        register = scanner.qubits(width)
        scanner.expect("size")
        return cls(
            register,
            scanner.integer(),
            -1 if scanner.accept("inverse") else 1,
            scanner.qubits(width) if scanner.accept("controls") else (),
            method=scanner.word("a method") if scanner.accept("method") else "auto",
            max_ancillas=scanner.integer() if scanner.accept("ancillas") else None,
            in_range=scanner.accept("in-range"),
        )

    def caption(self) -> Caption:
        size = f"N = {self.size}" if self.size < 10**9 else f"{self.size.bit_length()}-bit N"
        title = "Fourier" if self.sign > 0 else "Fourier†"
        return title, " ".join([size, *unusual_order(self.register)])


def checked_size(value: object) -> int:
    size = integer(value, "the size N", 1)
    limits.check("bits in the size N", (size - 1).bit_length(), limits.SIZE_BITS)
    return size


def fourier_matrix(qubits: Iterable[int], size: int, sign: int) -> Unitary:
    exponents = np.outer(np.arange(size), np.arange(size)) % size
    return Unitary(qubits, np.exp(sign * 2j * np.pi * exponents / size) / np.sqrt(size))
