"""Compile to CX and one-qubit gates, as .qba text or OpenQASM."""

from argparse import ArgumentParser, Namespace

from qba_ir.cli.arguments import add_output, add_program, load_program
from qba_ir.cli.output import SUCCESS, check_writable, write_program, write_text
from qba_ir.cli.progress import compiled
from qba_ir.errors import QbaError
from qba_ir.pipeline.lowering import lower


def configure(parser: ArgumentParser) -> None:
    add_program(parser)
    parser.add_argument(
        "--to", choices=["qba", "qasm2", "qasm3"], help="the format to write (default: qba)"
    )
    parser.add_argument("--measure", action="store_true", help="measure every qubit (OpenQASM)")
    add_output(parser)


def execute(arguments: Namespace) -> int:
    is_qasm = arguments.to not in (None, "qba")
    if arguments.measure and not is_qasm:
        raise QbaError("the .qba format has no measurement; --measure needs --to qasm2 or qasm3")
    if arguments.to is None and (arguments.output or "").lower().endswith(".qasm"):
        raise QbaError(f"say which OpenQASM to write to {arguments.output}: --to qasm2 or qasm3")
    check_writable(arguments.output)
    gates = compiled(load_program(arguments))
    if is_qasm:
        write_text(arguments.output, [lower(gates, arguments.to, measure=arguments.measure)])
    else:
        write_program(arguments.output, gates)
    return SUCCESS
