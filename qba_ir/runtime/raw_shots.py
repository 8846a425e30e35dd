"""Reading shots in the forms that the SDKs give them, without importing an SDK."""

import math
import re
import sys
import warnings
import zlib
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qba_ir.errors import QbaError
from qba_ir.ir.numbers import integer
from qba_ir.runtime.shots import count_rows, row_values

#: The classical register, or measurement key, into which `measure=True` measures every qubit.
KEY = "c"
#: The register of the bits that a program measures for its own use, and that no decoder reads.
SCRATCH_KEY = "m"

_Bits = NDArray[Any]
_SIGNED = re.compile("k[0-9a-f]{6}x*")


def signed_key(description: object) -> str:
    """A register's name that tells one measured program from another.

    A name survives composing, transpiling and OpenQASM in every SDK, where metadata does not.
    """
    return f"k{zlib.crc32(repr(description).encode()) >> 8:06x}"


def count_outcomes(raw: Any, width: int | None = None, key: str | None = None) -> Counter[int]:
    """How often each outcome occurred, as an integer whose lowest bit is bit 0.

    Args:
        raw: An SDK's result, counts by outcome, or a row of bits for each shot.
        width: The bits that a shot must have, if that is known.
        key: The register to read, in a result that has several.
    """
    shots = _shots(raw, key)
    if not isinstance(shots, Mapping):
        return Counter(count_rows(_table(shots, width)))
    _warn_of_reversed_bits(shots, width)
    outcomes: Counter[int] = Counter()
    for outcome, times in shots.items():
        outcomes[_outcome(outcome, width)] += integer(times, "a count", 0)
    return +outcomes


def list_outcomes(raw: Any, width: int | None = None, key: str | None = None) -> list[int]:
    """The outcome of each shot, in order. The arguments are those of `count_outcomes`."""
    shots = _shots(raw, key)
    if isinstance(shots, Mapping):
        raise QbaError(
            "these are totals, not single shots: pass a sampler's result, or run a Qiskit "
            "backend with memory=True"
        )
    return row_values(_table(shots, width))


def _shots(raw: Any, key: str | None) -> Any:
    """The counts or the rows of one register, out of whatever wraps them."""
    if _is(raw, "qiskit", "PrimitiveResult"):
        raw = _only(raw)
    elif isinstance(raw, tuple | list) and len(raw) == 1 and _is_result(raw[0]):
        return _shots(raw[0], key)

    if _is(raw, "qiskit", "PubResult"):
        raw = raw.data
    if _is(raw, "qiskit", "DataBin"):
        return _register({name: _unpacked(bits) for name, bits in raw.items()}, key)
    if _is(raw, "qiskit", "BitArray"):
        return _unpacked(raw)
    if _is(raw, "qiskit", "Result"):
        _only(raw.results)
        if "counts" not in raw.data():
            raise QbaError("the result holds no shots; was the circuit measured?")
        if "memory" in raw.data():
            return _register(_split(raw.get_memory(), raw.get_counts().creg_sizes), key)
        raw = raw.get_counts()
    if _is(raw, "qiskit", "Counts") and raw.creg_sizes:
        totals: Counter[str] = Counter()
        for row, times in zip(
            _register(_split(raw, raw.creg_sizes), key), raw.values(), strict=True
        ):
            totals["".join(map(str, row[::-1]))] += times
        return totals
    if _is(raw, "cirq", "Result"):
        # A key that was measured again holds its last value, as a classical bit does.
        return _register({name: bits[:, -1] for name, bits in raw.records.items()}, key)
    if isinstance(raw, Mapping) and raw and all(map(_is_table, raw.values())):
        return _register(raw, key)
    return raw


def _is(value: object, package: str, name: str) -> bool:
    return any(
        kind.__name__ == name and kind.__module__.partition(".")[0] == package
        for kind in type(value).__mro__
    )


def _is_table(value: object) -> bool:
    return getattr(value, "ndim", 0) == 2


def _is_result(value: object) -> bool:
    """Whether a list holds the result of one circuit, and not one shot."""
    return _is_table(value) or isinstance(value, Mapping) or _is(value, "cirq", "Result")


def _only(results: Any) -> Any:
    if len(results) != 1:
        raise QbaError(f"these are the results of {len(results)} circuits; decode one at a time")
    return results[0]


def _register(registers: Mapping[str, _Bits], key: str | None) -> _Bits:
    """The bits under `key`. A name that we chose may have been replaced by the user's own."""
    names = sorted({re.sub(r"(_\d+)+$", "", str(name)) for name in registers})
    wanted = [str(key or KEY)]
    if key in (None, KEY) or _SIGNED.fullmatch(str(key)):
        others = [name for name in names if name != SCRATCH_KEY] or names
        if key is None or not any(map(_SIGNED.fullmatch, others)):
            wanted += [KEY, *(others if len(others) == 1 else ())]
    for name in wanted:
        if (bits := _gathered(registers, name)) is not None:
            return bits
    if any(map(_SIGNED.fullmatch, names)) and (key == KEY or _SIGNED.fullmatch(str(key))):
        raise QbaError(
            f"these are the results of another program: this one writes the register {key!r}, "
            f"and they have {', '.join(names)}"
        )
    known = ", ".join(names) or "none"
    raise QbaError(f"the result has no register {wanted[0]!r}; choose with key= (it has {known})")


def _gathered(registers: Mapping[str, _Bits], name: str) -> _Bits | None:
    """A register, which a dynamic circuit spreads over `name_0`, `name_1`, …"""
    if name in registers:
        return registers[name]
    # Cirq's OpenQASM importer adds the index within the register.
    found = (re.fullmatch(rf"{re.escape(name)}_(\d{{1,7}})(_0)?", str(key)) for key in registers)
    if not (parts := {int(match[1]): registers[match[0]] for match in found if match}):
        return None
    unwritten = np.zeros_like(parts[max(parts)][:, :1])
    return np.hstack([parts.get(bit, unwritten) for bit in range(max(parts) + 1)])


def _unpacked(bits: Any) -> _Bits:
    """The rows of a Qiskit `BitArray`."""
    if bits.size != 1:
        raise QbaError(f"these are the results of {bits.size} circuits; decode one at a time")
    packed = bits.array.reshape(bits.num_shots, -1)
    return np.unpackbits(packed, axis=1)[:, ::-1][:, : bits.num_bits]


def _split(strings: Iterable[str], sizes: Iterable[tuple[str, int]]) -> dict[str, _Bits]:
    """Qiskit's strings of several registers, as the rows of each."""
    digits = [np.frombuffer(string.replace(" ", "").encode(), np.uint8) for string in strings]
    bits, registers = np.array(digits)[:, ::-1] - ord("0"), {}
    for name, size in sizes:
        registers[name], bits = bits[:, :size], bits[:, size:]
    return registers


def _outcome(outcome: Any, width: int | None) -> int:
    if isinstance(outcome, str):
        digits = outcome.replace(" ", "")
        if re.fullmatch("[01]+", digits) and width in (None, len(digits)):
            return int(digits, 2)
    elif integer(outcome, "an outcome", 0).bit_length() <= (width or math.inf):
        return int(outcome)
    raise QbaError(f"{outcome!r} is not an outcome of {width} bit(s); is this the right job?")


def _table(shots: Any, width: int | None) -> _Bits:
    try:
        bits = np.asarray(shots)
    except ValueError:
        raise QbaError(f"every shot must be a row of {width} bit(s)") from None
    if bits.ndim == 1 and bits.dtype.kind == "U" and width:
        values = [_outcome(str(string), width) for string in bits]
        return np.array([[value >> bit & 1 for bit in range(width)] for value in values])
    if bits.ndim == 1 and width == 1:
        bits = bits[:, None]
    if bits.ndim != 2 or not ((bits == 0) | (bits == 1)).all():
        raise QbaError(
            f"expected an SDK's result, counts, or a row of {width} bit(s) for every shot"
        )
    if width not in (None, bits.shape[1]):
        raise QbaError(
            f"each shot has {bits.shape[1]} bit(s), but this program gives a row of {width} "
            "bit(s); is this the right job?"
        )
    return bits


def _warn_of_reversed_bits(counts: Mapping[Any, Any], width: int | None) -> None:
    """Cirq's and PennyLane's own totals have bit 0 highest, and only their types hint at it."""
    kinds = set(map(type, counts)) if width != 1 else set()
    if type(counts) is Counter and kinds == {int} and "cirq" in sys.modules:
        source, instead, plain = "Cirq's histogram", "the result itself", "dict(counts)"
    elif kinds == {np.str_} and "pennylane" in sys.modules:
        source, instead, plain = "PennyLane's counts", "the samples", "keys of type str"
    else:
        return
    warnings.warn(
        f"outcomes are read with bit 0 lowest, but these look like {source}, where it is highest: "
        f"decode {instead}. If the order is right, pass {plain}.",
        stacklevel=4,
    )
