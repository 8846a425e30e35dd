"""One seeded property test across all features at once, on every backend, against numpy alone.

A case is drawn from one of `SOURCES`, and then each of `STEPS` may change it, in order. A new
feature joins as one function in either table, which says what it does to the ideal result.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

import networkx as nx
import numpy as np
import pytest
import scipy.fft

import qba_ir as qba
from oracles import random_state

QUICK, SLOW = range(72), range(72, 1500)
SDKS = ["qiskit", "cirq", "pennylane"]
EPSILON, SHOTS, TIME = 1e-2, 1500, -2.37
SOURCES, STEPS = [], []


@dataclass(frozen=True)
class Case:
    """`ideal` is the output of `program` on `x`: amplitudes, or probabilities if it is measured."""

    program: qba.Program
    x: np.ndarray
    ideal: np.ndarray
    features: tuple[str, ...] = ()


def source(function):
    SOURCES.append(function)
    return function


def step(chance, applies=lambda program: True):
    def register(function):
        STEPS.append((function, chance, applies))
        return function

    return register


def pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def fourier(x, sign, axes=None):
    return (np.fft.ifftn if sign > 0 else np.fft.fftn)(x, axes=axes, norm="ortho")


def spectrum(rng, shapes=((3,), (5,), (6,), (7,), (8,), (3, 2), (2, 3), (3, 3))):
    """An input, its transform, and the sign, the size and the axes to ask for."""
    shape, sign = pick(rng, *shapes), pick(rng, 1, -1)
    axes = pick(rng, None, None, [0], [1]) if len(shape) > 1 else None
    x = random_state(np.prod(shape), rng).reshape(shape)
    return x, fourier(x, sign, axes), sign, shape if len(shape) > 1 else shape[0], axes


def basis_states(shape):
    """The value of the data qubits at each point of a grid, whose last axis is the lowest."""
    padded = [1 << max((length - 1).bit_length(), 1) for length in shape]
    return np.ravel_multi_index(np.indices(shape), padded)


@source
def transform(rng):
    x, ideal, sign, size, axes = spectrum(rng)
    method = pick(rng, "auto", "dense", "mixed-radix", "periodic", "bluestein", "bluestein-tuned")
    build = qba.qft if sign > 0 else qba.dft
    return Case(build(size, method, axes=axes, epsilon=EPSILON), x, ideal)


@source
def measured_transform(rng, dynamic=False):
    x, ideal, sign, size, axes = spectrum(rng)
    method = pick(rng, "auto", "heralded", "certain", "mixed-radix")
    build = qba.measured_qft if sign > 0 else qba.measured_dft
    return Case(build(size, method, EPSILON, dynamic, axes=axes), x, abs(ideal) ** 2)


@source
def dynamic_transform(rng):
    return measured_transform(rng, dynamic=True)


@source
def swept_transform(rng):
    x, ideal, sign, size, axes = spectrum(rng)
    # The offsets of two dithered axes multiply.
    method = pick(rng, "interpolated", "dithered" if x.ndim == 1 or axes else "interpolated")
    build = qba.measured_qft if sign > 0 else qba.measured_dft
    epsilon = 0.1 if method == "dithered" else None
    return Case(build(size, method, epsilon, pick(rng, False, True), axes=axes), x, abs(ideal) ** 2)


@source
def for_clifford_t(rng):
    x, ideal, sign, size, _ = spectrum(rng, [(3,)])
    build, method = (
        qba.measured_qft if sign > 0 else qba.measured_dft,
        pick(rng, "certain", "heralded"),
    )
    return Case(qba.compile(build(size, method, 0.1, target="clifford+t")), x, abs(ideal) ** 2)


@source
def arithmetic(rng):
    """A sum into the low qubits, then a lookup into the high ones, with a phase through an AND."""
    weight, constant, table = int(rng.integers(1, 4)), int(rng.integers(4)), rng.integers(2, size=4)
    operations = [
        qba.Add([0, 1], [2], [weight], constant),
        qba.Toffoli(0, 1, 3, "compute"),
        qba.Gate("p", [3], Fraction(1, 8)),
        qba.Toffoli(0, 1, 3, "erase"),
        qba.Lookup([2], [0, 1], table.tolist()),
    ]
    x, ideal = random_state(8, rng), np.zeros(8, complex)
    for j in range(8):
        low = (j + weight * (j >> 2) + constant) % 4
        ideal[low + 4 * (j >> 2 ^ table[low])] = x[j] * np.exp(0.25j * np.pi * (low == 3))
    return Case(qba.Program(operations, 3, 1), x, ideal)


@source
def deferred_transforms(rng):
    """There and back, or twice, around a phase that one of the rules may take."""
    x, ideal, sign, size, axes = spectrum(rng, ((5,), (6,), (12,), (35,), (3, 2), (6, 3)))
    build, back = {1: qba.qft, -1: qba.dft}, pick(rng, 1, -1)
    there = build[sign](size, axes=axes, epsilon=EPSILON, defer=True)
    power, denominator = pick(rng, 1, 2), pick(rng, x.shape[-1], 17)
    k = qba.Register(there.axes[-1].qubits)
    phase = qba.Program(
        [qba.PhasePoly.term(Fraction(2, denominator), *[k] * power)], there.data_qubits
    )
    ideal = ideal * np.exp(4j * np.pi * np.arange(x.shape[-1]) ** power / denominator)
    program = there.then(phase).then(build[back](size, axes=axes, defer=True))
    return Case(program, x, fourier(ideal, back, axes))


@source
def cosine_transform(rng):
    x, _, _, size, axes = spectrum(rng)
    name, kind = pick(rng, "dct", "dst"), pick(rng, 1, 2, 3, 4)
    options = {"axes": axes, "epsilon": EPSILON, "defer": pick(rng, False, True)}
    program = getattr(qba, name)(size, kind, pick(rng, "auto", "mixed-radix"), **options)
    return Case(program, x, getattr(scipy.fft, f"{name}n")(x, kind, axes=axes, norm="ortho"))


@source
def addition_mod_n(rng):
    size, constant = pick(rng, 3, 5, 6, 8), int(rng.integers(9))
    x = random_state(size, rng)
    return Case(qba.add_mod(size, constant), x, np.roll(x, constant))


@source
def spelled_out_qft(rng):
    """In CX and rotations, as circuits are published."""
    gates = []
    for top in 2, 1, 0:
        gates += [qba.Gate("ry", [top], Fraction(1, 4)), qba.Gate("rx", [top], Fraction(1, 2))]
        for low in range(top):
            half, link = (
                qba.Gate("p", [low], Fraction(1, 4 << top - low)),
                qba.Gate("cx", [top, low]),
            )
            gates += [half.relabel({low: top}), link, half.inverse(), link, half]
    gates += [qba.Gate("cx", pair) for pair in ((0, 2), (2, 0), (0, 2))]
    x = random_state(8, rng)
    return Case(qba.Program(gates, 3), x, 1j * fourier(x, 1))


def bound(program):
    return program.bind({p: TIME for p in program.parameters if not p.name.startswith("offset")})


def is_unitary(program):
    return not program.is_measured


@step(0.3, is_unitary)
def then_a_phase(rng, case):
    program, turns = case.program, Fraction(int(rng.integers(1, 12)), 12)
    data = qba.Register(range(program.data_qubits))
    phase = qba.Program([qba.PhasePoly.term(turns, data, data)], len(data), size=program.size)
    factors = np.exp(2j * np.pi * float(turns) * basis_states(case.x.shape) ** 2)
    phase = replace(phase, shape=program.shape)
    return replace(case, program=program.then(phase), ideal=case.ideal * factors)


@step(0.3, is_unitary)
def then_a_parameter(rng, case):
    """It stays unbound through the later steps, to be given `TIME` at the end."""
    program, t = case.program, qba.Parameter("t")
    data = qba.Register(range(program.data_qubits))
    phase = qba.PhasePoly.term(t / 2, data, data) + qba.PhasePoly.term(0.1 - t, data)
    phase = qba.Program([phase], len(data), size=program.size, shape=program.shape)
    k = basis_states(case.x.shape)
    factors = np.exp(2j * np.pi * (TIME / 2 * k**2 + (0.1 - TIME) * k))
    return replace(case, program=program.then(phase), ideal=case.ideal * factors)


@step(0.3, is_unitary)
def then_a_transform(rng, case):
    size = case.program.shape or case.program.size
    method, defer = pick(rng, ("auto", False), ("auto", True), ("bluestein", False))
    second = qba.dft(size, method, epsilon=EPSILON, defer=defer)
    return replace(case, program=case.program.then(second), ideal=fourier(case.ideal, -1))


@step(0.3, is_unitary)
def then_measured(rng, case):
    size = case.program.shape or case.program.size
    if rng.random() < 0.5:
        return replace(case, program=case.program.measured(), ideal=abs(case.ideal) ** 2)
    method = pick(rng, "auto", "interpolated")
    program = case.program.then(qba.measured_qft(size, method, EPSILON))
    return replace(case, program=program, ideal=abs(fourier(case.ideal, 1)) ** 2)


@step(0.25, lambda program: not program.shape)
def beside_an_idle_qubit(rng, case):
    width = case.program.data_qubits
    x = np.zeros(2 << width, complex)
    x[: 2 * len(case.x)] = np.kron(case.x, [0.6, 0.8j])
    ideal = case.ideal
    if not case.program.is_measured:
        ideal = np.pad(np.kron(ideal, [0.6, 0.8j]), (0, len(x) - 2 * len(ideal)))
    return replace(case, program=case.program.on(range(1, width + 1)), x=x, ideal=ideal)


@step(0.25, lambda program: program.num_qubits <= 6)
def many_ancillas(rng, case):
    return replace(case, program=replace(case.program, ancillas=case.program.ancillas + 7))


@step(0.35, lambda p: p.num_qubits <= 4 + 7 * (p.ancillas > 6) and not p.sweeps)
def for_error_correction(rng, case):
    target, epsilon = pick(rng, "toffoli", "clifford+t"), case.program.error_bound + 3 * EPSILON
    return replace(case, program=qba.compile(bound(case.program), target=target, epsilon=epsilon))


@step(0.3, lambda program: program.target == "cx")
def for_zz_rotations(rng, case):
    later = replace(case.program, target="rzz")
    return replace(case, program=pick(rng, later, qba.compile(later)))


@step(0.4, lambda program: not program.machine.counts_t and program.num_qubits <= 7)
def on_a_graph(rng, case):
    wires = qba.compile(case.program).num_qubits + 1
    graph = pick(rng, nx.path_graph, nx.cycle_graph, nx.star_graph)(max(wires, 3))
    start = rng.permutation(wires)[: case.program.data_qubits].tolist()
    options = {"input_layout": pick(rng, None, start), "restore_layout": pick(rng, False, True)}
    options["shallow"] = pick(rng, False, True)
    return replace(case, program=qba.compile(case.program, coupling=graph, **options))


@step(0.4)
def compiled(rng, case):
    return replace(case, program=qba.compile(case.program))


@step(0.5, lambda program: program.is_compiled)
def compiled_again(rng, case):
    return compiled(rng, case)


@step(0.3, lambda p: p.target == "cx" and not (p.layout or p.sweeps) and p.num_qubits < 9)
def through_an_sdk(rng, case):
    """A circuit holds no declarations and no postselections, so those are put back."""
    program = bound(case.program)
    if program.is_measured or program.has_fourier or rng.random() < 0.5:
        program = qba.compile(program)
    program = qba.compile(program, ["expand-arithmetic", "defer-postselect"])
    lifted = qba.lift(qba.lower(program, pick(rng, *SDKS, "qasm2", "qasm3")))
    return replace(case, program=program.with_operations([*lifted, *program.postselections]))


@step(0.4)
def through_text(rng, case):
    return replace(case, program=qba.parse(str(case.program)))


@cache
def drawn(seed):
    rng = np.random.default_rng(seed)
    first = SOURCES[seed % len(SOURCES)]
    case = replace(first(rng), features=(first.__name__,))
    for change, chance, applies in STEPS:
        if rng.random() < chance and applies(case.program):
            case = replace(change(rng, case), features=(*case.features, change.__name__))
    return replace(case, program=bound(case.program))


def backends(case, seed):
    """An SDK holds every amplitude, so it runs only what is small. They take turns."""
    program = case.program
    is_small = (
        program.num_qubits + program.num_bits * program.is_measured <= 18
        and program.num_qubits <= 10
        and len(program) <= (300 if program.num_bits else 1500)
    )
    return ["reference", SDKS[seed // len(SOURCES) % len(SDKS)]] if is_small else ["reference"]


def check(case, backend, seed):
    program = case.program
    exact = qba.run(program, case.x, backend)
    # Renormalising after a postselection magnifies an error in the state.
    is_rescaled = program.postselections and not program.is_measured
    allowed = program.error_bound * (2 / exact.success_probability**0.5 if is_rescaled else 1)
    assert program.error_bound <= 0.2, "a loose bound would let anything pass"
    if program.is_measured:
        ideal = case.ideal
        assert abs(exact.probabilities - ideal).sum() / 2 <= allowed + 1e-9
    else:
        ideal = abs(case.ideal) ** 2
        assert np.linalg.norm(exact.amplitudes - case.ideal) <= allowed + 1e-9

    # Cirq may simulate a dynamic circuit again for each shot.
    is_slow = backend == "cirq" and any(isinstance(op, qba.Conditioned) for op in program)
    shots = min(int((100 if is_slow else SHOTS) / exact.success_probability), 10**6)
    sampled = qba.run(program, case.x, backend, shots=shots, seed=seed)
    kept = sampled.success_probability * shots
    noise = np.sqrt((ideal + allowed + 1 / kept) / kept)
    if sampled.raw_probabilities is not None:
        frequencies, noise = sampled.raw_probabilities, np.maximum(sampled.standard_errors, noise)
    else:
        frequencies = np.zeros(ideal.shape)
        for k, times in sampled.counts.items():
            frequencies[k] = times / kept
    assert (abs(frequencies - ideal) <= allowed + 5 * noise).all()
    accepted = exact.success_probability * (1 - exact.leakage)
    assert abs(sampled.success_probability - accepted) <= 5 * sampled.uncertainty + allowed


@pytest.mark.parametrize(
    "seed", [*QUICK, *(pytest.param(seed, marks=pytest.mark.slow) for seed in SLOW)]
)
def test_every_backend_gives_numpys_answer(seed):
    case = drawn(seed)
    if seed in SLOW and case.program.is_measured and case.program.num_qubits > 28:
        pytest.skip("every branch of so wide a phase gradient can take minutes, or too much memory")
    for backend in backends(case, seed):
        print(f"{', '.join(case.features)}, on {backend}: {case.program!r}")
        check(case, backend, seed)


def test_the_quick_cases_hold_every_feature():
    features = {function.__name__ for function in [*SOURCES, *(step[0] for step in STEPS)]}
    assert {feature for seed in QUICK for feature in drawn(seed).features} == features
