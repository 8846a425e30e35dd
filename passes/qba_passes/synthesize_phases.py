"""Turn every diagonal into CX and one-qubit gates."""

from dataclasses import dataclass
from itertools import groupby

from qba_ir.ir import BlockEncodedDiag, Conditioned, Operation, PhasePoly, Program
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
        result: list[Operation] = []
        # A network orders operations by their qubits alone, so none spans a conditioned gate.
        for _, group in groupby(body, key=lambda operation: isinstance(operation, Conditioned)):
            run = list(group)
            if any(isinstance(operation, PhasePoly | BlockEncodedDiag) for operation in run):
                result += parity_network(build_schedule(run, program.num_qubits))
            else:
                result += run
        return program.with_operations([*result, *swaps, *ending])
