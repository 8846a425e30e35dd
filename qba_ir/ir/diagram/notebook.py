"""HTML for a notebook: escaped, short however large the object, and without matplotlib."""

from html import escape

from qba_ir.errors import LimitError
from qba_ir.ir.diagram.box_art import draw_text
from qba_ir.ir.diagram.captions import contents, heading, rules
from qba_ir.ir.listing import Listing
from qba_ir.ir.notation import format_qubits

_DRAWN_OPERATIONS = 200
_LISTED_OPERATIONS = 20
_LINE_CHARACTERS = 100


def program_html(program: Listing) -> str:
    """The circuit diagram, or the first operations of a program that is too large for one."""
    try:
        text = draw_text(program) if len(program) <= _DRAWN_OPERATIONS else _opening(program)
    except LimitError:
        text = _opening(program)
    return f'<pre style="line-height:1.15;white-space:pre;overflow-x:auto">{escape(text)}</pre>'


def _opening(program: Listing) -> str:
    lines = [f"{heading(program)}: {contents(program)}", ""]
    for operation in program.operations[:_LISTED_OPERATIONS]:
        words = [*operation.caption(), format_qubits(operation.qubits) if operation.qubits else ""]
        lines.append(" ".join(filter(None, words))[:_LINE_CHARACTERS])
    if len(program) > _LISTED_OPERATIONS:
        lines.append(f"... and {len(program) - _LISTED_OPERATIONS:,} more")
    return "\n".join([*lines, *rules(program)])
