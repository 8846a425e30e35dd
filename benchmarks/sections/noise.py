"""How often a shot gives the right k, under the calibrated noise of an offline IBM device."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

from qiskit.providers import BackendV2
from qiskit_ibm_runtime.fake_provider import FakeBoston

import qba_ir as qba
from benchmarks.noisy_chip import fourier_shots
from benchmarks.records import Row
from benchmarks.tables import pivot
from qba_ir.methods.measured.forms import padded
from qba_ir.runtime.devices import best_circuit, open_device
from qba_ir.synthesis.feed_forward import semiclassical

_SIZES = (23, 37, 101, 181)
_TRIAL_SHOTS, _SHOTS, _UNITARY_SHOTS = 2000, 8000, 1000
_EPSILONS = (0.25, 0.1, 0.01)
_PADDINGS, _BUDGETS = (0, 1, 2), (0.0, 0.3)

_Settings = dict[str, Callable[[], qba.Program]]


def measure() -> Iterator[Row]:
    device = FakeBoston()
    for size in _SIZES:
        for name, settings in _contenders(size).items():
            scorers = {setting: scorer(build(), device) for setting, build in settings.items()}
            # Fresh shots score the winner of a trial, so that its luck does not count.
            best, *others = scorers
            if others:
                best = max(scorers, key=lambda setting: scorers[setting](_TRIAL_SHOTS, 0)["right"])
            found = scorers[best](_UNITARY_SHOTS if name == "unitary" else _SHOTS, 1)
            yield {"N": size, "contender": name, "setting": best, **found}


def _contenders(size: int) -> dict[str, _Settings]:
    found: dict[str, _Settings] = {"unitary": {"ε 0.1": partial(qba.qft, size, epsilon=0.1)}}
    for dynamic, form in ((False, "static"), (True, "dynamic")):
        for method in ("certain", "heralded"):
            found[f"{method}, {form}"] = {
                f"ε {epsilon}": partial(qba.measured_qft, size, method, epsilon, dynamic)
                for epsilon in _EPSILONS
            }
        found[f"padded, {form}"] = {
            f"+{padding}{', cut' * bool(budget)}": partial(_padded, size, padding, budget, dynamic)
            for padding in _PADDINGS
            for budget in _BUDGETS[: 1 if dynamic else None]
        }
    return found


def _padded(size: int, padding: int, budget: float, dynamic: bool) -> qba.Program:
    program = padded(size, 1, padding)
    if dynamic:
        return semiclassical(program)
    return replace(program, error_bound=program.error_bound + budget, error_budget=budget)


def scorer(program: qba.Program, device: BackendV2) -> Callable[[int, int], Row]:
    """Scores some shots, from a seed, of the circuit that `prepare_job` puts behind its input."""
    gates, circuit, _ = best_circuit(program, None, open_device(device))
    data = circuit.layout.initial_index_layout()[: gates.data_qubits]
    read = cache(qba.Decoder.of(gates).read)

    def score(shots: int, seed: int) -> Row:
        taken = fourier_shots(circuit, data, device.target, program.size, shots, seed)
        hits = [k == found for k, outcome in taken if (found := read(outcome)) is not None]
        right = sum(hits) / len(hits)
        return {
            "right": right,
            "error": math.sqrt(right * (1 - right) / len(hits)),
            "accepted": len(hits) / shots,
            "two-qubit gates": circuit.count_ops().get("cz", 0),
        }

    return score


def tables(rows: list[Row]) -> dict[str, str]:
    named = [row | {"form": row["contender"], "N": f"N = {row['N']}"} for row in rows]
    by_form = partial(pivot, named, down="form", across="N")
    return {
        "noise-right": by_form(lambda row: f"{row['right']:.3f} ± {row['error']:.3f}"),
        "noise-cost": by_form(
            lambda row: f"{row['two-qubit gates']:,}; {row['accepted']:.0%}; {row['setting']}"
        ),
    }
