"""Where a routed program keeps its qubits."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir.register import distinct_qubits


@dataclass(frozen=True, init=False)
class Layout:
    """IR qubit i starts on the wire `input[i]` and ends on `output[i]`.

    The operations of a program with a layout name wires. Every wire that they use is in the
    layout, so one that is only passed through counts as an ancilla.
    """

    input: tuple[int, ...]
    output: tuple[int, ...]

    def __init__(self, input: Iterable[int], output: Iterable[int]) -> None:
        before, after = distinct_qubits(input), distinct_qubits(output)
        if set(before) != set(after):
            raise QbaError("a layout's input and output must be the same wires, in some order")
        limits.check("wires", max(before, default=0) + 1, limits.QUBITS)
        vars(self).update(input=before, output=after)

    def inverse(self) -> Layout:
        return Layout(self.output, self.input)
