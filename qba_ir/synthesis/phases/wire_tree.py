"""What each wire holds during a parity network."""

from __future__ import annotations

from collections.abc import Iterator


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

    def copy(self) -> WireTree:
        twin = WireTree(0)
        twin.ground, twin.parent, twin.children = self.ground, self.parent[:], self.children[:]
        return twin

    def apply(self, control: int, target: int) -> None:
        """A CX onto `target` from the wire of its parent, which lifts it, or of a sibling."""
        old = self.parent[target]
        new = self.parent[target] = self.parent[old] if control == old else control
        self.children[old] ^= 1 << target
        self.children[new] |= 1 << target

    @property
    def tangled(self) -> int:
        """How many wires are not plain. Each takes one CX to restore."""
        return self.ground - self.children[self.ground].bit_count()

    def is_plain(self, qubit: int) -> bool:
        """Whether the wire holds just its own qubit."""
        return self.parent[qubit] == self.ground

    def path(self, qubit: int) -> Iterator[int]:
        """The wires whose XOR is `qubit`: itself and its ancestors."""
        while qubit != self.ground:
            yield qubit
            qubit = self.parent[qubit]
