"""Making and saving a matplotlib figure, without pyplot's global state or a screen."""

from __future__ import annotations

import io
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from qba_ir.errors import QbaError
from qba_ir.extras import require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

IMAGE_SUFFIXES = (".png", ".svg")
INK = "#22303c"
_DOTS_PER_INCH = 130


def image_format(path: str) -> str:
    """The format that a file's name asks for, once it is known that it can be made."""
    suffix = PurePath(path).suffix.lower()
    if suffix not in IMAGE_SUFFIXES:
        raise QbaError(f"the name of a picture ends in .png or .svg, unlike {path}")
    require("matplotlib", "plot")
    return suffix[1:]


def new_figure(width: float, height: float) -> Figure:
    """A white figure, measured in inches."""
    from matplotlib.figure import Figure

    return Figure((width, height), dpi=_DOTS_PER_INCH, facecolor="white")


def write(axes: Axes, x: float, y: float, text: str, **style: Any) -> None:
    """Plain text, centred on a point and in front of everything else."""
    style = {"ha": "center", "fontsize": 10, **style}
    axes.text(x, y, text, va="center_baseline", color=INK, parse_math=False, zorder=4, **style)


def encode(figure: Figure, kind: str) -> bytes:
    """The PNG or SVG file. The same figure always gives the same bytes."""
    from matplotlib import rc_context

    file = io.BytesIO()
    with rc_context({"svg.hashsalt": "qba", "svg.fonttype": "none"}):
        metadata = {"Date": None, "Creator": None} if kind == "svg" else {"Software": None}
        figure.savefig(file, format=kind, dpi="figure", metadata=metadata)
    return file.getvalue()
