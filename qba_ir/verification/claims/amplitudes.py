"""Single amplitudes of a transform too large to simulate, held against the formula.

|j⟩ is run forwards and ⟨k| backwards. Where they meet, their overlap is the amplitude ⟨k|U|j⟩. In a
circular convolution the middle chirp keeps them apart, and the amplitude is a sum of N terms, one
for each frequency q. Then one term is computed, from the few dozen basis states that stand for q.
"""

import cmath
import math
import random
from fractions import Fraction

import numpy as np
from numpy.linalg import norm

from qba_ir.ir import Fourier, PhasePoly, Program, Transform, Unitary
from qba_ir.ir.domain import qubits_for
from qba_ir.ir.notation import format_integer
from qba_ir.ir.operations import inverted
from qba_ir.verification.criterion import Finding, UndecidedError
from qba_ir.verification.declared import encode
from qba_ir.verification.probes import MOST_QUBITS, covering_values, is_worth_running
from qba_ir.verification.simulation.linear_maps import ProgramMap
from qba_ir.verification.simulation.product_states import Branch, ProductSimulator, State, decode
from qba_ir.verification.symbolic.exact_form import exact_turn

_ANCILLAS = 8
_OUTCOMES, _INPUTS = 128, 8
# So few samples may overstate an error by this factor.
_SAMPLING_NOISE = 4
_OUT_OF_REACH = "its single amplitudes are out of reach"


def sample_amplitudes(program: Program, claim: Transform) -> Finding:
    """The worst error among a few amplitudes, or terms of them, relative to their magnitude."""
    if not is_worth_running(program.operations, program.num_qubits):
        raise UndecidedError(_OUT_OF_REACH)
    size, draw = program.size, random.Random(0).randrange
    simulator, undoing = ProductSimulator(program, exact_turn(program)), inverted(program)
    # With the simulator's own scaling, this gives each amplitude of a transform magnitude 1.
    scale = math.sqrt(size / (1 << program.data_qubits))
    pairs = covering_values([size, size])
    errors, whole = [], True
    for j, k in pairs:
        ket, ahead = simulator.run(program, [Branch(1, j, {})])
        bra, behind = simulator.run(undoing[: len(program) - ahead], [Branch(1, k, {})])
        between = program.operations[ahead : len(program) - behind]
        if not between:
            amplitude = scale * simulator.overlaps(bra, ket).sum()
            error = abs(amplitude - _unit(Fraction(claim.sign * j * k, size)))
        elif len(between) == 1 and isinstance(chirp := between[0], PhasePoly):
            frequency, basis = _frequency_class(program, size, claim.method, draw(size))
            turns = gauss_term(size, claim.sign, j, k, frequency)
            error = _term_error(simulator, (bra, chirp, ket), basis, scale, turns)
            whole = False
        else:
            raise UndecidedError(_OUT_OF_REACH)
        errors.append((error, j, k))
    return _worst(errors, "amplitudes" if whole else "terms of amplitudes")


def sample_sandwich(meaning: Program, circuit: Program) -> Finding:
    """The same for a circuit that stands for a transform, phases, and it again or its inverse.

    The transform's register comes first. The other data qubits are only read.
    """
    first, *inner, last = meaning
    phases = [operation for operation in inner if isinstance(operation, PhasePoly)]
    if not (isinstance(first, Fourier) and isinstance(last, Fourier) and phases == inner):
        raise UndecidedError(_OUT_OF_REACH)
    size, width, draw = first.size, len(first.register), random.Random(0).randrange
    is_alike = (first.qubits, first.size) == (last.qubits, last.size)
    if not (first.in_range and is_alike and circuit.num_qubits <= MOST_QUBITS):
        raise UndecidedError(_OUT_OF_REACH)
    simulator, undoing = ProductSimulator(circuit, exact_turn(circuit)), inverted(circuit)
    scale, phase = math.sqrt(size / (1 << circuit.data_qubits)), PhasePoly.sum(phases)
    method = "mixed-radix" if any(isinstance(op, Unitary) for op in circuit) else "periodic"
    errors = []
    for j, k, others in covering_values([size, size, 1 << circuit.data_qubits - width]):
        others <<= width
        is_on = all(others >> control & 1 for control in first.controls)
        # With a control off, the phase must be constant, and then F†·F stands for the identity.
        closing = last.sign if is_on else -first.sign
        constant, at_one, at_k = (_turns(phase, others | q) for q in (0, 1, k))
        ket, ahead = simulator.run(circuit, [Branch(1, others | j, {})])
        if ahead == len(circuit):
            shift = (at_one - constant) * size
            if (
                shift % 1
                or (constant + shift * k / size - at_k) % 1
                or not (is_on or not shift % size)
            ):
                raise UndecidedError(_OUT_OF_REACH)
            k = -closing * (first.sign * j + int(shift)) % size
            overlap = simulator.overlaps([Branch(1, others | k, {})], ket).sum()
            error = abs(overlap / math.sqrt(2) ** circuit.data_qubits - _unit(constant))
        else:
            bra, behind = simulator.run(
                undoing[: len(circuit) - ahead], [Branch(1, others | k, {})]
            )
            between = circuit.operations[ahead : len(circuit) - behind]
            middle = [operation for operation in between if isinstance(operation, PhasePoly)]
            if len(middle) < len(between) or not (is_on or at_k == constant):
                raise UndecidedError(_OUT_OF_REACH)
            frequency, basis = _frequency_class(circuit, size, method, draw(size))
            basis = [branch._replace(bits=branch.bits | others) for branch in basis]
            q = first.sign * frequency % size
            turns = Fraction(q * (first.sign * j + closing * k), size) + _turns(phase, others | q)
            error = _term_error(simulator, (bra, PhasePoly.sum(middle), ket), basis, scale, turns)
        errors.append((error, j, k))
    return _worst(errors, "amplitudes or terms of a merged pair")


def _term_error(
    simulator: ProductSimulator,
    amplitude: tuple[State, PhasePoly, State],
    basis: State,
    scale: float,
    turns: Fraction,
) -> float:
    """How far the part of ⟨bra|phase|ket⟩ that goes through `basis` is from e(turns)/N."""
    bra, phase, ket = amplitude
    forward = scale * simulator.overlaps(simulator.apply(phase.inverse(), basis), ket)
    backward = scale * simulator.overlaps(basis, bra)
    # The term is the overlap of these two, which hides leakage to first order.
    # So they are held to be unit vectors, a known phase apart.
    return float(max(norm(forward - _unit(turns) * backward), abs(norm(forward) - 1)))


def _turns(phase: PhasePoly, state: int) -> Fraction:
    products = (c * math.prod(decode(state, x) for x in factors) for c, factors in phase.terms)
    return sum(products, Fraction(0)) % 1


def _worst(errors: list[tuple[float, int, int]], sampled: str) -> Finding:
    worst, j, k = max((float(e) if math.isfinite(e) else math.inf, j, k) for e, j, k in errors)
    witness = (
        f"a relative error of {worst:.2g} from input |{format_integer(j)}> "
        f"to output |{format_integer(k)}>"
    )
    # One amplitude can be far off while the operator is close, so this gives no lower bound.
    return Finding(f"sampled {len(errors)} {sampled}", 0.0, worst, witness, proved=False)


def sample_outcomes(program: Program, claim: Transform) -> Finding:
    """An estimate of how often a measured transform gives the wrong k for a plane wave.

    It never does if each outcome's amplitude depends on the input j only as e(sign·jk/N).
    """
    side, draw = ProgramMap(program), random.Random(0).randrange
    unitary, ((readout,), heralds) = side.unitary, side.rules()
    if not is_worth_running(unitary.operations, unitary.num_qubits):
        raise UndecidedError(_OUT_OF_REACH)
    simulator, qubits = ProductSimulator(unitary, exact_turn(unitary)), sorted(readout.bits)
    drawn = (encode(draw(1 << len(qubits)), qubits) for _ in range(_OUTCOMES))
    outcomes = {
        y: k
        for y in drawn
        if (k := readout.read(y)) is not None and None not in (rule.read(y) for rule in heralds)
    }
    table = []
    for j in (0, program.size - 1, *(draw(program.size) for _ in range(_INPUTS - 2))):
        ket, done = simulator.run(unitary, [Branch(1, j, {})])
        if done < len(unitary):
            raise UndecidedError(_OUT_OF_REACH)
        waves = [_unit(Fraction(claim.sign * j * k, program.size)) for k in outcomes.values()]
        table.append(simulator.overlaps([Branch(1, y, {}) for y in outcomes], ket) / waves)
    wrong = float(np.var(table, axis=0).sum() / np.mean(np.abs(table) ** 2, axis=0).sum())
    witness = f"a plane wave gives the wrong k in about {wrong:.2g} of its shots"
    check = f"sampled {len(outcomes)} outcomes of {_INPUTS} inputs"
    return Finding(check, 0.0, wrong / _SAMPLING_NOISE, witness, proved=False)


def gauss_term(size: int, sign: int, j: int, k: int, frequency: int) -> Fraction:
    """In turns, the phase of the term for `frequency`; each has magnitude 1/N.

    Over all frequencies they sum to exp(sign·2πi·jk/N)/√N, by the quadratic Gauss sum.
    """
    odd = size % 2
    chirps = Fraction((1 + odd * size) * (j * j + k * k + frequency * frequency), 2 * size)
    constant = Fraction(size - 1 if odd else -1, 8)
    return sign * (chirps + constant) + Fraction(frequency * (j - k), size)


def _frequency_class(program: Program, size: int, method: str, choice: int) -> tuple[int, State]:
    """One of the N frequencies, and every basis state that stands for it midway."""
    data = qubits_for(size)
    twos = (size & -size).bit_length() - 1
    odd, high = size >> twos, list(range(twos, data))
    low, residue = divmod(choice, odd)
    if method == "periodic" and 0 < program.ancillas <= _ANCILLAS and odd >> len(high) - 1:
        *repeats, top = range(program.data_qubits, program.num_qubits)
        qubits, gain = [*high, top, *repeats], -pow(2, -len(high) - 1, odd)
        half = 1 << len(qubits) - 1
        values = range((residue + half) % odd - half, half, odd)
    elif method == "mixed-radix":
        qubits, gain, values = high, 1, range(residue, residue + 1)
    else:
        raise UndecidedError(_OUT_OF_REACH)
    frequency = ((gain * pow(2, -twos, odd) * residue << twos) + odd * low) % size
    return frequency, [Branch(1, low | encode(value, qubits), {}) for value in values]


def _unit(turns: Fraction) -> complex:
    return cmath.rect(1, math.tau * (turns % 1))
