"""Apply a program to an input, on a simulator or a device."""

import math
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import numpy as np

from qba_ir import limits
from qba_ir.cli.arguments import add_program, load_program
from qba_ir.cli.compiling import compiled
from qba_ir.cli.inputs.sizes import parse_integers
from qba_ir.cli.output import DIFFERENCE, SUCCESS, check_writable, note, write_bytes, write_text
from qba_ir.cli.progress import progress
from qba_ir.drawing.figures import encode, image_format
from qba_ir.errors import LimitError, QbaError
from qba_ir.ir import Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.ir.ranges import extent
from qba_ir.pipeline.plugins import installed_simulators
from qba_ir.reference.simulator import check_fits
from qba_ir.reference.states import fourier
from qba_ir.runtime.evolution import runs_sparse
from qba_ir.runtime.execution import get_simulator, run
from qba_ir.runtime.result import Result, result_shape
from qba_ir.runtime.shots import ON_BATCH, checked_shots

# Gates times amplitudes that take the reference simulator about ten seconds.
_SLOW = 1 << 31


def configure(parser: ArgumentParser) -> None:
    add_program(parser)
    start = parser.add_mutually_exclusive_group(required=True)
    start.add_argument(
        "--input",
        metavar="X",
        help="the amplitudes: a list such as 1,-1,2+0.5j, a file (CSV, .npy, .xlsx, ...) or -",
    )
    start.add_argument("--basis", metavar="J", help="start from the basis state J; on a grid, I,J")
    parser.add_argument(
        "--column",
        metavar="C",
        help="the input's column or array, by name or by number from 1; or two, as REAL,IMAG",
    )
    parser.add_argument("--sheet", metavar="NAME", help="the sheet of an .xlsx input")
    parser.add_argument(
        "--backend",
        default="reference",
        metavar="NAME",
        help="reference (the default), qiskit, cirq, pennylane, a plugin, or all",
    )
    parser.add_argument("--device", metavar="NAME", help="such as fake_manila; needs --shots")
    parser.add_argument("--shots", type=int, metavar="S", help="sample, and print counts")
    parser.add_argument("--seed", type=int, metavar="K", help="make the shots repeatable")
    parser.add_argument("--no-compile", action="store_true", help="run the IR as it stands")
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print one JSON object")
    form.add_argument("--csv", action="store_true", help="print a line for every k")
    parser.add_argument(
        "--plot", metavar="FILE", help="draw a histogram, or a grid's heat map, as .png or .svg"
    )


def execute(arguments: Namespace) -> int:
    from qba_ir.cli.report import Report

    # Whatever can be refused is refused before compiling, and above all before a job is queued.
    _check_options(arguments)
    plot_format = None if arguments.plot is None else image_format(arguments.plot)
    check_writable(arguments.plot)
    program = load_program(arguments)
    check_fits(program.data_qubits)
    limits.check("values of k", math.prod(result_shape(program)), 1 << limits.SIMULATED_QUBITS)
    if program.shape or program.transform:
        state = _input_state(arguments, program.shape or (program.size,))
    else:  # Its outputs may reach further than the inputs that it declares.
        length = extent(program.input_domains, program.data_qubits)
        state = np.pad(_input_state(arguments, (length,)), (0, program.size - length))
    ideal = _ideal(program, state, needed=bool(arguments.shots or plot_format))
    runner = _simulate if arguments.device is None else _submit
    report = Report(program, runner(arguments, program, state), ideal)
    if arguments.csv:
        write_text(None, report.csv())
    else:
        print(report.json(several=arguments.backend == "all") if arguments.json else report.text())
    if plot_format:
        from qba_ir.drawing.results import draw_results

        figure = draw_results(program, report.results, report.ideal_probabilities)
        write_bytes(arguments.plot, [encode(figure, plot_format)])
    differences = list(report.differences())
    for difference in differences:
        note(difference)
    return DIFFERENCE if differences else SUCCESS


def _check_options(arguments: Namespace) -> None:
    if arguments.shots is not None:
        checked_shots(arguments.shots, arguments.seed)
    elif arguments.device is not None:
        raise QbaError("a device gives counts, not amplitudes, so --device needs --shots")
    if arguments.device is not None and arguments.backend == "all":
        raise QbaError("a device belongs to one backend, so --device excludes --backend all")
    if arguments.device is not None and arguments.no_compile:
        raise QbaError("a device runs gates only, so --device excludes --no-compile")


def _input_state(arguments: Namespace, shape: tuple[int, ...]) -> ComplexArray:
    from qba_ir.cli.inputs.selection import Request
    from qba_ir.cli.inputs.vectors import read_vector

    if arguments.input is not None:
        keys = () if arguments.column is None else arguments.column.split(",")
        request = Request(shape, tuple(key.strip() for key in keys), arguments.sheet)
        return read_vector(arguments.input, request)
    if arguments.column is not None or arguments.sheet is not None:
        raise QbaError("--column and --sheet apply to --input, not to --basis")
    point = parse_integers(arguments.basis, "--basis")
    if len(point) != len(shape) or not all(0 <= j < n for j, n in zip(point, shape, strict=True)):
        first, last = ",".join("0" * len(shape)), ",".join(str(n - 1) for n in shape)
        raise QbaError(f"--basis must be from {first} to {last}, not {arguments.basis}")
    state = np.zeros(shape, dtype=np.complex128)
    state[tuple(point)] = 1
    return state


def _ideal(program: Program, state: ComplexArray, needed: bool) -> Result | None:
    """numpy's answer for a transform. For another program, the reference simulator's."""
    if claim := program.transform:
        if result_shape(program) != state.shape:
            raise QbaError("the program claims to be a transform, but its readouts do not give k")
        return Result(1.0, fourier(state, claim.sign, claim.axes))
    with suppress(LimitError):
        return run(program, state) if needed else None
    return None


def _simulate(arguments: Namespace, program: Program, state: ComplexArray) -> dict[str, Result]:
    names = _all_simulators() if arguments.backend == "all" else [arguments.backend]
    simulators = {name: get_simulator(name) for name in names}
    is_sparse = all(runs_sparse(program, simulator) for simulator in simulators.values())
    if not is_sparse:
        check_fits(program.num_qubits)
    # Once arithmetic is CX and rotations, its many ancillas no longer stay in basis states.
    if not (arguments.no_compile or program.is_compiled or is_sparse):
        program = compiled(program)
        check_fits(program.data_qubits if program.machine.counts_t else program.num_qubits)
        if len(program) << program.num_qubits > _SLOW:
            note(f"{len(program):,} gates on {program.num_qubits} qubits; --no-compile is faster")
    with _counting(arguments.shots and arguments.shots * len(simulators)):
        return {
            name: run(program, state, simulator, shots=arguments.shots, seed=arguments.seed)
            for name, simulator in simulators.items()
        }


@contextmanager
def _counting(shots: int | None) -> Iterator[Callable[[str], None]]:
    """A line of progress that counts the shots as their batches end."""
    taken = 0

    def count(batch: int) -> None:
        nonlocal taken
        report(f"{(taken := taken + batch):,} of {shots:,} shots")

    with progress(f"taking {shots:,} shots" if shots else "simulating") as report:
        token = ON_BATCH.set(count if shots else None)
        try:
            yield report
        finally:
            ON_BATCH.reset(token)


def _all_simulators() -> list[str]:
    return installed_simulators(on_missing=lambda error: note(f"skipped: {error}"))


def _submit(arguments: Namespace, program: Program, state: ComplexArray) -> dict[str, Result]:
    def submitted(job: str) -> None:
        report("")
        note(f"submitted job {job}")
        report(f"waiting for {arguments.shots:,} shots")

    with _counting(arguments.shots) as report:
        result = run(
            program,
            state,
            arguments.backend,
            shots=arguments.shots,
            seed=arguments.seed,
            device=arguments.device,
            on_submit=submitted,
        )
    return {arguments.device: result}
