"""The scaling plot."""

import math
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from benchmarks import contenders
from benchmarks.records import load, select
from benchmarks.sections.peers import TEXTBOOK, textbook
from benchmarks.sizes import SPECIAL_PRIMES

# The label, colour and line of each contender that is drawn. The colours are Okabe and Ito's.
_STYLES = {
    contenders.AUTHORS.name: ("Qiskit, the paper's authors' construction", "#CC79A7", "^--"),
    contenders.QISKIT_DENSE.name: ("Qiskit, dense unitary", "#D55E00", "s--"),
    contenders.EXPERT.name: ("Qiskit, expert construction", "#E69F00", "D--"),
    contenders.TUNED.name: ("qba-ir, bluestein-tuned", "#56B4E9", "v-"),
    contenders.AUTO.name: ("qba-ir, auto (ε = 1e-7)", "#0072B2", "o-"),
    TEXTBOOK: ("twice the textbook power-of-two QFT", "#777777", ":"),
}
_PANELS = {"cx": "CX gates", "seconds": "seconds from N to a Qiskit circuit of gates"}
_BITS = (2, 4, 8, 16, 32, 64, 128, 256)


def plot_scaling(path: Path) -> None:
    rows = (load("peers") or {})["rows"]
    generic = [row for row in [*rows, *textbook(rows)] if row["N"] not in SPECIAL_PRIMES]
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    for axes, (cost, title) in zip(figure.subplots(1, 2), _PANELS.items(), strict=True):
        for name, (label, colour, line) in _STYLES.items():
            series = [row for row in select(generic, contender=name) if cost in row]
            bits = [math.log2(row["size"]) for row in series]
            costs = [row[cost] for row in series]
            axes.loglog(bits, costs, line, color=colour, label=label, markersize=4)
        axes.set_title(title, loc="left")
        axes.set_xlabel("bits in the size, log₂ N")
        axes.set_xticks(_BITS, labels=map(str, _BITS))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.grid(color="#e8e8e8")
        axes.spines[["top", "right"]].set_visible(False)
    legend = figure.axes[0].get_legend_handles_labels()
    figure.legend(*legend, loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(path, dpi=130, metadata={"Software": None})
