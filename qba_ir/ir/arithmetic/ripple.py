"""The one adder: a ripple of ANDs, one for each carry (Gidney, arXiv:1709.06648).

No register holds the addend. Each of its bits is a parity of other qubits, which is loaded into a
single qubit when its turn comes.
"""

from collections.abc import Iterable, Iterator, Sequence

from qba_ir.ir.arithmetic.toffoli import Toffoli
from qba_ir.ir.gate import Gate, cx

#: Qubits whose XOR is one bit of the addend. None among them is the constant 1.
Parity = frozenset[int | None]


def rippled_bits(length: int, addends: Iterable[int]) -> int:
    """How many top bits of a register can change: those from the addends' lowest set bit up."""
    union = 1 << length
    for addend in addends:
        union |= addend
    return length + 1 - (union & -union).bit_length()


def ripple_add(
    target: Sequence[int], addend: Sequence[Parity], scratch: Sequence[int]
) -> Iterator[Gate | Toffoli]:
    """target += addend, with len(target) − 1 ANDs and len(target) scratch qubits."""
    held, *carries = scratch[: len(target)]
    loaded: Parity = frozenset()

    def load(parity: Parity) -> list[Gate]:
        nonlocal loaded
        change, loaded = loaded ^ parity, parity
        flip = [Gate("x", [held])] if None in change else []
        return [*flip, *(cx(qubit, held) for qubit in sorted(q for q in change if q is not None))]

    # The carry out is c ⊕ (a ⊕ c)·(t ⊕ c), for the addend's bit a, the target's t and the carry c.
    carried = [frozenset[int | None](), *(frozenset([carry]) for carry in carries)]
    for bit, carry in enumerate(carries):
        yield from load(addend[bit] ^ carried[bit])
        if bit:
            yield cx(carries[bit - 1], target[bit])
        yield Toffoli(held, target[bit], carry, "compute")
        if bit:
            yield cx(carries[bit - 1], carry)
    yield from load(addend[-1] ^ carried[-1])
    yield cx(held, target[-1])
    for bit, carry in reversed(list(enumerate(carries))):
        yield from load(addend[bit] ^ carried[bit])
        if bit:
            yield cx(carries[bit - 1], carry)
        yield Toffoli(held, target[bit], carry, "erase")
        yield from load(addend[bit])
        yield cx(held, target[bit])
    yield from load(frozenset())
