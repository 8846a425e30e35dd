"""Running a program on a simulator."""

import numpy as np
from numpy.typing import ArrayLike

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.numbers import integer
from qba_ir.lowering import legalize
from qba_ir.plugins import Backend, Simulator, get_backend
from qba_ir.results import Decoder, Result
from qba_ir.simulator import check_fits
from qba_ir.states import normalized, preparation


def run(
    program: Program,
    x: ArrayLike,
    backend: str | Backend = "reference",
    *,
    shots: int | None = None,
    seed: int | None = None,
) -> Result:
    """Apply a program of either level to the N amplitudes `x`, which are normalised first.

    Without `shots` the result has exact amplitudes, global phase included. With them it has counts.
    """
    simulator = get_simulator(backend)
    check_fits(program.num_qubits)
    state = normalized(x, program.size)
    if shots is not None:
        limits.check("shots", integer(shots, "shots", 1), limits.SHOTS)
        seed = None if seed is None else integer(seed, "the seed", 0)
        program = program.with_operations([*preparation(state, program.data_qubits), *program])
    program = legalize(program, simulator)
    check_fits(program.num_qubits)
    circuit, decoder = simulator.lower(program, measure=shots is not None), Decoder.of(program)
    if shots is not None:
        return decoder.decode(simulator.sample(circuit, int(shots), seed))
    padded = np.pad(state, (0, (1 << program.num_qubits) - len(state)))
    return decoder.decode_state(simulator.statevector(circuit, padded))


def get_simulator(backend: str | Backend) -> Simulator:
    found = get_backend(backend)
    if not isinstance(found, Simulator):
        raise QbaError(f"the backend {backend!r} writes circuits but cannot run them")
    return found
