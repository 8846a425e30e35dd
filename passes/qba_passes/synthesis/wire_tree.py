"""What each wire holds during a parity network."""

from collections.abc import Iterator

from qba_ir.ir import Gate
from qba_ir.ir.gate import cx


class WireTree:
    """Wire q holds qubit q XOR its parent. The root, `ground`, is the constant 0.

    So each edge offers one parity to a phase gate, and a leaf is the only wire that holds its
    qubit, which lets an X rotation act on it. One CX moves a qubit, with all that hangs from it,
    to its grandparent or to a sibling.
    """

    def __init__(self, width: int) -> None:
        self.ground = width
        self.parent = [width] * width
        #: Each node's children, as a bit mask.
        self.children = [0] * width + [(1 << width) - 1]

    def lift(self, qubit: int) -> Gate:
        """Move `qubit` to its grandparent."""
        parent = self.parent[qubit]
        self._attach(qubit, self.parent[parent])
        return cx(parent, qubit)

    def lower(self, qubit: int, sibling: int) -> Gate:
        """Move `qubit` under `sibling`."""
        self._attach(qubit, sibling)
        return cx(sibling, qubit)

    def is_plain(self, qubit: int) -> bool:
        """Whether the wire holds just its own qubit."""
        return self.parent[qubit] == self.ground

    def path(self, qubit: int) -> Iterator[int]:
        """The wires whose XOR is `qubit`: itself and its ancestors."""
        while qubit != self.ground:
            yield qubit
            qubit = self.parent[qubit]

    def _attach(self, qubit: int, parent: int) -> None:
        self.children[self.parent[qubit]] ^= 1 << qubit
        self.children[parent] |= 1 << qubit
        self.parent[qubit] = parent
