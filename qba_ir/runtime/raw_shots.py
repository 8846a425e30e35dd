"""Reading shots in the forms that the SDKs give them, without importing an SDK."""

import re
import sys
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qba_ir.errors import QbaError
from qba_ir.ir.numbers import integer
from qba_ir.runtime.shots import count_rows, row_values

#: The classical register, or measurement key, of a lowered circuit.
KEY = "c"
#: The entry of a Qiskit circuit's metadata that says which program wrote each register.
SIGNATURES = "qba_ir"

_Bits = NDArray[Any]


def count_outcomes(
    raw: Any, width: int, key: str | None = None, signature: str | None = None
) -> Counter[int]:
    """How often each outcome occurred, as an integer whose lowest bit is bit 0.

    Args:
        raw: An SDK's result, counts by outcome, or a row of bits for each shot.
        width: The bits that a shot must have.
        key: The register to read, in a result that has several.
        signature: That of the expected program, for results that carry one.
    """
    shots = _shots(raw, key, signature)
    if not isinstance(shots, Mapping):
        return Counter(count_rows(_table(shots, width)))
    _warn_of_reversed_bits(shots, width)
    outcomes: Counter[int] = Counter()
    for outcome, times in shots.items():
        outcomes[_outcome(outcome, width)] += integer(times, "a count", 0)
    return +outcomes


def list_outcomes(
    raw: Any, width: int, key: str | None = None, signature: str | None = None
) -> list[int]:
    """The outcome of each shot, in order. The arguments are those of `count_outcomes`."""
    shots = _shots(raw, key, signature)
    if isinstance(shots, Mapping):
        raise QbaError(
            "these are totals, not single shots: pass a sampler's result, or run a Qiskit "
            "backend with memory=True"
        )
    return row_values(_table(shots, width))


def _shots(raw: Any, key: str | None, signature: str | None) -> Any:
    """The counts or the rows of one register, out of whatever wraps them."""
    if _is(raw, "qiskit", "PrimitiveResult"):
        raw = _only(raw)
    elif isinstance(raw, tuple | list) and len(raw) == 1 and _is_result(raw[0]):
        return _shots(raw[0], key, signature)

    if _is(raw, "qiskit", "PubResult"):
        _check_signature(raw.metadata.get("circuit_metadata"), key, signature)
        raw = raw.data
    if _is(raw, "qiskit", "DataBin"):
        return _register({name: _unpacked(bits) for name, bits in raw.items()}, key)
    if _is(raw, "qiskit", "BitArray"):
        return _unpacked(raw)
    if _is(raw, "qiskit", "Result"):
        _check_signature(_only(raw.results).header.get("metadata"), key, signature)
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


def _check_signature(metadata: Any, key: str | None, expected: str | None) -> None:
    found = (metadata or {}).get(SIGNATURES, {})
    if key is None:
        key = next(iter(found)) if len(found) == 1 else KEY
    if expected and found.get(key, expected) != expected:
        raise QbaError(f"the register {key!r} holds the results of another program")


def _register(registers: Mapping[str, _Bits], key: str | None) -> _Bits:
    """The bits under `key`, which a dynamic circuit spreads over `key_0`, `key_1`, …"""
    name = KEY if key is None else str(key)
    if name in registers:
        return registers[name]
    # Cirq's OpenQASM importer adds the index within the register.
    found = (re.fullmatch(rf"{re.escape(name)}_(\d+)(_0)?", str(other)) for other in registers)
    if parts := sorted((int(match[1]), match[0]) for match in found if match):
        return np.hstack([registers[part] for _, part in parts])
    if key is None and len(registers) == 1:
        return next(iter(registers.values()))
    known = ", ".join(map(str, registers)) or "none"
    raise QbaError(f"the result has no register {name!r}; choose with key= (it has {known})")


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


def _outcome(outcome: Any, width: int) -> int:
    if isinstance(outcome, str):
        if re.fullmatch(f"[01]{{{width}}}", digits := outcome.replace(" ", "")):
            return int(digits, 2)
    elif not integer(outcome, "an outcome", 0) >> width:
        return int(outcome)
    raise QbaError(f"{outcome!r} is not an outcome of {width} bit(s); is this the right job?")


def _table(shots: Any, width: int) -> _Bits:
    try:
        bits = np.asarray(shots)
    except ValueError:
        raise QbaError(f"every shot must be a row of {width} bit(s)") from None
    if bits.ndim == 1 and bits.dtype.kind == "U":
        values = [_outcome(str(string), width) for string in bits]
        return np.array([[value >> bit & 1 for bit in range(width)] for value in values])
    if bits.ndim == 1 and width == 1:
        bits = bits[:, None]
    if bits.ndim != 2 or not ((bits == 0) | (bits == 1)).all():
        raise QbaError(
            f"expected an SDK's result, counts, or a row of {width} bit(s) for every shot"
        )
    if bits.shape[1] != width:
        raise QbaError(
            f"each shot has {bits.shape[1]} bit(s), but this program gives a row of {width} "
            "bit(s); is this the right job?"
        )
    return bits


def _warn_of_reversed_bits(counts: Mapping[Any, Any], width: int) -> None:
    """Cirq's and PennyLane's own totals have bit 0 highest, and only their types hint at it."""
    kinds = set(map(type, counts)) if width > 1 else set()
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
