"""What each pass saves, measured by leaving it out."""

from collections.abc import Iterator

import qba_ir as qba
from benchmarks import sizes
from benchmarks.contenders import ours
from benchmarks.records import Row

_PROGRAMS = (
    ("bluestein", sizes.named(100)),
    ("bluestein-tuned", sizes.named(100)),
    ("periodic", sizes.named(1000) | sizes.generic_primes(61)),
)
_NEEDED_FOR_GATES = ("expand-qft", "synthesize-phases", "synthesize-blocks")
_FOR_MEASURED = ("drop-unobserved", "absorb-readout")
_NOTHING = "nothing: the totals"
_COSTS = ("gates", "cx", "depth")


def measure() -> Iterator[Row]:
    for method, named_sizes in _PROGRAMS:
        for name, size in named_sizes.items():
            program = ours.program(size, method)
            for left_out, pipeline in pipelines().items():
                # A backend moves the postselections to the end in any case.
                gates = qba.compile(program, [*pipeline, "defer-postselect"])
                # Otherwise `estimate` would finish the job with the default passes.
                assert gates.is_compiled, f"there are no gates without {left_out}"
                costs = vars(qba.estimate(gates))
                row = {"program": f"`{method}`, {name}", "Left out": left_out}
                yield row | {cost: costs[cost] for cost in _COSTS}


def pipelines() -> dict[str, list[str]]:
    """The default passes, by what is left out of them."""
    default = list(qba.DEFAULT_PASSES)
    optional = [name for name in default if name not in _NEEDED_FOR_GATES + _FOR_MEASURED]
    # Phases that are gates before the QFTs open each get a parity network of their own.
    unmerged = default.copy()
    unmerged.insert(default.index("expand-qft"), "synthesize-phases")
    return {
        _NOTHING: default,
        **{f"`{name}`": [other for other in default if other != name] for name in optional},
        "the chirp–QFT merge": unmerged,
    }
