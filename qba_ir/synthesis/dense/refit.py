"""Fit the stored Fourier circuits afresh, in a few minutes. Run this module to do it."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from qba_ir.synthesis.dense import stored
from qba_ir.synthesis.dense.circuit import width_of
from qba_ir.synthesis.dense.recursion import fitted_gates
from qba_ir.synthesis.dense.template_search import LUCKY_QUBITS, Search

# Twenty times what a compilation can wait for.
_LUCKY_ITERATIONS = 30_000


def refit(sizes: Iterable[int], path: Path) -> None:
    circuits: dict[str, Any] = {}
    for size, columns, on_line in tqdm(list(_entries(sizes)), disable=None):
        search = Search(on_line, _LUCKY_ITERATIONS)
        gates = fitted_gates(stored.padded_fourier(size), columns, search)
        circuits[stored.entry_name(size, columns, on_line)] = stored.encode(gates)
    np.savez_compressed(path, **circuits)


def _entries(sizes: Iterable[int]) -> Iterator[tuple[int, int, bool]]:
    """Each size on its own inputs, and on all of them for a block whose input has no bound."""
    for size in sizes:
        matrix = stored.padded_fourier(size)
        for columns in sorted({size, len(matrix)}):
            yield size, columns, False
            if width_of(matrix) == LUCKY_QUBITS:  # Any other fit is on a line already.
                yield size, columns, True


if __name__ == "__main__":
    refit(stored.SIZES, stored.PATH)
