"""The circuit of a native gate: one unitary, on the same qubits under any control."""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qba_ir.errors import QbaError
from qba_ir.ir import Operation, Program, Unitary
from qba_ir.ir.operations import ComplexArray, inverted
from qba_ir.ir.target import target_named
from qba_ir.pipeline.compiler import compile
from qba_ir.pipeline.estimation import estimate
from qba_ir.reference.simulator import operator, simulate
from qba_ir.synthesis.arithmetic import scratch_for_cx
from qba_ir.synthesis.fault_tolerant.rotations import synthesize_rotations
from qba_ir.synthesis.fault_tolerant.toffolis import with_unitary_ands
from qba_ir.synthesis.gate_bound import check_gate_limit
from qba_ir.synthesis.truncation import approximated
from qba_ir.transforms.unitary import qft

#: A simulator applies a gate as a matrix if it offers one, which is slow past this many qubits.
WIDEST_MATRIX = 10


class Arguments(NamedTuple):
    """Those of `qft`."""

    size: int | tuple[int, ...]
    epsilon: float
    method: str
    max_ancillas: int | None
    axes: tuple[int, ...] | None
    target: str

    @property
    def borrows(self) -> bool:
        """Whether compiling may add ancillas, and count on their being zero."""
        return self.method == "arithmetic" or target_named(self.target).counts_t


@lru_cache(maxsize=128)
def transform_of(arguments: Arguments, controlled: bool = False) -> Program:
    # Every target that counts T gates goes through this one, which does not measure.
    target = "toffoli" if target_named(arguments.target).counts_t else arguments.target
    return qft(**arguments._replace(target=target)._asdict(), controlled=controlled)


@lru_cache(maxsize=128)
def width_of(arguments: Arguments) -> int:
    """With the qubits that compiling will add."""
    transform = transform_of(arguments)
    if transform.machine.counts_t:
        return estimate(transform).qubits
    return transform.num_qubits + scratch_for_cx(transform)


@lru_cache(maxsize=32)
def circuit_of(arguments: Arguments, controls: int) -> Program:
    transform = transform_of(arguments)
    if not arguments.borrows:
        # A matrix is cheaper than gates to control.
        return compile(_on_every_input(transform, controls, blocks_as_gates=not controls))
    if not controls:
        return _compiled(transform, arguments.target)
    if (width := width_of(arguments)) > WIDEST_MATRIX:
        return _chosen_again(arguments, controls, width - transform.data_qubits)
    return compile(_under(controls, Program(with_unitary_ands(circuit_of(arguments, 0)), width)))


@lru_cache(maxsize=8)
def matrix_of(arguments: Arguments, controls: int) -> ComplexArray:
    if not arguments.borrows:
        return operator(_on_every_input(transform_of(arguments), controls, blocks_as_gates=False))
    gates = with_unitary_ands(circuit_of(arguments, controls))
    return operator(Program(gates, controls + width_of(arguments)))


def _compiled(program: Program, target: str) -> Program:
    gates = compile(program)
    return gates if target == gates.target else synthesize_rotations(gates)


def _chosen_again(arguments: Arguments, controls: int, ancillas: int) -> Program:
    """Under a control the same circuit would need more ancillas, so take one that needs fewer."""
    method = "auto" if arguments.method == "arithmetic" else arguments.method
    fitting = arguments._replace(method=method, max_ancillas=ancillas)
    if target_named(arguments.target).counts_t:
        with suppress(QbaError):
            program = _under(controls - 1, transform_of(fitting, controlled=True))
            if estimate(program).qubits <= program.data_qubits + ancillas:
                return _compiled(program, arguments.target)
        fitting = fitting._replace(target="cx")
    return circuit_of(fitting, controls)


def _on_every_input(transform: Program, controls: int, *, blocks_as_gates: bool) -> Program:
    """Every choice that changes the matrix is made before the controls are added."""
    check_gate_limit(transform)
    operations: list[Operation] = []
    blocks: dict[Operation, list[Operation]] = {}
    for operation in approximated(transform):
        if not isinstance(operation, Unitary):
            operations.append(operation)
        elif operation.inverse() in blocks:
            operations += inverted(blocks[operation.inverse()])
        else:
            blocks[operation] = _settled(operation, as_gates=blocks_as_gates)
            operations += blocks[operation]
    # With every input declared, no pass can assume that an ancilla is zero or that j < N.
    return _under(controls, Program(operations, transform.num_qubits, target=transform.target))


def _under(controls: int, program: Program) -> Program:
    for _ in range(controls):
        program = program.controlled()
    return program


def _settled(block: Unitary, *, as_gates: bool) -> list[Operation]:
    """A dense block with whatever synthesis finds cheapest on the values past its rows.

    No transform brings those values to a block.
    """
    width = len(block.qubits)
    gates = compile(Program([Unitary(range(width), block.rows)], width, size=len(block.rows)))
    if as_gates:
        return [gate.relabel(block.qubits) for gate in gates]
    # The nearest unitary, as rounding adds up over thousands of gates.
    left, _, right = np.linalg.svd(simulate(gates, np.eye(1 << width)))
    return [Unitary(block.qubits, left @ right)]
