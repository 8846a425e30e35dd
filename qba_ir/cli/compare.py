"""Put every method side by side for one size."""

import math
from argparse import ArgumentParser, Namespace

from qba_ir.cli.arguments import TRANSFORM, add_transform_options, builder, is_measured
from qba_ir.cli.costs import caveat, counts, format_error, format_success
from qba_ir.cli.inputs.sizes import parse_shape
from qba_ir.cli.method_table import PADDED, Row, compare_methods
from qba_ir.cli.output import SUCCESS, format_table
from qba_ir.errors import QbaError
from qba_ir.pipeline.estimation import Estimate


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("size", metavar="N", help="such as 1009, 0x3f1, 2^255-19 or 6x10")
    add_transform_options(parser, with_method=False)


def execute(arguments: Namespace) -> int:
    named = TRANSFORM.fullmatch(arguments.size)
    kind, size = named.groups() if named else ("qft", arguments.size)
    if kind.lower() not in ("dft", "qft"):
        raise QbaError(f"compare takes a size, dft:N or qft:N; `qba estimate` prices {kind}:N")
    rows = list(compare_methods(parse_shape(size), builder(arguments, kind)))
    priced = [row.costs for row in rows if row.costs]
    if not priced:
        raise QbaError(rows[0].reason)
    table = [_cells(row, row.costs) for row in rows if row.costs]
    print(format_table([list(table[0]), *(list(cells.values()) for cells in table)], "<>>>>>"))
    print()
    fewest = f"the fewest {'CX' if priced[0].t is None else 'T gates'}"
    if not any(row.is_default for row in rows):
        print("there is no default: no method fits these options")
    elif is_measured(arguments):
        print(f"* the default: {fewest} for each accepted shot, within epsilon")
        print("error: a bound on the total variation of the accepted shots")
    else:
        print(f"* the default: the unitary method with {fewest} that meets epsilon")
    if not all(costs.exact for costs in priced):
        print(caveat(priced[0]))
    if rows[-1].method == PADDED:
        how = "a lower bound from one input" if rows[-1].error_is_lower_bound else "computed"
        print(f"{PADDED}: the power-of-two QFT in place of this one; its error is {how}")
    for row in rows:
        if row.reason:
            print(f"{row.method}: {row.reason}")
    return SUCCESS


def _cells(row: Row, costs: Estimate) -> dict[str, str]:
    rounded_down = math.floor(costs.error_bound * 100) / 100
    return {
        "method": f"{row.method} *" if row.is_default else row.method,
        **{what: count for what, count in counts(costs).items() if what != "gates"},
        "success": format_success(costs),
        "error": f">={rounded_down:.2f}" if row.error_is_lower_bound else format_error(costs),
    }
