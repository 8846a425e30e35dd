"""Reading shots in the forms that the SDKs give them, without importing an SDK."""

import math
import re
import sys
import warnings
import zlib
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qba_ir import limits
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
    shots = _shots(raw, width, key)
    if not isinstance(shots, Mapping):
        return Counter(count_rows(_table(shots, width)))
    _warn_of_reversed_bits(shots, width)
    outcomes: Counter[int] = Counter()
    is_decimal = _is_decimal(shots)
    for outcome, times in shots.items():
        outcomes[_outcome(int(outcome) if is_decimal else outcome, width)] += integer(
            times, "a count", 0
        )
    return +outcomes


def list_outcomes(raw: Any, width: int | None = None, key: str | None = None) -> list[int]:
    """The outcome of each shot, in order. The arguments are those of `count_outcomes`."""
    shots = _shots(raw, width, key)
    if isinstance(shots, Mapping):
        raise QbaError(
            "these are totals, not single shots: pass a sampler's result, or run a Qiskit "
            "backend with memory=True"
        )
    return row_values(_table(shots, width))


def split_runs(raw: Any, sweep: Mapping[str, Sequence[float]]) -> dict[int, Any]:
    """The result of each run of a sweep by its index, in the order given. No sweep is one run.

    Cirq's results say which values they had. Any others must be in the order of the sweep.
    """
    if not sweep:
        return {0: raw}
    values, runs = list(zip(*sweep.values(), strict=True)), _runs(raw)
    if len(runs) != len(values):
        raise QbaError(
            f"expected the results of {len(values)} runs, one for each value in `decoder.sweep`, "
            f"not of {len(runs)}"
        )
    if not all(_is(run, "cirq", "Result") and run.params for run in runs):
        return dict(enumerate(runs))
    places = {tuple(np.round(value, 9)): index for index, value in enumerate(values)}
    named = ({str(name): value for name, value in run.params.param_dict.items()} for run in runs)
    given = (tuple(np.round([float(own.get(name, -1)) for name in sweep], 9)) for own in named)
    found = {places.get(value, -1): run for value, run in zip(given, runs, strict=True)}
    if -1 in found or len(found) < len(values):
        raise QbaError("these runs did not have the values in `decoder.sweep`, each once")
    return found


def _runs(raw: Any) -> list[Any]:
    if _is(raw, "qiskit", "Result"):
        raw = raw.results
    elif _is(raw, "qiskit", "PubResult"):
        raw = raw.data
    elif isinstance(raw, Mapping) and isinstance(raw.get("results"), list):
        raw = raw["results"]
    if _is(raw, "qiskit", "DataBin"):
        return [{name: bits[at] for name, bits in raw.items()} for at in _along(raw.shape)]
    if _is(raw, "qiskit", "BitArray"):
        return [raw[at] for at in _along(raw.shape)]
    if _is(raw, "qiskit", "PrimitiveResult") or isinstance(raw, list | tuple):
        return _runs(raw[0]) if len(raw) == 1 else list(raw)
    return list(raw) if isinstance(raw, np.ndarray) and raw.ndim == 3 else [raw]


def _along(shape: tuple[int, ...]) -> list[tuple[int, ...]]:
    """The places in an array of runs, which may vary along one axis only."""
    if sum(length > 1 for length in shape) > 1:
        raise QbaError(f"these runs have the shape {shape}; decode one sweep at a time")
    return list(np.ndindex(shape))


def _shots(raw: Any, width: int | None, key: str | None) -> Any:
    """The counts or the rows of one register, out of whatever wraps them."""
    if _is(raw, "qiskit", "PrimitiveResult"):
        raw = _only(raw)
    elif isinstance(raw, tuple | list) and len(raw) == 1 and _is_result(raw[0]):
        return _shots(raw[0], width, key)

    if _is(raw, "qiskit", "PubResult"):
        raw = raw.data
    elif _is(raw, "qiskit", "Result") or _is(raw, "qiskit", "ExperimentResult"):
        raw = raw.to_dict()
    elif _is(raw, "qiskit", "Counts") and raw.creg_sizes:
        raw = {"header": vars(raw), "data": {"counts": raw}}
    elif _is(raw, "cirq", "Result"):
        raw = raw.records

    if _is(raw, "qiskit", "BitArray"):
        return _records(raw, width)[:, 0]
    if _is(raw, "qiskit", "DataBin"):
        return _register(dict(raw.items()), width, key)
    if _is(raw, "pandas", "DataFrame") and list(raw) != list(range(raw.shape[1])):
        if not raw.index.is_unique:
            raise QbaError(
                "this table holds several runs, as of a sweep; decode one at a time, or pool them "
                "with reset_index()"
            )
        return _register({str(name): raw[name] for name in raw}, width, key)
    if isinstance(raw, Mapping):
        if raw and all(map(_is_register, raw.values())):
            return _register(raw, width, key)
        if raw.keys() & {"results", "data", "counts", "memory"}:
            return _experiment(raw, width, key)
    return raw


def _is(value: object, package: str, name: str) -> bool:
    return any(
        kind.__name__ == name and kind.__module__.partition(".")[0] == package
        for kind in type(value).__mro__
    )


def _is_register(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and isinstance(value[0], list)
    return getattr(value, "ndim", 0) >= 2 or _is(value, "qiskit", "BitArray")


def _is_result(value: object) -> bool:
    """Whether a list holds the result of one circuit, and not one shot."""
    return _is_register(value) or isinstance(value, Mapping) or _is(value, "cirq", "Result")


def _only(results: Any) -> Any:
    if len(results) != 1:
        raise QbaError(f"these are the results of {len(results)} circuits; decode one at a time")
    return results[0]


def _experiment(saved: Mapping[str, Any], width: int | None, key: str | None) -> Any:
    """The shots in a Qiskit backend's result, or a part of it, in the form of `to_dict`."""
    try:
        saved = _only(saved.get("results", [saved]))
        data, header = saved.get("data", saved), saved.get("header") or {}
        shots = data.get("memory") or data.get("counts")
        sizes = {name: integer(size, "a size", 0) for name, size in header.get("creg_sizes") or ()}
        values = [_outcome(outcome, None) for outcome in shots or ()]
    except QbaError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError):
        raise QbaError("this is not a Qiskit result as `to_dict` gives it") from None
    if not values:
        raise QbaError("the result holds no shots; was the circuit measured, and did the job end?")
    if not sizes:
        return shots
    # The header gives the registers' sizes but not their places, so they must tile the bits.
    total = sum(sizes.values())
    limits.check("classical bits", total, limits.BITS)
    slots = header.get("memory_slots") or total
    if slots != total or max(values) >> total:
        raise QbaError(
            f"the circuit has {slots} classical bit(s) and its registers have {total}, so this "
            "result does not say where a register lies: put every Clbit in exactly one register, "
            "or run the circuit with a sampler"
        )
    bits, registers = _rows(values, total), {}
    for name, size in sizes.items():
        registers[name], bits = bits[:, :size], bits[:, size:]
    rows = _table(_register(registers, width, key), width)
    if not isinstance(shots, Mapping):
        return rows
    totals: dict[int, int] = {}
    for value, times in zip(row_values(rows), shots.values(), strict=True):
        totals[value] = totals.get(value, 0) + integer(times, "a count", 0)
    return totals


def _register(registers: Mapping[str, Any], width: int | None, key: str | None) -> _Bits:
    """The rows under `key`. A name that we chose may have been replaced by the user's own."""
    registers = {str(name): bits for name, bits in registers.items()}
    names = sorted({re.sub(r"^.*:|(_\d+)+$", "", name) for name in registers})
    wanted = [str(key or KEY)]
    if key in (None, KEY) or _SIGNED.fullmatch(str(key)):
        others = [name for name in names if name != SCRATCH_KEY] or names
        if key is None or not any(map(_SIGNED.fullmatch, others)):
            wanted += [KEY, *(others if len(others) == 1 else ())]
    for name in wanted:
        if repeats := _repeats(registers, name, width):
            return _joined(repeats, 1).reshape(-1, repeats[0].shape[2])
    if any(map(_SIGNED.fullmatch, names)) and (key == KEY or _SIGNED.fullmatch(str(key))):
        raise QbaError(
            f"these are the results of another program: this one writes the register {key!r}, "
            f"and they have {', '.join(names)}"
        )
    known = ", ".join(names) or "none"
    raise QbaError(f"the result has no register {wanted[0]!r}; choose with key= (it has {known})")


def _repeats(registers: Mapping[str, Any], name: str, width: int | None) -> list[_Bits]:
    """The records of a register under each of Cirq's repetition ids: `0:name`, `1:name`, …

    A dynamic circuit spreads a register over `name_0`, `name_1`, …, to which Cirq's OpenQASM
    importer may add `_0`.
    """
    pattern = re.compile(rf"(.*:|){re.escape(name)}(?:_(\d{{1,7}})(?:_0)?)?")
    paths: dict[str, dict[int | None, Any]] = {}
    for match in filter(None, map(pattern.fullmatch, registers)):
        paths.setdefault(match[1], {})[int(match[2]) if match[2] else None] = registers[match[0]]
    numbered = [path for path in paths if re.fullmatch(r"(\d{1,9}[:-])*", path)]
    if len(paths) > 1 and not numbered:
        choices = ", ".join(path + name for path in paths)
        raise QbaError(f"the result has several such registers; choose with key= from {choices}")
    numbered.sort(key=lambda path: [int(number) for number in re.findall(r"\d+", path)])
    return [_gathered(paths[path], width) for path in numbered or paths]


def _gathered(parts: Mapping[Any, Any], width: int | None) -> _Bits:
    """One register's records, from the whole of it under None or from each bit under its index."""
    if None in parts:
        return _records(parts[None], width)
    bits = {index: _records(part, 1) for index, part in parts.items()}
    if any(bit.shape[2] != 1 for bit in bits.values()):
        raise QbaError("a numbered key holds several bits; give its whole name as key=")
    unwritten = np.zeros_like(bits[max(bits)])
    return _joined([bits.get(index, unwritten) for index in range(max(bits) + 1)], 2)


def _joined(records: list[_Bits], axis: int) -> _Bits:
    try:
        return np.concatenate(records, axis)
    except ValueError:
        raise QbaError("the parts of the register were not measured equally often") from None


def _records(register: Any, width: int | None) -> _Bits:
    """A register's bits by shot, by each time that the shot measured it, and by position."""
    if _is(register, "qiskit", "BitArray"):
        _only(range(register.size))
        packed = register.array.reshape(register.num_shots, 1, -1)
        return np.unpackbits(packed, axis=2)[..., ::-1][..., : register.num_bits]
    if _is(register, "pandas", "Series"):
        if width is None:
            raise QbaError("Cirq's table does not say how wide a key is; pass the result itself")
        # Cirq packs a key with its first bit highest.
        values = [_outcome(integer(value, "an outcome", 0), width) for value in register.tolist()]
        return _rows(values, width)[:, None, ::-1]
    bits = _array(register, width)
    if bits.ndim not in (2, 3) or not bits.shape[-1]:
        raise QbaError(f"every shot must be a row of {width} bit(s)")
    return bits[:, None] if bits.ndim == 2 else bits


def _rows(values: list[int], width: int) -> _Bits:
    size = -(-width // 8)
    packed = np.frombuffer(b"".join(value.to_bytes(size, "little") for value in values), np.uint8)
    return np.unpackbits(packed.reshape(len(values), size), axis=1, count=width, bitorder="little")


def _is_decimal(counts: Mapping[Any, Any]) -> bool:
    """Whether JSON made strings of integer outcomes. Bits would be 0s and 1s of one length."""
    if not all(
        isinstance(key, str) and re.fullmatch("0|[1-9][0-9]{0,3999}", key) for key in counts
    ):
        return False
    lengths = set(map(len, counts))
    return len(lengths) > 1 or lengths == {1} or not set("".join(counts)) <= {"0", "1"}


def _outcome(outcome: Any, width: int | None) -> int:
    if isinstance(outcome, str) and re.fullmatch("0x[0-9a-fA-F]+|0b[01]+", outcome):
        value = int(outcome, 0)
    elif isinstance(outcome, str):
        digits = outcome.replace(" ", "")
        binary = re.fullmatch("[01]+", digits) and width in (None, len(digits))
        value = int(digits, 2) if binary else -1
    else:
        value = integer(outcome, "an outcome", 0)
    if value < 0 or value.bit_length() > (width or math.inf):
        raise QbaError(
            f"{outcome!r} is not an outcome of {width} bit(s); is this the right job? If the "
            "circuit has other registers, pass the whole result, which names them"
        )
    return value


def _array(shots: Any, width: int | None) -> _Bits:
    try:
        return np.asarray(shots)
    except ValueError:
        raise QbaError(f"every shot must be a row of {width} bit(s)") from None


def _table(shots: Any, width: int | None) -> _Bits:
    bits = _array(shots, width)
    if bits.ndim == 1 and bits.dtype.kind == "U":
        values = [_outcome(string, width) for string in bits.tolist()]
        return _rows(values, width or max(1, *map(int.bit_length, values)))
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
