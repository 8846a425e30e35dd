"""What every SDK's sampling needs: seeds that it accepts, bounded memory, and integer outcomes."""

from collections import Counter
from collections.abc import Callable, Mapping
from contextvars import ContextVar

import numpy as np
from numpy.typing import ArrayLike

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.numbers import integer

# The SDKs keep every shot of a call in memory, at up to eight bytes a qubit.
_BATCH = 1 << 19

#: Called with the size of each batch of shots once it is taken, to show progress.
ON_BATCH: ContextVar[Callable[[int], object] | None] = ContextVar("ON_BATCH", default=None)


def checked_shots(shots: int, seed: int | None) -> tuple[int, int | None]:
    shots = integer(shots, "shots", 1)
    limits.check("shots", shots, limits.SHOTS)
    return shots, None if seed is None else integer(seed, "the seed", 0)


def small_seed(seed: int | np.random.Generator | None) -> int:
    """A 31-bit seed that stands for one of any size.

    Mixing matters for small seeds too: Aer's runs with neighbouring seeds share their shots.
    """
    return int(np.random.default_rng(seed).integers(1 << 31))


def in_batches(
    sample: Callable[[int, int], Mapping[int, int]],
    shots: int,
    seed: int | None,
    batch: int | None = None,
) -> dict[int, int]:
    """The total of `sample(shots, seed)` over batches of bounded size, each with its own seed.

    Give a smaller `batch` where each shot is simulated anew.
    """
    batch = min(batch or _BATCH, _BATCH)
    seeds, outcomes = np.random.default_rng(seed), Counter[int]()
    for done in range(0, shots, batch):
        outcomes.update(sample(count := min(batch, shots - done), small_seed(seeds)))
        if report := ON_BATCH.get():
            report(count)
    return dict(outcomes)


def shots_for_each(shots: int, runs: int) -> list[int]:
    """`shots` shared as evenly as they can be among the runs of a sweep."""
    if shots < runs:
        raise QbaError(
            f"this program sweeps {runs:,} offsets, so it takes at least as many shots, not {shots}"
        )
    return [(shots + runs - 1 - index) // runs for index in range(runs)]


def count_rows(bits: ArrayLike) -> dict[int, int]:
    """How often each row of bits occurs, as an integer whose lowest bit is the first column."""
    rows = Counter(_packed(bits))
    return {int.from_bytes(row, "little"): times for row, times in rows.items()}


def row_values(bits: ArrayLike) -> list[int]:
    """Each row of bits as an integer whose lowest bit is the first column."""
    return [int.from_bytes(row, "little") for row in _packed(bits)]


def _packed(bits: ArrayLike) -> list[bytes]:
    packed = np.ascontiguousarray(np.packbits(np.asarray(bits, bool), axis=1, bitorder="little"))
    rows: list[bytes] = packed.view(f"V{packed.shape[1]}").ravel().tolist()
    return rows
