"""Draw a program as text, PNG or SVG."""

import shutil
from argparse import ArgumentParser, Namespace
from itertools import pairwise
from pathlib import PurePath

from qba_ir.cli.arguments import add_output, add_program, load_program
from qba_ir.cli.compiling import add_graph, compiled, graph_options
from qba_ir.cli.output import SUCCESS, check_writable, write_bytes, write_text
from qba_ir.errors import QbaError
from qba_ir.ir.numbers import integer
from qba_ir.pipeline.estimation import estimate
from qba_ir.runtime.devices import open_chip
from qba_ir.synthesis.cx_cost import predict_cx


def configure(parser: ArgumentParser) -> None:
    add_program(parser)
    add_graph(parser)
    parser.add_argument("--compiled", action="store_true", help="draw the gates, not the IR")
    parser.add_argument(
        "--graph", action="store_true", help="draw the qubits and the CX on the coupling graph"
    )
    parser.add_argument("--width", type=int, metavar="W", help="fold text at W characters")
    add_output(parser, "write a .png, .svg or .txt file, not text on standard output")


def execute(arguments: Namespace) -> int:
    from qba_ir.drawing.figures import IMAGE_SUFFIXES, encode, image_format
    from qba_ir.ir.diagram.box_art import draw_text
    from qba_ir.ir.diagram.columns import check_length

    path = arguments.output
    suffix = PurePath(path or "").suffix.lower()
    if suffix not in ("", ".txt", *IMAGE_SUFFIXES):
        raise QbaError(f"cannot draw a {suffix} file; use .png, .svg or .txt")
    kind = image_format(path) if suffix in IMAGE_SUFFIXES else None
    width = (
        shutil.get_terminal_size((100, 0)).columns if arguments.width is None else arguments.width
    )
    width = integer(width, "--width", 1)
    if arguments.graph and not (kind and (arguments.coupling or arguments.device)):
        raise QbaError("--graph needs --coupling or --device, and -o with a .png or .svg file")
    check_writable(path)
    program, graph = load_program(arguments), graph_options(arguments)
    if arguments.compiled or graph:
        if not arguments.graph and not program.is_compiled:
            check_length(
                estimate(program).toffoli if program.machine.counts_t else predict_cx(program)
            )
        program = compiled(program, **graph)
    if kind is None:
        write_text(path, [draw_text(program, width)])
    elif arguments.graph:
        from qba_ir.drawing.placement import draw_on_graph

        edges = graph.get("coupling") or list(open_chip(graph["device"])[1].graph().edges)
        edges = pairwise(range(program.num_wires)) if edges == "line" else edges
        write_bytes(path, [encode(draw_on_graph(program, edges), kind)])
    else:
        from qba_ir.drawing.circuit import draw_circuit

        write_bytes(path, [encode(draw_circuit(program), kind)])
    return SUCCESS
