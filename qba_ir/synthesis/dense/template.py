"""A fixed sequence of CZ gates with free one-qubit gates between them, and its derivatives."""

from collections.abc import Sequence

import numpy as np

from qba_ir.ir.operations import ComplexArray, RealArray
from qba_ir.synthesis.dense.circuit import IDENTITY, PAULIS, DenseGate, Local, cz

Pair = tuple[int, int]

_CZ_SIGNS = np.array([1, 1, 1, -1])
# Of the four values of a pair, those where its first qubit is 0 and 1; then its second.
_HALVES = np.array([[[0, 1], [2, 3]], [[0, 2], [1, 3]]])


class Template:
    """One gate on each qubit; then, for each pair, a CZ and one gate on each of its qubits.

    `singles` is the stack of those 2×2 gates. A move turns each about X and Y, the first ones also
    about Z, and shifts the global phase. Any other turn about Z would commute with its CZ.
    """

    def __init__(self, width: int, pairs: Sequence[Pair]) -> None:
        self.width, self.pairs = width, pairs
        self.wires = [*range(width), *(qubit for pair in pairs for qubit in pair)]
        index = np.arange(1 << width)
        identity = np.eye(len(index))
        bits = index >> np.arange(width)[:, None] & 1
        self._first_entries = (np.arange(width)[:, None, None], bits[:, :, None], bits[:, None])
        self._first_halves = identity[np.argsort(bits, kind="stable")].reshape(
            width, 2, -1, len(index)
        )
        self._diagonal_generators = np.vstack([1 - 2 * bits, index >= 0])[:, None] * identity
        # Each pair sees the rows in an order that makes its own qubits the most significant.
        orders = [np.argsort(2 * bits[a] + bits[b], kind="stable") for a, b in pairs]
        self._reorders = [
            np.argsort(old)[new]
            for old, new in zip([index, *orders], [*orders, index], strict=True)
        ]

    def steps(self, singles: ComplexArray) -> list[DenseGate]:
        gates = (Local(*placed) for placed in zip(self.wires, singles, strict=True))
        steps: list[DenseGate] = [next(gates) for _ in range(self.width)]
        for pair in self.pairs:
            steps += [*cz(*pair), next(gates), next(gates)]
        return steps

    def evaluate(self, singles: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        """The circuit's matrix, and the product of the gates before each CZ."""
        size = 1 << self.width
        high, low = singles[self.width :: 2], singles[self.width + 1 :: 2]
        blocks = (high[:, :, None, :, None] * low[:, None, :, None]).reshape(-1, 4, 4) * _CZ_SIGNS
        prefixes = np.empty((len(blocks), 4, size * size // 4), dtype=np.complex128)
        product = singles[self._first_entries].prod(axis=0)
        for position, block in enumerate(blocks):
            prefixes[position] = product.take(self._reorders[position], axis=0).reshape(4, -1)
            product = block.dot(prefixes[position]).reshape(size, size)
        return product[self._reorders[-1]], prefixes

    def generators(self, prefixes: ComplexArray) -> RealArray:
        """For each parameter, the Hermitian H by which a small move δ takes U to U·exp(iδH).

        Each is stored as Re H + Im H, which loses nothing and keeps inner products.
        """
        halves = (prefixes * _CZ_SIGNS[:, None]).take(_HALVES, axis=1)
        halves = halves.reshape(-1, *self._first_halves.shape[1:])
        halves = np.concatenate([self._first_halves, halves])
        # X and Y are made of |0⟩⟨1| and its adjoint. This is |0⟩⟨1| as the input sees it.
        lowering = halves[:, 0].conj().mT @ halves[:, 1]
        plus, minus = lowering.real + lowering.imag, lowering.real - lowering.imag
        return np.concatenate([plus + minus.mT, plus.mT - minus, self._diagonal_generators])

    def moved(self, singles: ComplexArray, move: RealArray) -> ComplexArray:
        """`singles` after a move, which has one entry for each of the `generators`."""
        axes = np.zeros((3, len(singles)))
        axes.flat[: len(move) - 1] = move[:-1]
        turned = singles @ (IDENTITY + 1j * (axes.T @ PAULIS.reshape(3, 4)).reshape(-1, 2, 2))
        turned[0] *= np.exp(1j * move[-1])
        lengths = np.sqrt((np.abs(turned) ** 2).sum(axis=(1, 2), keepdims=True) / 2)
        return np.asarray(turned / lengths)
