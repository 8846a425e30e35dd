"""Tune the numbers in `qba_ir.transforms.measured.sliding.WINDOWS`, and print them.

Usage: python -m benchmarks.window_search
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from scipy.optimize import minimize

from qba_ir.ir.operations import RealArray
from qba_ir.transforms.measured.sliding import Window, bell_window, sine_window, sinh_window
from qba_ir.transforms.measured.variation import schur_norm, shortfalls

# N/Z, across its range. Sizes just under a power of two are the hardest.
_DENSITIES = (0.26, 0.36, 0.43, 0.499)


def tune(build: Callable[[RealArray], Window], start: Sequence[float]) -> str:
    """The parameters near `start` whose window has the least bound at its worst size."""

    def worst(parameters: RealArray) -> float:
        window = build(parameters)
        matrices = (shortfalls(window, density, 0.5, 0, 7) for density in _DENSITIES)
        return float(np.log(2 * max(map(schur_norm, matrices))))

    found = minimize(worst, start, method="Nelder-Mead", options={"xatol": 1e-3, "fatol": 1e-3})
    return f"{np.round(found.x, 4).tolist()}, with a bound of about {np.exp(found.fun):.1e}"


def main() -> None:
    print("sine:", tune(lambda p: sine_window(p[0]), [0.25]))
    bell = tune(lambda p: bell_window(p[0], p[1:3], p[3:]), [-0.32, 0.7, 0.38, -0.33, 0.12])
    print("bell:", bell)
    for qubits in 3, 4:
        found = tune(partial(_sinh, qubits), [(1 << qubits) / 4 + 0.25])
        print(f"sinh on {qubits} qubits:", found)


def _sinh(qubits: int, parameters: RealArray) -> Window:
    return sinh_window(qubits, parameters[0])


if __name__ == "__main__":
    main()
