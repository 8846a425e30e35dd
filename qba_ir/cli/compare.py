"""Put every method side by side for one size."""

import math
from argparse import ArgumentParser, Namespace

from qba_ir.cli.arguments import add_transform_options, transform_options
from qba_ir.cli.costs import ESTIMATED, format_count, format_error, format_success
from qba_ir.cli.inputs.sizes import parse_size
from qba_ir.cli.method_table import Row, compare_methods
from qba_ir.cli.output import SUCCESS, format_table


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("size", metavar="N", help="such as 1009, 0x3f1 or 2^255-19")
    add_transform_options(parser, with_method=False)


def execute(arguments: Namespace) -> int:
    rows = list(compare_methods(parse_size(arguments.size), **transform_options(arguments)))
    header = ["method", "qubits", "CX", "depth", "success", "error"]
    print(format_table([header, *filter(None, map(_cells, rows))], "<>>>>>"))
    print()
    if any(row.is_default for row in rows):
        print("* the default: the unitary method with the fewest CX that meets epsilon")
    else:
        print("there is no default: no unitary method fits this epsilon and this many ancillas")
    if any(row.costs and not row.costs.exact for row in rows):
        print(ESTIMATED)
    kind = "a lower bound from one input" if rows[-1].error_is_lower_bound else "computed"
    print(f"zero-padded: the power-of-two QFT in place of this one; its error is {kind}")
    for row in rows:
        if row.reason:
            print(f"{row.method}: {row.reason}")
    return SUCCESS


def _cells(row: Row) -> list[str]:
    if (costs := row.costs) is None:
        return []
    rounded_down = math.floor(costs.error_bound * 100) / 100
    return [
        f"{row.method} *" if row.is_default else row.method,
        f"{costs.qubits:,}",
        format_count(costs.cx, costs),
        format_count(costs.depth, costs),
        format_success(costs),
        f">={rounded_down:.2f}" if row.error_is_lower_bound else format_error(costs),
    ]
