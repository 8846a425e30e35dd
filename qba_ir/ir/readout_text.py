"""A `Readout` in the `.qba` text format, written and read. Saved decoders use it too."""

from collections.abc import Iterator

from qba_ir import limits
from qba_ir.ir.notation import format_indices, format_integer, format_name
from qba_ir.ir.readout import Readout, WeightedParity
from qba_ir.ir.scanner import Scanner
from qba_ir.ir.sweep import Sweep


def format_readout(readout: Readout) -> str:
    """Such as `3*xor[0,2] - 5*m[3..6] + 7 >> 4 mod 1009`."""
    summands = [
        name if weight == 1 else f"{format_integer(weight)}*{name}"
        for weight, name in _summands(readout.terms)
    ]
    if readout.offset or not summands:
        summands.append(format_integer(readout.offset))
    words = [" + ".join(summands).replace("+ -", "- ")]
    if readout.shift:
        words += [">>", str(readout.shift)]
    if readout.digits:
        words += ["digits", *(format_indices("xor", bits) for bits in readout.digits)]
    words += ["mod" if readout.wraps else "<", format_integer(readout.bound)]
    if sweep := readout.sweep:
        words += ["sweep", format_name(sweep.parameter), str(sweep.offsets)]
        words += ["reach", repr(sweep.reach)] if sweep.reach else []
    return " ".join(words)


def read_readout(scanner: Scanner) -> Readout:
    terms: list[WeightedParity] = []
    offset = 0
    is_first = True
    while is_first or scanner.sees("+") or scanner.sees("-"):
        is_first, weight = False, scanner.sign()
        if not (scanner.sees("m[") or scanner.sees("xor")):
            weight *= scanner.integer()
            if not scanner.accept("*"):
                offset += weight
                continue
        if scanner.sees("xor"):
            terms.append((weight, scanner.bits("xor")))
        else:
            terms += [(weight << place, (bit,)) for place, bit in enumerate(scanner.bits())]
        limits.check("terms in a readout", len(terms), 2 * limits.QUBITS)
    shift = scanner.integer() if scanner.accept(">>") else 0
    digits = []
    if scanner.accept("digits"):
        while scanner.sees("xor"):
            digits.append(scanner.bits("xor"))
    if not (wraps := scanner.accept("mod")) and not scanner.accept("<"):
        scanner.fail_expecting("'mod' or '<'")
    bound, sweep = scanner.integer(), None
    if scanner.accept("sweep"):
        name, offsets = scanner.name(), scanner.integer()
        sweep = Sweep(name, offsets, scanner.real() if scanner.accept("reach") else None)
    return Readout(terms, bound, wraps, offset, shift, digits, sweep)


def _summands(terms: tuple[WeightedParity, ...]) -> Iterator[tuple[int, str]]:
    """Each weight and what it multiplies. Single bits whose weights double are one register."""
    start = 0
    while start < len(terms):
        weight, bits = terms[start]
        if len(bits) > 1:
            yield weight, format_indices("xor", bits)
            start += 1
            continue
        register = list(bits)
        for later, (bit, *others) in terms[start + 1 :]:
            if others or later != weight << len(register):
                break
            register.append(bit)
        yield weight, format_indices("m", register)
        start += len(register)
