"""Print what a program costs once compiled, at any size."""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from qba_ir.cli.arguments import add_program, load_program
from qba_ir.cli.compiling import add_graph, compiled, graph_options
from qba_ir.cli.costs import caveat, counts, format_error, format_success
from qba_ir.cli.output import SUCCESS, format_table
from qba_ir.pipeline.estimation import estimate


def configure(parser: ArgumentParser) -> None:
    add_program(parser)
    add_graph(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def execute(arguments: Namespace) -> int:
    program, graph = load_program(arguments), graph_options(arguments)
    costs = estimate(compiled(program, **graph) if graph else program)
    if arguments.json:
        print(json.dumps(asdict(costs)))
        return SUCCESS
    rows = [
        ("method", costs.method or "none"),
        *counts(costs).items(),
        ("success probability", format_success(costs)),
        ("error bound", format_error(costs)),
    ]
    print(format_table(rows, "<<"))
    if not costs.exact:
        print(caveat(costs))
    if costs.steps:
        steps = [(step.name, f"{step.toffoli:,}", f"{step.t:,}") for step in costs.steps]
        print(f"\n{format_table([('step', 'Toffoli', 'T'), *steps], '<>>')}")
    return SUCCESS
