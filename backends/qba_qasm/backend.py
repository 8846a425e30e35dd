"""The OpenQASM writers. They use only gates that Qiskit and Cirq both read with the same phase."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

from qba_ir import Gate, Operation, Program
from qba_ir.adapter import format_integer, phase_as_gates, reduce_turns


@dataclass(frozen=True)
class _Dialect:
    preamble: str
    qubits: str
    bits: str
    measurement: str
    phase_gate: str


class _QasmBackend:
    _dialect: ClassVar[_Dialect]

    def supports(self, operation: Operation) -> bool:
        return False

    def lower(self, program: Program, *, measure: bool = False) -> str:
        return "".join(_lines(program, self._dialect, measure))


class Qasm2Backend(_QasmBackend):
    """Lowers to OpenQASM 2 text that needs only the original `qelib1.inc`."""

    _dialect = _Dialect(
        preamble='OPENQASM 2.0;\ninclude "qelib1.inc";\n',
        qubits="qreg q[{0}];\n",
        bits="creg c[{0}];\n",
        measurement="measure q[{0}] -> c[{0}];\n",
        phase_gate="u1",
    )


class Qasm3Backend(_QasmBackend):
    """Lowers to OpenQASM 3 text."""

    _dialect = _Dialect(
        preamble='OPENQASM 3.0;\ninclude "stdgates.inc";\n',
        qubits="qubit[{0}] q;\n",
        bits="bit[{0}] c;\n",
        measurement="c[{0}] = measure q[{0}];\n",
        phase_gate="p",
    )


def _lines(program: Program, dialect: _Dialect, measure: bool) -> Iterator[str]:
    gates = [operation for operation in program if isinstance(operation, Gate)]
    turns = reduce_turns(sum((gate.turns for gate in gates if not gate.qubits), Fraction(0)))
    phase = Gate("p", [0], turns)
    yield dialect.preamble
    yield from (f"// {comment}\n" for comment in _header(program))
    if turns:
        yield f"// The first four gates are a global phase of {_real(phase.radians)} radians.\n"
        # OpenQASM 2 has no `gphase`, and Cirq rejects it in OpenQASM 3.
        gates[:0] = phase_as_gates(turns)
    yield dialect.qubits.format(program.num_qubits)
    if measure:
        yield dialect.bits.format(program.num_qubits)
    yield from (_statement(gate, dialect) for gate in gates)
    # Cirq imports only the qubits that something acts on.
    used = {qubit for gate in gates for qubit in gate.qubits}
    if not measure:
        yield from (f"id q[{qubit}];\n" for qubit in range(program.num_qubits) if qubit not in used)
    if measure:
        yield from map(dialect.measurement.format, range(program.num_qubits))


def _header(program: Program) -> Iterator[str]:
    if transform := program.transform:
        name = "qft" if transform.sign > 0 else "dft"
        yield f"{name} of size {format_integer(program.size)}, by the {transform.method} method."
    yield f"The first {program.data_qubits} qubit(s) hold the data, least significant first."
    if program.ancillas:
        yield f"The other {program.ancillas} are ancillas, which must start at zero."
    if program.error_bound:
        yield f"Error bound: {program.error_bound!r} in spectral norm."
    for rule in program.postselections:
        qubits = ", ".join(f"q[{qubit}]" for qubit in rule.qubits)
        bound = format_integer(rule.bound)
        yield f"postselect: keep a shot only if {qubits} (lowest bit first) is below {bound}."


def _statement(gate: Gate, dialect: _Dialect) -> str:
    match gate.name, gate.qubits:  # type: ignore[exhaustive-match]
        case "cx", (control, target):
            return f"cx q[{control}], q[{target}];\n"
        case "p", (qubit,):
            return f"{dialect.phase_gate}({_real(gate.radians)}) q[{qubit}];\n"
        case "rx" | "ry", (qubit,):
            return f"{gate.name}({_real(gate.radians)}) q[{qubit}];\n"
        case "h" | "x", (qubit,):
            return f"{gate.name} q[{qubit}];\n"
        case "swap", (a, b):  # The original qelib1.inc has no swap.
            return f"cx q[{a}], q[{b}];\ncx q[{b}], q[{a}];\ncx q[{a}], q[{b}];\n"
    return ""  # A global phase, which the first four gates carry.


def _real(value: float) -> str:
    """The shortest text that reads back as `value`. OpenQASM 2 insists on a decimal point."""
    text = repr(value)
    return text if "." in text else text.replace("e", ".0e")
