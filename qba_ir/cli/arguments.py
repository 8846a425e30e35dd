"""The arguments that commands share, and the programs that they name."""

import os
import re
from argparse import ArgumentParser, Namespace
from typing import Any

from qba_ir.cli.inputs.programs import read_program
from qba_ir.cli.inputs.sizes import parse_size
from qba_ir.cli.inputs.text import STANDARD_INPUT, quoted
from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.transforms import DEFAULT_EPSILON, METHODS, dft, qft

_TRANSFORM = re.compile(r"(dft|qft):(.*)", re.IGNORECASE | re.DOTALL)
_TRANSFORM_OPTIONS = ("method", "epsilon", "max_ancillas")


def add_program(parser: ArgumentParser, **options: Any) -> None:
    where = "dft:N, qft:N, a .qba file, or - for standard input"
    parser.add_argument("program", metavar="PROGRAM", help=where, **options)
    add_transform_options(parser, with_method=True)


def add_transform_options(parser: ArgumentParser, with_method: bool) -> None:
    group = parser.add_argument_group("how the transform is built")
    if with_method:
        group.add_argument("--method", metavar="NAME", help=f"{', '.join(METHODS)} (default: auto)")
    group.add_argument(
        "--epsilon",
        type=float,
        metavar="E",
        help=f"the largest error allowed, in spectral norm (default: {DEFAULT_EPSILON})",
    )
    group.add_argument("--max-ancillas", type=int, metavar="A", help="the most ancillas allowed")


def add_output(parser: ArgumentParser, what: str = "write to FILE, not standard output") -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help=what)


def transform_options(arguments: Namespace) -> dict[str, Any]:
    """The keywords for `dft` and `qft` that the user gave."""
    given = {name: getattr(arguments, name, None) for name in _TRANSFORM_OPTIONS}
    return {name: value for name, value in given.items() if value is not None}


def load_program(arguments: Namespace) -> Program:
    return load_programs(arguments, [arguments.program])[0]


def load_programs(arguments: Namespace, names: list[str]) -> list[Program]:
    options = transform_options(arguments)
    if options and not any(map(_TRANSFORM.fullmatch, names)):
        flags = " and ".join(f"--{name.replace('_', '-')}" for name in options)
        raise QbaError(
            f"{flags} can only apply to dft:N or qft:N; a program in a file is already built"
        )
    if [*names, getattr(arguments, "input", None)].count(STANDARD_INPUT) > 1:
        raise QbaError("standard input can be read only once; put one of the two in a file")
    return [_load(name, options) for name in names]


def _load(name: str, options: dict[str, Any]) -> Program:
    if transform := _TRANSFORM.fullmatch(name):
        build = dft if transform[1].lower() == "dft" else qft
        return build(parse_size(transform[2]), **options)
    if name != STANDARD_INPUT and not os.path.exists(name) and not re.search(r"[./]", name):
        raise QbaError(f"{quoted(name)} is not a program; give dft:N, qft:N or a .qba file")
    return read_program(name)
