"""Running a program whose many ancillas are mostly functions of a few qubits."""

from qba_ir.ir import Arithmetic, Postselect, Program
from qba_ir.ir.operations import ComplexArray
from qba_ir.pipeline.plugins import Simulator
from qba_ir.reference.outcomes import defer_measurements
from qba_ir.reference.simulator import ReferenceBackend
from qba_ir.reference.sparse import simulate_condensed
from qba_ir.runtime.decoder import Decoder

# With no more ancillas than this, a dense state is as quick.
_FEW_ANCILLAS = 6


def runs_sparse(program: Program, simulator: Simulator) -> bool:
    if not isinstance(simulator, ReferenceBackend) or program.ancillas <= _FEW_ANCILLAS:
        return False
    return program.target != "cx" or any(isinstance(operation, Arithmetic) for operation in program)


def evolve_sparse(program: Program, state: ComplexArray) -> tuple[Decoder, ComplexArray]:
    """A state of only the qubits that the result needs, and the decoder for it."""
    unitary, holders = defer_measurements(program) if program.is_measured else (program, {})
    seen = sorted({*range(program.data_qubits), *holders.values()})
    readouts, heralds = (
        tuple(rule.substituted(lambda bit: [seen.index(holders[bit])]) for rule in rules)
        for rules in (program.effective_readouts, program.heralds)
    )
    width = len(seen) + 2
    decoder = Decoder(
        program.size,
        program.data_qubits,
        width,
        postselections=(Postselect([width - 1]),) if program.postselections else (),
        shape=program.shape,
        num_bits=width if readouts else 0,
        readouts=readouts,
        heralds=heralds,
    )
    return decoder, simulate_condensed(unitary, state, seen)
