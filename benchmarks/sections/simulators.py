"""The reference simulator on the structured program, against Aer on its gates."""

import time
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

import qba_ir as qba
from benchmarks.accuracy import final_state, random_state
from benchmarks.contenders import AUTO, ours
from benchmarks.records import Row
from benchmarks.sizes import EPSILON

_SIZE = 65_537


def measure() -> Iterator[Row]:
    program, circuit, x = ours.program(_SIZE), AUTO.circuit(_SIZE), random_state(_SIZE)

    def seconds(simulate: Callable[[], ArrayLike]) -> float:
        start = time.perf_counter()
        state = np.asarray(simulate())
        elapsed = time.perf_counter() - start
        overlap = np.vdot(np.fft.ifft(x, norm="ortho"), state[:_SIZE])
        assert abs(abs(overlap) - 1) < EPSILON
        return elapsed

    yield {
        "N": _SIZE,
        "qubits": program.num_qubits,
        "reference": seconds(lambda: qba.simulate(program, x)),
        "aer": seconds(lambda: final_state(circuit, x)),
    }
