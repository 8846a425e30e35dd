"""How far each form's estimate of |F·x|² is off, at equal shots, on an offline IBM device."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit.providers import BackendV2
from qiskit_ibm_runtime.fake_provider import FakeBoston

import qba_ir as qba
from benchmarks.noisy_chip import distributions
from benchmarks.records import Row
from benchmarks.tables import pivot
from qba_ir.methods.measured.forms import padded
from qba_ir.runtime.devices import best_circuit, open_device
from qba_ir.runtime.result import probabilities
from qba_ir.synthesis.feed_forward import semiclassical

_SIZES, _KINDS = (23, 37, 101, 181), ("one tone", "three tones", "random")
_SHOTS, _INPUTS, _TRIALS = 10_000, 3, 8
#: Ours have one setting each, for every size and input: the method, epsilon and dynamic.
_OURS = {
    "`interpolated`": ("interpolated", 0, False),
    "`interpolated`, dynamic": ("interpolated", 0, True),
    "`dithered`, ε = 0.05": ("dithered", 0.05, False),
    "`heralded`, ε = 0.25": ("heralded", 0.25, False),
}
#: Padding gets the best of these for each size and kind of input. No budget stands for dynamic.
_PADDINGS, _BUDGETS = (0, 1, 2), (0.0, 0.1, 0.3, 0.8, None)

_Array = NDArray[Any]


class Noisy(NamedTuple):
    """`runs[v, i]` is the distribution of outcomes at offset v, on input i."""

    decoder: qba.Decoder
    runs: _Array
    two_qubit_gates: int


def measure() -> Iterator[Row]:
    device, rng = FakeBoston(), np.random.default_rng(0)
    for size in _SIZES:
        states = _inputs(size, rng)
        ideal = _normalized(np.abs(np.fft.ifft(states)) ** 2)
        rows = partial(_rows, size, ideal)
        floors = None
        for form, setting in _OURS.items():
            noisy = on_chip(qba.measured_qft(size, *setting), device, states)
            results = [
                [_decoded(noisy, i, rng) for i in range(len(states))] for _ in range(_TRIALS)
            ]
            found = np.array([[probabilities(result, size) for result in row] for row in results])
            if floors is None:  # What making our estimate a distribution takes off each k.
                raw = np.array([[result.raw_probabilities for result in row] for row in results])
                floors = raw.max(axis=2, keepdims=True) - found.max(axis=2, keepdims=True)
            yield from rows(form, "", noisy.two_qubit_gates, found)
        assert floors is not None
        best: dict[tuple[str, str], Row] = {}
        for form, setting_name, gates, found in _paddings(size, device, states, floors, rng):
            for row in rows(form, setting_name, gates, found):
                other = best.get((form, row["input"]), row)
                best[form, row["input"]] = min(row, other, key=lambda row: row["variation"])
        yield from best.values()
        perfect = rng.multinomial(_SHOTS, ideal, (_TRIALS, len(ideal))) / _SHOTS
        yield from rows("a perfect sampler", "", 0, perfect)


def on_chip(program: qba.Program, device: BackendV2, states: _Array) -> Noisy:
    """The outcomes of the circuit that `prepare_job` puts behind its input."""
    gates, circuit, _ = best_circuit(program, None, open_device(device))
    data, decoder = (
        circuit.layout.initial_index_layout()[: gates.data_qubits],
        qba.Decoder.of(gates),
    )
    bound = [circuit.assign_parameters([offset]) for offset in decoder.sweep.get("offset", ())]
    runs = [distributions(each, data, device.target, states) for each in bound or [circuit]]
    return Noisy(decoder, np.array(runs), circuit.count_ops().get("cz", 0))


def _inputs(size: int, rng: np.random.Generator) -> _Array:
    """A few of each kind: a tone on the grid, three tones off it, and random amplitudes."""

    def waves(frequencies: _Array) -> _Array:
        return np.exp(-2j * np.pi / size * np.multiply.outer(frequencies, np.arange(size)))

    phases = np.exp(2j * np.pi * rng.random((_INPUTS, 3, 1)))
    states = np.concatenate(
        [
            waves(rng.integers(size, size=_INPUTS)),
            (phases * waves(size * rng.random((_INPUTS, 3)))).sum(axis=1),
            rng.normal(size=(_INPUTS, size, 2)) @ np.array([1, 1j]),
        ]
    )
    return np.asarray(states / np.linalg.norm(states, axis=1, keepdims=True))


def _decoded(noisy: Noisy, index: int, rng: np.random.Generator) -> qba.Result:
    counts = rng.multinomial(_SHOTS // len(noisy.runs), noisy.runs[:, index]).tolist()
    runs = [{outcome: times for outcome, times in enumerate(run) if times} for run in counts]
    return noisy.decoder.decode(runs if noisy.decoder.sweep else runs[0])


def _paddings(
    size: int, device: BackendV2, states: _Array, floors: _Array, rng: np.random.Generator
) -> Iterator[tuple[str, str, int, _Array]]:
    """Each form, setting, count of gates and estimates, with and without our clean-up."""
    for padding in _PADDINGS:
        for budget in _BUDGETS:
            noisy = on_chip(_padded(size, padding, budget), device, states)
            counts = rng.multinomial(_SHOTS, noisy.runs[0], (_TRIALS, len(states)))
            bins = np.array([noisy.decoder.read(u) for u in range(counts.shape[2])], np.float64)
            gaps = bins[:, None] * size / len(bins) - np.arange(size)
            distances = np.abs((gaps + size / 2) % size - size / 2 + 1e-9)
            # A shot counts for its nearest k; or else only the nearest outcomes of each k count.
            rules = {"": distances == distances.min(axis=1, keepdims=True)}
            for kept in range(1, (1 << padding) + 1):
                rules[f", {kept} nearest"] = distances.argsort(axis=0).argsort(axis=0) < kept
            circuit = f"+{padding}, {'dynamic' if budget is None else f'budget {budget}'}"
            for rule, counted in rules.items():
                form = "best padding, discarding" if rule else "best padding, rounded"
                found = _normalized(counts @ counted)
                yield form, circuit + rule, noisy.two_qubit_gates, found
                cleaned = _normalized(np.maximum(found - floors, 0))
                yield form, f"{circuit}{rule}, cleaned", noisy.two_qubit_gates, cleaned


def _padded(size: int, padding: int, budget: float | None) -> qba.Program:
    """A power-of-two QFT that gives its own outcome, and drops rotations within `budget`."""
    program = padded(size, 1, padding)
    outcome = qba.Readout.binary(range(program.num_qubits))
    allowed = budget or 0.0
    program = replace(
        program, transform=None, readouts=(outcome,), error_bound=allowed, error_budget=allowed
    )
    return semiclassical(program) if budget is None else program


def _normalized(weights: _Array) -> _Array:
    return np.asarray(weights / weights.sum(axis=-1, keepdims=True))


def _rows(
    size: int, ideal: _Array, form: str, setting: str, gates: int, found: _Array
) -> Iterator[Row]:
    """`found[trial, i]` is an estimate for input i."""
    errors = np.abs(found - ideal).sum(axis=2).mean(axis=0).reshape(len(_KINDS), -1) / 2
    for kind, variation in zip(_KINDS, errors.mean(axis=1).tolist(), strict=True):
        setup = {"N": size, "input": kind, "form": form, "setting": setting}
        yield setup | {"two-qubit gates": gates, "variation": variation}


def tables(rows: list[Row]) -> dict[str, str]:
    cells: dict[tuple[str, int], list[str]] = {}
    for row in sorted(rows, key=lambda row: _KINDS.index(row["input"])):
        cells.setdefault((row["form"], row["N"]), []).append(f"{row['variation']:.3f}")
    named = [{"form": f, "N": f"N = {n}", "cell": " / ".join(c)} for (f, n), c in cells.items()]
    return {"noise": pivot(named, lambda row: row["cell"], down="form", across="N")}
