"""Toffolis in Clifford+T: four T to compute an AND, and a measurement to erase it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count

from qba_ir import limits
from qba_ir.ir import Conditioned, Measure, Operation, Program
from qba_ir.ir.arithmetic import Toffoli
from qba_ir.ir.gate import cx
from qba_ir.ir.operations import inverted
from qba_ir.synthesis.fault_tolerant.eighths import gate

_GATES = {"compute": 10, "erase": 6, "toggle": 17}


def expand_toffolis(program: Program) -> Program:
    """Replace each Toffoli by four T gates, and erase ANDs by measurement (arXiv:1709.06648).

    A Toffoli that promises nothing about its target goes through an AND on one more ancilla.
    """
    roles = Counter(operation.role for operation in program if isinstance(operation, Toffoli))
    if not roles:
        return program
    added = sum(_GATES[role] * times for role, times in roles.items())
    limits.check("gates to compile", len(program) + added, limits.GATES)
    spare, bits = program.num_qubits, count(program.num_bits)
    operations: list[Operation] = []
    for operation in program:
        if not isinstance(operation, Toffoli):
            operations.append(operation)
            continue
        a, b, target = operation.qubits
        match operation.role:
            case "compute":
                operations += _compute(a, b, target)
            case "erase":
                operations += _erase(a, b, target, next(bits))
            case "toggle":
                operations += [*_compute(a, b, spare), cx(spare, target)]
                operations += _erase(a, b, spare, next(bits))
    return replace(
        program,
        operations=tuple(operations),
        ancillas=program.ancillas + ("toggle" in roles),
        readouts=program.effective_readouts,
        coherent=next(bits) > 0 and not program.is_measured,
    )


def with_unitary_ands(operations: Iterable[Operation]) -> Iterator[Operation]:
    """Each AND in four T gates, and each erasure as their inverse."""
    for operation in operations:
        if isinstance(operation, Toffoli) and operation.role != "toggle":
            gates = _compute(*operation.qubits)
            yield from gates if operation.role == "compute" else inverted(gates)
        else:
            yield operation


def _compute(a: int, b: int, target: int) -> list[Operation]:
    hadamard, t, t_dagger = gate("h", target), gate("p", target, 1), gate("p", target, -1)
    parities = [t, cx(b, target), t_dagger, cx(a, target), t, cx(b, target), t_dagger]
    return [hadamard, *parities, hadamard, gate("p", target, -2)]


def _erase(a: int, b: int, target: int, bit: int) -> list[Operation]:
    """Measured in the X basis, the AND leaves at worst a CZ on its inputs."""
    cz: list[Operation] = [gate("h", b), Conditioned(bit, cx(a, b)), gate("h", b)]
    return [gate("h", target), Measure([target], [bit]), *cz, Conditioned(bit, gate("x", target))]
