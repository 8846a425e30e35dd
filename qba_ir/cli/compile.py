"""Compile to CX and one-qubit gates, as .qba text or OpenQASM."""

import os
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from qba_ir.cli.arguments import add_output, add_program, load_program
from qba_ir.cli.compiling import add_graph, compiled, graph_options
from qba_ir.cli.output import SUCCESS, check_writable, write_program, write_text
from qba_ir.errors import QbaError
from qba_ir.pipeline.lowering import lower
from qba_ir.runtime.decoder import Decoder


def configure(parser: ArgumentParser) -> None:
    add_program(parser)
    add_graph(parser)
    parser.add_argument(
        "--to",
        choices=["qba", "qasm2", "qasm3", "braket"],
        help="the format to write (default: qba)",
    )
    parser.add_argument("--measure", action="store_true", help="measure every qubit (OpenQASM)")
    parser.add_argument("--decoder", metavar="FILE", help="also save what turns shots into k")
    add_output(parser)


def execute(arguments: Namespace) -> int:
    is_qasm = arguments.to not in (None, "qba")
    if arguments.measure and not is_qasm:
        raise QbaError("--measure needs --to qasm2 or qasm3; or did you mean --measured?")
    if arguments.to is None and (arguments.output or "").lower().endswith(".qasm"):
        raise QbaError(f"say which OpenQASM to write to {arguments.output}: --to qasm2 or qasm3")
    if arguments.decoder is not None and _place(arguments.decoder) == _place(arguments.output):
        raise QbaError("the circuit and its decoder need a file each")
    check_writable(arguments.output)
    check_writable(arguments.decoder)
    program = load_program(arguments)
    if arguments.decoder is not None:  # With readouts, the bits may change their meaning.
        program = replace(program, readouts=program.effective_readouts)
    gates = compiled(program, **graph_options(arguments))
    decoder = None if arguments.decoder is None else Decoder.of(gates)
    if is_qasm:
        write_text(arguments.output, [lower(gates, arguments.to, measure=arguments.measure)])
    else:
        write_program(arguments.output, gates)
    if decoder:
        write_text(arguments.decoder, [decoder.to_json(), "\n"])
    return SUCCESS


def _place(path: str | None) -> str:
    return os.path.realpath("/dev/stdout" if path in (None, "-") else str(path))
