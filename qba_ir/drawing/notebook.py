"""HTML for a notebook: escaped, short however large the object, and without matplotlib."""

from html import escape

import numpy as np

from qba_ir.drawing.labels import contents, heading, labels
from qba_ir.drawing.tables import acceptance, format_amplitude, likeliest
from qba_ir.drawing.text import draw_text
from qba_ir.errors import LimitError
from qba_ir.ir import Program
from qba_ir.ir.printer import format_qubits
from qba_ir.results import Result

_DRAWN_OPERATIONS = 200
_LISTED_OPERATIONS = 20
_LINE_CHARACTERS = 100
_BAR_PIXELS = 160
_BAR_STYLE = "background:#2b7bba;height:0.8em"


def program_html(program: Program) -> str:
    """The circuit diagram, or the first operations of a program that is too large for one."""
    try:
        text = draw_text(program) if len(program) <= _DRAWN_OPERATIONS else _opening(program)
    except LimitError:
        text = _opening(program)
    return f'<pre style="line-height:1.15;white-space:pre;overflow-x:auto">{escape(text)}</pre>'


def result_html(result: Result) -> str:
    """A table of the likeliest k, with a bar for each."""
    if result.amplitudes is not None:
        column, weights = "amplitude", np.abs(result.amplitudes) ** 2
        rows = [(k, format_amplitude(result.amplitudes[k]), weights[k]) for k in likeliest(weights)]
    else:
        counts = list((result.counts or {}).items())
        column, weights = "count", np.array([count for _, count in counts], dtype=np.float64)
        weights /= weights.sum()
        rows = [(counts[i][0], f"{counts[i][1]:,}", weights[i]) for i in likeliest(weights)]
    scale = _BAR_PIXELS / (weights.max(initial=0) or 1)
    body = "".join(
        f"<tr><td>{k}</td><td>{value}</td><td>{weight:.6f}</td><td>"
        f'<div style="{_BAR_STYLE};width:{weight * scale:.0f}px"></div></td></tr>'
        for k, value, weight in rows
    )
    shortened = f"; the {len(rows)} likeliest of {len(weights):,}" * (len(rows) < len(weights))
    return (
        f"<table><thead><tr><th>k</th><th>{column}</th><th>probability</th><th></th></tr></thead>"
        f"<tbody>{body}</tbody></table><p>{escape(acceptance(result) + shortened)}</p>"
    )


def _opening(program: Program) -> str:
    first = program.with_operations(program.operations[:_LISTED_OPERATIONS])
    lines = [f"{heading(program)}: {contents(program)}", ""]
    for operation, label in zip(first, labels(first), strict=True):
        words = [*label, format_qubits(operation.qubits) if operation.qubits else ""]
        lines.append(" ".join(filter(None, words))[:_LINE_CHARACTERS])
    if len(first) < len(program):
        lines.append(f"... and {len(program) - len(first):,} more")
    return "\n".join(lines)
