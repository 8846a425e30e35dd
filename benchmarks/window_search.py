"""Tune the numbers in `qba_ir.methods.measured.sliding.WINDOWS`, and print them.

Usage: python -m benchmarks.window_search
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from scipy.optimize import minimize

from qba_ir.ir.operations import RealArray
from qba_ir.methods.measured.sliding import SlidingWindow, bell_window, sine_window, sinh_window
from qba_ir.methods.measured.variation import schur_norm, shortfalls

# N/Z, across its range. The error rises and falls several times within it.
_DENSITIES = np.linspace(0.2501, 0.4999, 15)


def tune(
    build: Callable[[RealArray], SlidingWindow], start: Sequence[float], slide_bits: int
) -> str:
    """The parameters near `start` whose window has the least bound at its worst size."""

    def worst(parameters: RealArray) -> float:
        window = build(parameters)
        matrices = (
            shortfalls(window, density, 0.5, 0.25 / density / 2**slide_bits, points=5)
            for density in _DENSITIES
        )
        return float(np.log(2 * max(map(schur_norm, matrices))))

    simplex = np.array(start) + 0.01 * np.eye(len(start) + 1, len(start))
    found = minimize(
        worst,
        start,
        method="Nelder-Mead",
        options={"xatol": 1e-3, "fatol": 1e-3, "initial_simplex": simplex},
    )
    return f"{np.round(found.x, 4).tolist()}, with a bound of about {np.exp(found.fun):.1e}"


def main() -> None:
    print("sine:", tune(lambda p: sine_window(p[0]), [0.32], slide_bits=3))
    bell = [-0.318, 0.72, 0.368, -0.331, 0.125]
    print("bell:", tune(lambda p: bell_window(p[0], p[1:3], p[3:]), bell, slide_bits=5))
    for qubits in 3, 4:
        found = tune(partial(_sinh, qubits), [(1 << qubits) / 4 + 0.3], slide_bits=30)
        print(f"sinh on {qubits} qubits:", found)


def _sinh(qubits: int, parameters: RealArray) -> SlidingWindow:
    return sinh_window(qubits, parameters[0])


if __name__ == "__main__":
    main()
