"""The OpenQASM writers. They use only gates and angles that every reader takes the same way."""

import math
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, ClassVar, TypeGuard

from qba_ir import (
    QFT,
    BlockEncodedDiag,
    Decoder,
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
    needs_extra,
    phase_as_gates,
    reduce_turns,
    to_radians,
)
from qba_qasm.inputs import declarations, identifiers

# Neither standard library has it. Readers differ on the global phase of `rz`, but not of `rx`.
_RZZ = "gate rzz(theta) a, b { cx a, b; h b; rx(theta) b; h b; cx a, b; }\n"


@dataclass(frozen=True)
class _Dialect:
    preamble: str
    qubits: str
    bits: str
    measurement: str
    has_gphase: bool
    gate_names: Mapping[str, str]
    has_one_register: bool = False
    #: The identifier of each parameter of the program that is being written.
    inputs: Mapping[str, str] = field(default_factory=dict)


class _QasmBackend:
    _dialect: ClassVar[_Dialect]

    interface = 2
    takes_rzz = True

    def supports(self, operation: Operation) -> bool:
        return isinstance(operation, Toffoli)

    def lower(self, program: Program, *, measure: bool = False) -> str:
        return "".join(_lines(program, self._dialect, measure))

    def lift(self, circuit: str) -> Program:
        """Text of either version."""
        with needs_extra("qasm"):
            from qba_qasm.lifting import from_text

        return from_text(circuit)


class Qasm2Backend(_QasmBackend):
    """Lowers to OpenQASM 2 text that needs only the original `qelib1.inc`."""

    _dialect = _Dialect(
        preamble='OPENQASM 2.0;\ninclude "qelib1.inc";\n',
        qubits="qreg q[{0}];\n",
        bits="creg {0}[{1}];\n",
        measurement="measure q[{0}] -> {1}[{2}];\n",
        has_gphase=False,
        gate_names={"p": "u1"},
    )


class Qasm3Backend(_QasmBackend):
    """Lowers to OpenQASM 3 text."""

    takes_parameters = True
    _dialect = _Dialect(
        preamble='OPENQASM 3.0;\ninclude "stdgates.inc";\n',
        qubits="qubit[{0}] q;\n",
        bits="bit[{1}] {0};\n",
        measurement="{1}[{2}] = measure q[{0}];\n",
        has_gphase=True,
        gate_names={},
    )


class BraketBackend(_QasmBackend):
    """Lowers to Amazon Braket's OpenQASM 3, which has gates of its own and no `include`."""

    takes_parameters = True
    _dialect = replace(
        Qasm3Backend._dialect,
        preamble="OPENQASM 3.0;\n",
        gate_names={
            "id": "i",
            "p": "phaseshift",
            "sdg": "si",
            "tdg": "ti",
            "cx": "cnot",
            "ccx": "ccnot",
            "rzz": "zz",
        },
        has_one_register=True,
    )


def _lines(program: Program, dialect: _Dialect, measure: bool) -> Iterator[str]:
    outline = Outline.of(program, measure)
    registers, bits = _registers(outline, dialect)
    inputs = identifiers((parameter.name for parameter in program.parameters), registers)
    dialect = replace(dialect, inputs=inputs)
    yield dialect.preamble
    yield from (f"// {comment}\n" for comment in _header(program, outline, registers))
    if program.body.has_rzz and "rzz" not in dialect.gate_names:
        yield _RZZ
    yield from declarations(inputs)
    yield dialect.qubits.format(program.num_wires)
    yield from (dialect.bits.format(*register) for register in registers.items())
    yield from _global_phase(program, dialect)
    # Cirq and Braket keep only the qubits that something acts on.
    used = {wire for step in outline.steps for wire in step.qubits}.union(outline.final)
    idle = [Fixed("id", (wire,)) for wire in outline.wires if wire not in used]
    for step in (*outline.steps, *idle):
        for part in _portable(step):
            yield from _statements(part, dialect, bits)
    if dialect.has_one_register and program.is_measured:
        # Braket returns only the bits that were written. Nothing reads the others, so any will do.
        written = {bit for step in outline.steps if isinstance(step, Measure) for bit in step.bits}
        for bit in sorted(set(range(outline.early_bits)) - written):
            yield dialect.measurement.format(outline.wires[0], *bits[bit])
    for bit, wire in enumerate(outline.final):
        yield dialect.measurement.format(wire, outline.key, bit)


def _registers(outline: Outline, dialect: _Dialect) -> tuple[dict[str, int], list[tuple[str, int]]]:
    """The width of each register, and the register and index of each mid-circuit bit."""
    registers = {outline.key: len(outline.final)} if outline.final else {}
    if dialect.has_one_register:
        key, start = next(iter(registers), outline.early_key), len(outline.final)
        bits = [(key, start + bit) for bit in range(outline.early_bits)]
    else:  # Qiskit and Cirq read no common way to test one bit of a wider register.
        bits = [(f"{outline.early_key}_{bit}", 0) for bit in range(outline.early_bits)]
    return registers | {name: index + 1 for name, index in bits}, bits


def _header(program: Program, outline: Outline, registers: Container[str]) -> Iterator[str]:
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
        bits = f"{outline.key}[i]" if outline.key in registers else f"{outline.key}_i"
        yield f"A shot gives k by these rules of qba-ir's text format, in which m[i] is {bits}."
        decoder = Decoder.of(program)  # Its bits are numbered as the circuit's are.
        yield from (f"readout {format_readout(readout)}" for readout in decoder.readouts)
        yield from (f"herald {format_readout(herald)}" for herald in decoder.heralds)
        if decoder.sweep:
            yield "sweep NAME V: run this with the input NAME at each of 0, 1/V, ..., (V - 1)/V."


def _wires(wires: Iterable[int]) -> str:
    return ", ".join(f"q[{wire}]" for wire in wires)


def _global_phase(program: Program, dialect: _Dialect) -> Iterator[str]:
    """As gates where it can be: OpenQASM 2 has no `gphase`, and Cirq rejects it in OpenQASM 3."""
    phases = (op.turns for op in program if isinstance(op, Gate) and not op.qubits)
    signs = sum(_wrapped(op)[0] for op in program if _is_rotation(op))
    turns, wire = reduce_turns(sum(phases, Fraction(signs, 2))), program.input_layout[0]
    if not turns or program.is_measured:
        return
    radians = _radians(turns, dialect)
    if program.target != "clifford+t":
        gates: Sequence[Step] = phase_as_gates(turns, wire)
    elif Gate("p", [wire], turns).is_clifford_t:
        gates = clifford_phase(turns, wire)
    else:  # No Clifford+T circuit makes such a phase.
        yield f"{'' if dialect.has_gphase else '// '}gphase({radians});\n"
        return
    yield f"// The first {len(gates)} gates are a global phase of {radians} radians.\n"
    yield from (statement for gate in gates for statement in _statements(gate, dialect))


def _statements(step: Step, dialect: _Dialect, bits: Sequence[tuple[str, int]] = ()) -> list[str]:
    match step:
        case Gate(name="gphase"):
            return []
        case Gate(name="swap", qubits=(a, b)):  # The original qelib1.inc has no swap.
            name = dialect.gate_names.get("cx", "cx")
            return [f"{name} {_wires(pair)};\n" for pair in ((a, b), (b, a), (a, b))]
        case Gate() | Fixed():
            name = dialect.gate_names.get(step.name, step.name)
            if _is_rotation(step):
                name += f"({_real(_wrapped(step)[1])})"
            elif isinstance(step, Gate) and step.turn_values:
                name += f"({_radians(step.turns, dialect)})"
            return [f"{name} {_wires(step.qubits)};\n"]
        case Measure():
            pairs = zip(step.qubits, step.bits, strict=True)
            return [dialect.measurement.format(wire, *bits[bit]) for wire, bit in pairs]
        case Branch(bit, gates):
            register, index = bits[bit]
            tested = f"{register}[{index}]" if dialect.has_one_register else register
            parts = (part for gate in gates for part in _portable(gate, is_conditioned=True))
            lines = (line for part in parts for line in _statements(part, dialect))
            return [f"if ({tested}==1) {line}" for line in lines]
        case QFT() | PhasePoly() | Prepare() | BlockEncodedDiag() | Unitary():
            raise QbaError(f"compile the program first: OpenQASM has no {type(step).__name__}")


def _is_rotation(step: object) -> TypeGuard[Gate]:
    """Whether it is a gate that a full turn negates, by an angle that is known."""
    return isinstance(step, Gate) and step.name in ("rx", "ry", "rzz") and not step.parameter_names


def _wrapped(rotation: Gate) -> tuple[int, float]:
    """The full turns in an angle, and the rest in [0, 2π). QDK drops the former without a word."""
    turns, rest = divmod(rotation.radians, math.tau)
    # A tiny negative angle leaves a rest that rounds to 2π.
    return (int(turns), rest) if rest < math.tau else (0, 0.0)


def _portable(step: Step, is_conditioned: bool = False) -> list[Step]:
    """The same operator, in steps that QDK does not misread."""
    if not _is_rotation(step):
        return [step]
    turns, rest = _wrapped(step)
    steps: list[Step] = [step]
    if is_conditioned and turns:  # No global phase can mend its sign, but two such signs cancel.
        steps = [Gate(step.name, step.qubits, step.turns / 2)] * 2
    if step.name == "rx" and math.isclose(rest, math.pi, abs_tol=1e-6):
        steps.append(Gate("p", step.qubits, 0))  # Or QDK 1.33 simulates a following `ry` first.
    return steps


def _radians(turns: Fraction | Any, dialect: _Dialect) -> str:
    if isinstance(turns, Fraction):
        return _real(to_radians(turns))
    to_radians(turns, lambda name: 0.0)  # This refuses a multiple that no float holds.
    return str(turns.format(lambda number: _real(to_radians(number)), dialect.inputs.get))


def _real(value: float) -> str:
    """The shortest text that reads back as `value`. OpenQASM 2 insists on a decimal point."""
    text = repr(value)
    return text if "." in text else text.replace("e", ".0e")
