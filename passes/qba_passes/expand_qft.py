"""Open each QFT into its layers, and merge the neighbouring chirp into them."""

from dataclasses import dataclass

from qba_ir.kit import QFT, AdaptivePass, Gate, Operation, PhasePoly, Program, decompose, inverted


@dataclass(frozen=True)
class ExpandQFT(AdaptivePass):
    """Expand QFTs into Hadamard and phase layers, with the adjacent chirp merged into them."""

    def __call__(self, program: Program) -> Program:
        result: list[Operation] = []
        waiting = list(reversed(program.operations))
        while waiting:
            operation = waiting.pop()
            if not isinstance(operation, QFT):
                result.append(operation)
            elif (chirp := _pop_chirp(result)) is not None:
                result += _merged_layers(chirp, operation)
            elif (chirp := _pop_chirp(waiting)) is not None:
                result += inverted(_merged_layers(chirp.inverse(), operation.inverse()))
            else:
                result += decompose(operation)
        return program.with_operations(result)


def _pop_chirp(operations: list[Operation]) -> PhasePoly | None:
    """A controlled chirp is left whole, since each of its pieces would pay for the control."""
    last = operations[-1] if operations else None
    if isinstance(last, PhasePoly) and last.is_chirp and all(len(m) < 3 for _, m in last.terms):
        operations.pop()
        return last
    return None


def _merged_layers(chirp: PhasePoly, qft: QFT) -> list[Operation]:
    """`chirp` and then `qft`, with each qubit's share of the chirp just before its Hadamard."""
    result: list[Operation] = []
    layer = PhasePoly()
    for operation in decompose(qft):
        if isinstance(operation, PhasePoly):
            layer = operation
        elif isinstance(operation, Gate) and operation.name == "h":
            share, chirp = chirp.split(operation.qubits)
            result += [layer + share, operation]
        else:
            result.append(operation)
    return [operation for operation in [chirp, *result] if operation != PhasePoly()]
