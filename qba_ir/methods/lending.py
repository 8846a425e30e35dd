"""Lending clean qubits to the circuits that are put into a program."""

from collections.abc import Iterable, Sequence

from qba_ir import limits
from qba_ir.ir import Operation, Postselect, Program, Toffoli


class Release(Postselect):
    """Marks where a lent qubit is zero again. It never reaches a program."""


class Lender:
    """Follows a program from its start, and knows which qubits are zero at the place reached."""

    def __init__(self, program: Program, wires: int | None) -> None:
        """`wires` is how many qubits the machine has, if that is a limit."""
        self.width, self._wires = program.num_qubits, wires
        self._clean = set(program.input_ranges().zeros())
        self._lent: set[int] = set()

    def follow(self, operation: Operation) -> None:
        if isinstance(operation, Release):
            self._clean.update(operation.qubits)
            self._lent.difference_update(operation.qubits)
        elif isinstance(operation, Toffoli) and operation.role == "erase":
            self._clean.add(operation.target)
        else:
            self._clean.difference_update(operation.changed)

    def spare(self, meanwhile: Iterable[Operation]) -> list[int]:
        """The clean qubits that these operations leave alone, and then new ones."""
        idle = self._clean.difference(*(operation.qubits for operation in meanwhile))
        return [*sorted(idle), *range(self.width, limits.QUBITS + 1)]

    def room(self, busy: Iterable[int], most_lent: int | None) -> int | None:
        """How many qubits other than `busy` it can lend now, if there is a limit."""
        rooms = [] if most_lent is None else [max(most_lent - len(self._lent), 0)]
        if self._wires is not None:
            rooms.append(self._wires - self.width + len(self._clean.difference(busy)))
        return min(rooms, default=None)

    def lend(self, qubits: Sequence[int]) -> None:
        self._clean.difference_update(qubits)
        self._lent.update(qubits)
        self.width = max(self.width, max(qubits, default=0) + 1)
