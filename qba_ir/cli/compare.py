"""Put every method side by side for one size."""

import math
from argparse import ArgumentParser, Namespace

from qba_ir.cli.arguments import TRANSFORM, add_transform_options, builder, is_measured
from qba_ir.cli.costs import ESTIMATED, format_count, format_error, format_success
from qba_ir.cli.inputs.sizes import parse_shape
from qba_ir.cli.method_table import PADDED, Row, compare_methods
from qba_ir.cli.output import SUCCESS, format_table


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("size", metavar="N", help="such as 1009, 0x3f1, 2^255-19 or 6x10")
    add_transform_options(parser, with_method=False)


def execute(arguments: Namespace) -> int:
    named = TRANSFORM.fullmatch(arguments.size)
    kind, size = named.groups() if named else ("qft", arguments.size)
    rows = list(compare_methods(parse_shape(size), builder(arguments, kind)))
    header = ["method", "qubits", "CX", "depth", "success", "error"]
    print(format_table([header, *filter(None, map(_cells, rows))], "<>>>>>"))
    print()
    if not any(row.is_default for row in rows):
        print("there is no default: no method fits these options")
    elif is_measured(arguments):
        print("* the default: the fewest CX for each accepted shot, within epsilon")
        print("error: a bound on the total variation of the accepted shots")
    else:
        print("* the default: the unitary method with the fewest CX that meets epsilon")
    if any(row.costs and not row.costs.exact for row in rows):
        print(ESTIMATED)
    if rows[-1].method == PADDED:
        how = "a lower bound from one input" if rows[-1].error_is_lower_bound else "computed"
        print(f"{PADDED}: the power-of-two QFT in place of this one; its error is {how}")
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
