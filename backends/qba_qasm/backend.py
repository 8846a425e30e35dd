"""The OpenQASM writers. They use only gates that Qiskit and Cirq both read with the same phase."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

from qba_ir import (
    QFT,
    BlockEncodedDiag,
    Gate,
    Measure,
    Operation,
    PhasePoly,
    Prepare,
    Program,
    QbaError,
    Toffoli,
    Unitary,
)
from qba_ir.adapter import (
    Branch,
    Fixed,
    Outline,
    Step,
    clifford_phase,
    format_integer,
    format_readout,
    phase_as_gates,
    reduce_turns,
)


@dataclass(frozen=True)
class _Dialect:
    preamble: str
    qubits: str
    bits: str
    measurement: str
    phase_gate: str
    has_gphase: bool


class _QasmBackend:
    _dialect: ClassVar[_Dialect]

    interface = 2

    def supports(self, operation: Operation) -> bool:
        return isinstance(operation, Toffoli)

    def lower(self, program: Program, *, measure: bool = False) -> str:
        return "".join(_lines(program, self._dialect, measure))


class Qasm2Backend(_QasmBackend):
    """Lowers to OpenQASM 2 text that needs only the original `qelib1.inc`."""

    _dialect = _Dialect(
        preamble='OPENQASM 2.0;\ninclude "qelib1.inc";\n',
        qubits="qreg q[{0}];\n",
        bits="creg {0}[{1}];\n",
        measurement="measure q[{0}] -> {1}[{2}];\n",
        phase_gate="u1",
        has_gphase=False,
    )


class Qasm3Backend(_QasmBackend):
    """Lowers to OpenQASM 3 text."""

    _dialect = _Dialect(
        preamble='OPENQASM 3.0;\ninclude "stdgates.inc";\n',
        qubits="qubit[{0}] q;\n",
        bits="bit[{1}] {0};\n",
        measurement="{1}[{2}] = measure q[{0}];\n",
        phase_gate="p",
        has_gphase=True,
    )


def _lines(program: Program, dialect: _Dialect, measure: bool) -> Iterator[str]:
    outline = Outline.of(program, measure)
    yield dialect.preamble
    yield from (f"// {comment}\n" for comment in _header(program, outline))
    yield dialect.qubits.format(program.num_wires)
    if outline.final:
        yield dialect.bits.format(outline.key, len(outline.final))
    # Qiskit and Cirq read no common way to test one bit of a wider register.
    for bit in range(outline.early_bits):
        yield dialect.bits.format(f"{outline.early_key}_{bit}", 1)
    yield from _global_phase(program, dialect)
    for step in outline.steps:
        yield from _statements(step, dialect, outline.early_key)
    # Cirq imports only the qubits that something acts on.
    used = {wire for step in outline.steps for wire in step.qubits}.union(outline.final)
    yield from (f"id q[{wire}];\n" for wire in outline.wires if wire not in used)
    for bit, wire in enumerate(outline.final):
        yield dialect.measurement.format(wire, outline.key, bit)


def _header(program: Program, outline: Outline) -> Iterator[str]:
    if transform := program.transform:
        name = "qft" if transform.sign > 0 else "dft"
        size = " x ".join(map(format_integer, program.shape or [program.size]))
        yield f"{name} of size {size}, by the {transform.method} method."
    yield f"The first {program.data_qubits} qubit(s) hold the data, least significant first."
    if program.ancillas:
        yield f"The other {program.ancillas} are ancillas, which must start at zero."
    if program.layout:
        yield f"Those qubits start on {_wires(program.input_layout)}."
        yield f"They end on {_wires(program.output_layout)}."
    if program.error_bound:
        norm = "total variation" if program.is_measured else "spectral norm"
        yield f"Error bound: {program.error_bound!r} in {norm}."
    for rule in program.postselections:
        qubits, bound = _wires(rule.qubits), format_integer(rule.bound)
        yield f"postselect: keep a shot only if {qubits} (lowest bit first) is below {bound}."
    if program.is_measured:
        bits = f"{outline.key}[i]" if outline.final else f"{outline.key}_i"
        yield f"A shot gives k by these rules of qba-ir's text format, in which m[i] is {bits}."
    yield from (f"readout {format_readout(readout)}" for readout in program.readouts)
    yield from (f"herald {format_readout(herald)}" for herald in program.heralds)


def _wires(wires: Iterable[int]) -> str:
    return ", ".join(f"q[{wire}]" for wire in wires)


def _global_phase(program: Program, dialect: _Dialect) -> Iterator[str]:
    """As gates where it can be: OpenQASM 2 has no `gphase`, and Cirq rejects it in OpenQASM 3."""
    phases = (op.turns for op in program if isinstance(op, Gate) and not op.qubits)
    turns, wire = reduce_turns(sum(phases, Fraction(0))), program.input_layout[0]
    if not turns or program.is_measured:
        return
    radians = _real(Gate("gphase", [], turns).radians)
    if program.target != "clifford+t":
        gates: Sequence[Step] = phase_as_gates(turns, wire)
    elif not 8 % turns.denominator:
        gates = clifford_phase(turns, wire)
    else:  # No Clifford+T circuit makes such a phase.
        yield f"{'' if dialect.has_gphase else '// '}gphase({radians});\n"
        return
    yield f"// The first {len(gates)} gates are a global phase of {radians} radians.\n"
    yield from (statement for gate in gates for statement in _statements(gate, dialect))


def _statements(step: Step, dialect: _Dialect, key: str = "") -> list[str]:
    match step:
        case Gate(name="gphase"):
            return []
        case Gate(name="swap", qubits=(a, b)):  # The original qelib1.inc has no swap.
            return [f"cx {_wires(pair)};\n" for pair in ((a, b), (b, a), (a, b))]
        case Gate(name="p" | "rx" | "ry"):
            name = dialect.phase_gate if step.name == "p" else step.name
            return [f"{name}({_real(step.radians)}) {_wires(step.qubits)};\n"]
        case Gate() | Fixed():
            return [f"{step.name} {_wires(step.qubits)};\n"]
        case Measure():
            pairs = zip(step.qubits, step.bits, strict=True)
            return [dialect.measurement.format(wire, f"{key}_{bit}", 0) for wire, bit in pairs]
        case Branch(bit, gates):
            lines = (line for gate in gates for line in _statements(gate, dialect))
            return [f"if ({key}_{bit}==1) {line}" for line in lines]
        case QFT() | PhasePoly() | Prepare() | BlockEncodedDiag() | Unitary():
            raise QbaError(f"compile the program first: OpenQASM has no {type(step).__name__}")


def _real(value: float) -> str:
    """The shortest text that reads back as `value`. OpenQASM 2 insists on a decimal point."""
    text = repr(value)
    return text if "." in text else text.replace("e", ".0e")
