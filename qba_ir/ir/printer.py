"""Writing the `.qba` text format. `docs/ir.md` has the grammar."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from qba_ir.ir.arithmetic import Arithmetic
from qba_ir.ir.arithmetic.syntax import format_arithmetic
from qba_ir.ir.domain import Domain
from qba_ir.ir.gate import GATE_SHAPES, Gate
from qba_ir.ir.listing import Listing
from qba_ir.ir.measurement import Conditioned, Measure
from qba_ir.ir.notation import format_indices, format_integer, format_qubits, format_rational
from qba_ir.ir.operations import QFT, BlockEncodedDiag, Operation, Postselect, Prepare, Unitary
from qba_ir.ir.phase_poly import PhasePoly, Term
from qba_ir.ir.readout_text import format_readout

FORMAT_VERSION = 1


def lines(program: Listing) -> Iterator[str]:
    """The program's text, a line at a time."""
    yield f"qba {FORMAT_VERSION}"
    yield f"qubits {program.data_qubits}"
    if program.ancillas:
        yield f"ancillas {program.ancillas}"
    yield f"size {format_integer(program.size)}"
    if program.shape:
        yield f"shape {','.join(map(format_integer, program.shape))}"
    yield from (f"input {_domain(domain)}" for domain in program.inputs)
    yield from (f"output {_domain(domain)}" for domain in program.outputs)
    if claim := program.transform:
        axes = f" axes {','.join(map(str, claim.axes))}" if claim.axes else ""
        yield f"transform {'qft' if claim.sign > 0 else 'dft'} {claim.method}{axes}"
    if program.error_bound:
        yield f"error {program.error_bound!r}"
    if program.error_budget:
        yield f"budget {program.error_budget!r}"
    if program.target != "cx":
        yield f"target {program.target}"
    if program.coherent:
        yield "coherent"
    if layout := program.layout:
        yield f"layout {format_qubits(layout.input)} -> {format_qubits(layout.output)}"
    yield from map(format_operation, program.operations)
    yield from (f"readout {format_readout(readout)}" for readout in program.readouts)
    yield from (f"herald {format_readout(herald)}" for herald in program.heralds)


def format_operation(operation: Operation) -> str:
    match operation:
        case Gate(name, qubits, turns):
            words = [name, *(f"q[{qubit}]" for qubit in qubits)]
            return " ".join([*words, format_rational(turns)] if GATE_SHAPES[name][1] else words)
        case PhasePoly(terms):
            text = " + ".join(map(_term, terms)).replace("+ -", "- ")
            return f"phase {text or 0}"
        case QFT(qubits, multiplier):
            plain = {1: "", -1: " inverse"}
            suffix = plain.get(multiplier, f" multiplier {format_integer(multiplier)}")
            return f"qft {format_qubits(qubits)}{suffix}"
        case BlockEncodedDiag(register, ancilla, values, alpha):
            head = f"blockdiag {format_qubits(register)} ancilla q[{ancilla}] alpha {alpha!r}"
            return f"{head} values {_complexes(values)}"
        case Postselect(qubits, bound):
            return f"postselect {format_qubits(qubits)} < {format_integer(bound)}"
        case Prepare(qubits, amplitudes, adjoint):
            name = "unprepare" if adjoint else "prepare"
            return f"{name} {format_qubits(qubits)} values {_complexes(amplitudes)}"
        case Unitary(qubits, rows):
            return f"unitary {format_qubits(qubits)} values {'; '.join(map(_complexes, rows))}"
        case Measure(qubits, bits):
            return f"measure {format_qubits(qubits)} -> {format_indices('m', bits)}"
        case Conditioned(bit, gate):
            return f"if m[{bit}] {format_operation(gate)}"
        case Arithmetic():
            return format_arithmetic(operation)


def _domain(domain: Domain) -> str:
    return f"{format_qubits(domain.qubits)} < {format_integer(domain.bound)}"


def _term(term: Term) -> str:
    coefficient, monomial = term
    factors = [format_rational(coefficient)]
    for register, copies in groupby(monomial):
        power = len(list(copies))
        factors.append(format_qubits(register.qubits, register.signed) + f"^{power}" * (power > 1))
    return "*".join(factors)


def _complexes(values: Iterable[complex]) -> str:
    return " ".join(repr(z).strip("()") if z.imag else repr(z.real) for z in values)
