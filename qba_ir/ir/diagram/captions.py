"""What a diagram calls things."""

from collections import Counter

from qba_ir.ir.arithmetic import Toffoli
from qba_ir.ir.base import Caption
from qba_ir.ir.blocks import BlockEncodedDiag
from qba_ir.ir.fourier import QFT
from qba_ir.ir.gate import Gate
from qba_ir.ir.listing import Listing
from qba_ir.ir.measurement import Conditioned, Postselect
from qba_ir.ir.notation import (
    format_angle,
)
from qba_ir.ir.numbers import reduce_turns
from qba_ir.ir.phase_poly import PhasePoly
from qba_ir.ir.readout_text import format_readout

_LONGEST_DETAIL, _LONGEST_RULE, _RULES = 24, 88, 8
_PAPER_STEPS = (
    (PhasePoly, "1. Chirp"),
    (QFT, "2. QFT"),
    (BlockEncodedDiag, "3. Convolution"),
    (QFT, "4. QFT†"),
    (PhasePoly, "5. De-chirp"),
)


def heading(program: Listing) -> str:
    if (claim := program.transform) is None:
        kind = "Measured program" if program.is_measured else "Program"
        grid = f", {_extent(program)}" if program.shape else ""
        return f"{kind} on {counted(program.num_qubits, 'qubit')}{grid}"
    kind = "Measured " * program.is_measured + ("QFT" if claim.sign > 0 else "DFT")
    numbers = ",".join(map(str, claim.axes or ()))
    axes = f" along {'axes' if ',' in numbers else 'axis'} {numbers}" if numbers else ""
    return f"{kind} of {_extent(program)}{axes}, method {claim.method}"


def _extent(program: Listing) -> str:
    if program.shape:
        lengths = (str(n) if n < 10**20 else f"({n.bit_length()} bits)" for n in program.shape)
        return f"shape {'×'.join(lengths)}"
    size = program.size
    return f"size {size}" if size < 10**20 else f"a {size.bit_length()}-bit size"


def rules(program: Listing) -> list[str]:
    """How a shot's bits give k, and which shots are kept, as in the text format."""
    readouts = program.effective_readouts
    names = [f"k{axis}" for axis in range(len(readouts))] if len(readouts) > 1 else ["k"]
    lines = [f"{k} = {format_readout(rule)}" for k, rule in zip(names, readouts, strict=False)]
    lines += [f"keep if {format_readout(herald)}" for herald in program.heralds]
    if len(lines) > _RULES:
        lines[_RULES - 1 :] = [f"… and {len(lines) - _RULES + 1:,} more"]
    half = _LONGEST_RULE // 2
    return [
        f"{line[:half].rpartition(' ')[0]} … {line[-half:].split(' ', 1)[-1]}"
        if len(line) > _LONGEST_RULE
        else line
        for line in lines
    ]


def counted(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'s' * (amount != 1)}"


def contents(program: Listing) -> str:
    """How many operations there are, and the global phase, which has no wire to stand on."""
    parts = [counted(len(program), "operation")]
    if program.is_compiled:
        bare = (op.gate if isinstance(op, Conditioned) else op for op in program if op.qubits)
        widths = Counter(len(op.qubits) for op in bare if isinstance(op, Gate | Toffoli))
        pair = "RZZ" if program.machine.has_rzz else "CX"
        parts = [counted(widths.total(), "gate"), f"{widths[2]:,} {pair}"]
        parts += [counted(widths[3], "Toffoli")] if widths[3] else []
    if turns := reduce_turns(sum(t for op in program if not op.qubits for t in op.turn_values)):
        parts.append(f"global phase {format_angle(turns)}")
    return ", ".join(parts)


def labels(program: Listing) -> list[Caption]:
    """Each operation's title and detail. The paper's circuit gets the names of its five steps."""
    found = [operation.caption() for operation in program]
    steps = [index for index, op in enumerate(program) if not isinstance(op, Postselect)]
    kinds = [type(program.operations[index]) for index in steps]
    if program.transform and kinds == [kind for kind, _ in _PAPER_STEPS]:
        for index, (_, title) in zip(steps, _PAPER_STEPS, strict=True):
            found[index] = title, found[index][1]
    return [(title, detail if len(detail) <= _LONGEST_DETAIL else "") for title, detail in found]
