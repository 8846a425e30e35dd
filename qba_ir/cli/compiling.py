"""What a program is compiled for, and compiling it with a progress bar if a person is watching."""

import os
import re
import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from qba_ir.cli.arguments import flags, given
from qba_ir.cli.inputs.sizes import parse_integers
from qba_ir.cli.inputs.text import STANDARD_INPUT, errors_named, quoted
from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.pipeline.compiler import DEFAULT_PASSES, compile
from qba_ir.runtime.devices import compile_for
from qba_ir.synthesis.routing.coupling import Coupling, coupling_graph

_LAYOUT_OPTIONS = ("input_layout", "restore_layout", "shallow")
# Passes differ too much in length for a rate or a remaining time to mean anything.
_BAR = "{n_fmt}/{total_fmt} passes [{elapsed}] {bar} {desc:24}"


def add_graph(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the graph that every CX must lie on")
    graph = group.add_mutually_exclusive_group()
    graph.add_argument("--coupling", metavar="GRAPH", help="line, or a file of edges")
    graph.add_argument("--device", metavar="NAME", help="such as fake_fez or willow_pink")
    group.add_argument("--input-layout", metavar="W,W", help="the wires that the data start on")
    group.add_argument(
        "--restore-layout", action="store_true", help="end each qubit on the wire it started on"
    )
    group.add_argument("--shallow", action="store_true", help="spend CX on less depth")


def graph_options(arguments: Namespace) -> dict[str, Any]:
    """The keywords for `compile` that `add_graph` stands for."""
    options = given(arguments, _LAYOUT_OPTIONS)
    if "input_layout" in options:
        options["input_layout"] = parse_integers(options["input_layout"], "--input-layout")
    if arguments.device is not None:
        return options | {"device": arguments.device}
    if arguments.coupling is not None:
        return options | {"coupling": _coupling(arguments.coupling)}
    if options:
        raise QbaError(f"{flags(options)} can only apply with --coupling or --device")
    return options


def compiled(program: Program, **options: Any) -> Program:
    """The program in gates. Without `options`, what came out of the compiler is left as it is."""
    is_bare = program.target == "cx" and not (
        program.transform or program.readouts or program.layout
    )
    if program.is_compiled and not (options or is_bare):
        return program
    if "device" in options:
        return compile_for(program, **options)
    if not sys.stderr.isatty():
        return compile(program, **options)
    from tqdm import tqdm

    passes = len(DEFAULT_PASSES) + len(program.machine.passes[1:]) + ("coupling" in options)
    with tqdm(total=passes, leave=False, bar_format=_BAR) as bar:

        def advance(name: str, *_: Program) -> None:
            bar.update()
            bar.set_description_str(f"{name} done")

        return compile(program, after_each=advance, **options)


def _coupling(source: str) -> Coupling:
    from qba_ir.cli.inputs.edges import read_edges

    if source.lower() == "line":
        return "line"
    if source != STANDARD_INPUT and not os.path.exists(source) and not re.search(r"[./]", source):
        raise QbaError(
            f"--coupling takes line or a file of edges, and {quoted(source)} is neither; "
            "a device's name goes after --device"
        )
    edges = read_edges(source)
    with errors_named(source):
        coupling_graph(edges)
    return edges
