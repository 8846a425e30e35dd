"""The arguments that commands share, and the programs that they name."""

import inspect
import os
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from qba_ir.cli.inputs.program_files import read_program
from qba_ir.cli.inputs.sizes import parse_integers, parse_shape
from qba_ir.cli.inputs.text import STANDARD_INPUT, quoted
from qba_ir.cli.inputs.values import parse_values
from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.claim import DEFAULT_EPSILON
from qba_ir.ir.target import TARGETS
from qba_ir.methods.records import method_names
from qba_ir.pipeline.compiler import opened
from qba_ir.synthesis.budget import retargeted
from qba_ir.synthesis.fault_tolerant.planning import require_reachable
from qba_ir.synthesis.feed_forward import semiclassical
from qba_ir.transforms.cosine import dct, dst
from qba_ir.transforms.measured import MEASURED_EPSILON, measured_dft, measured_qft
from qba_ir.transforms.unitary import dft, qft

TRANSFORM = re.compile(r"(dft|qft|d[cs]t[1-4]):(.*)", re.IGNORECASE | re.DOTALL)
_BUILDERS: dict[str, tuple[Callable[..., Program], ...]] = {
    "dft": (dft, measured_dft),
    "qft": (qft, measured_qft),
    **{f"dct{kind}": (partial(dct, type=kind),) for kind in range(1, 5)},
    **{f"dst{kind}": (partial(dst, type=kind),) for kind in range(1, 5)},
}
_BUILDING_OPTIONS = ("method", "epsilon", "max_ancillas", "axes", "defer", "centered")


def add_program(parser: ArgumentParser, **options: Any) -> None:
    where = "dft:N, qft:N, dct2:N and the like, a shape such as dft:6x10, a file, or - for stdin"
    parser.add_argument("program", metavar="PROGRAM", help=where, **options)
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="give a parameter a value, such as t=0.3 or t=1/3; repeat it for each",
    )
    add_transform_options(parser, with_method=True)


def add_transform_options(parser: ArgumentParser, with_method: bool) -> None:
    add = parser.add_argument_group("how the program is built").add_argument
    if with_method:
        names = f"{', '.join(method_names())}; with --measured, {', '.join(method_names(True))}"
        add("--method", metavar="NAME", help=f"{names} (default: auto)")
        add("--defer", action="store_true", help="leave the choice of method to compiling")
        add("--centered", action="store_true", help="count j and k from N // 2, as fftshift does")
    add(
        "--epsilon",
        type=float,
        metavar="E",
        help=f"the largest error allowed: in spectral norm (default: {DEFAULT_EPSILON}), "
        f"or with --measured in total variation (default: {MEASURED_EPSILON})",
    )
    add("--max-ancillas", type=int, metavar="A", help="the most ancillas allowed")
    add("--axes", metavar="A,B", help="the axes of a shape to transform (default: all)")
    add("--measured", action="store_true", help="only sample k, which takes far fewer gates")
    add("--dynamic", action="store_true", help="--measured, with feed-forward in place of most CX")
    add("--target", type=str.lower, choices=TARGETS, help="the gates to end in (default: cx)")


def add_output(parser: ArgumentParser, what: str = "write to FILE, not standard output") -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help=what)


def given(arguments: Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Those of the options `names` that the user gave."""
    values = {name: getattr(arguments, name, None) for name in names}
    return {name: v for name, v in values.items() if v is not None and v is not False}


def flags(names: Iterable[str]) -> str:
    return " and ".join(f"--{name.replace('_', '-')}" for name in names)


def is_measured(arguments: Namespace) -> bool:
    return bool(arguments.measured or arguments.dynamic)


def builder(arguments: Namespace, kind: str) -> Callable[..., Program]:
    """The function for a kind such as "dft", with the options that the user gave."""
    options = given(arguments, (*_BUILDING_OPTIONS, "dynamic", "target"))
    if "axes" in options:
        options["axes"] = parse_integers(options["axes"], "--axes")
    if is_measured(arguments) and "max_ancillas" in options:
        raise QbaError("--max-ancillas does not apply to a measured transform; choose a --method")
    only_measured = set(method_names(measured=True)).difference(method_names())
    if not is_measured(arguments) and options.get("method") in only_measured:
        raise QbaError(f"the method {options['method']} needs --measured")
    forms = _BUILDERS[kind.lower()]
    if is_measured(arguments) and len(forms) == 1:
        raise QbaError(f"{kind} has no measured form; save it with show, and measure the file")
    build = forms[is_measured(arguments)]
    if unknown := [name for name in options if name not in inspect.signature(build).parameters]:
        raise QbaError(f"{flags(unknown)} does not apply to this kind of transform")
    return partial(build, **options)


def load_program(arguments: Namespace) -> Program:
    return load_programs(arguments, [arguments.program])[0]


def load_programs(arguments: Namespace, names: list[str]) -> list[Program]:
    unused = given(arguments, _BUILDING_OPTIONS)
    unused.pop("epsilon", None)
    if unused and not any(map(TRANSFORM.fullmatch, names)):
        raise QbaError(f"{flags(unused)} can only apply to dft:N or qft:N; a file is already built")
    if [*names, *given(arguments, ("input", "coupling")).values()].count(STANDARD_INPUT) > 1:
        raise QbaError("standard input can be read only once; put one of the two in a file")
    values = parse_values(arguments.set)
    programs = [_read(arguments, name) for name in names]
    known = [{parameter.name for parameter in program.parameters} for program in programs]
    # Each takes its own values, and refuses one that is for none of them.
    others = [set().union(*known) - own for own in known]
    programs = [
        program.bind({key: value for key, value in values.items() if key not in foreign})
        for program, foreign in zip(programs, others, strict=True)
    ]
    return [
        program if TRANSFORM.fullmatch(name) else _adapted(arguments, program)
        for name, program in zip(names, programs, strict=True)
    ]


def _read(arguments: Namespace, name: str) -> Program:
    if transform := TRANSFORM.fullmatch(name):
        return builder(arguments, transform[1])(parse_shape(transform[2]))
    if name != STANDARD_INPUT and not os.path.exists(name) and not re.search(r"[./]", name):
        raise QbaError(
            f"{quoted(name)} is not a program; give dft:N, qft:N or a .qba or .qasm file"
        )
    return read_program(name)


def _adapted(arguments: Namespace, program: Program) -> Program:
    """A file's program under the options that a transform is built with."""
    if is_measured(arguments):
        program = program.measured()
    if arguments.target or (arguments.epsilon is not None and not program.is_compiled):
        program = require_reachable(retargeted(program, arguments.target, arguments.epsilon))
    return semiclassical(opened(program)) if arguments.dynamic else program
