"""Compiling with a progress bar, when a person is watching."""

import sys

from qba_ir.ir import Program
from qba_ir.pipeline.compiler import DEFAULT_PASSES, compile

# Passes differ too much in length for a rate or a remaining time to mean anything.
_LAYOUT = "{desc:20} {bar} {n_fmt}/{total_fmt} passes [{elapsed}]"


def compiled(program: Program) -> Program:
    """The program in gates. One that is in gates already is left as it is."""
    if program.is_compiled:
        return program
    if not sys.stderr.isatty():
        return compile(program)
    from tqdm import tqdm

    names = iter(DEFAULT_PASSES)
    with tqdm(desc=next(names), total=len(DEFAULT_PASSES), leave=False, bar_format=_LAYOUT) as bar:

        def advance(*_: object) -> None:
            bar.update()
            bar.set_description_str(next(names, ""))

        return compile(program, after_each=advance)
