"""Turn every diagonal into CX and one-qubit gates."""

from dataclasses import dataclass

from qba_ir.ir import BlockEncodedDiag, PhasePoly, Program
from qba_ir.pipeline.compiler import check_gate_limit
from qba_passes.synthesis.parity_network import parity_network
from qba_passes.synthesis.schedule import build_schedule
from qba_passes.synthesis.swaps import split_closing_swaps


@dataclass(frozen=True)
class SynthesizePhases:
    """Synthesise phases, tables and the gates between them as one parity network."""

    def __call__(self, program: Program) -> Program:
        if not any(isinstance(operation, PhasePoly | BlockEncodedDiag) for operation in program):
            return program
        check_gate_limit(program, truncated=False)
        body, swaps, ending = split_closing_swaps(program)
        network = parity_network(build_schedule(body, program.num_qubits))
        return program.with_operations([*network, *swaps, *ending])
