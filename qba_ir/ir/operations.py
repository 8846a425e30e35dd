"""The closed union of all operations, and what is done to any of them."""

from collections.abc import Iterable
from typing import TypeVar, cast, get_args

from qba_ir.ir.arithmetic import Add, Arithmetic, Lookup, Toffoli
from qba_ir.ir.blocks import BlockEncodedDiag, Prepare, Unitary
from qba_ir.ir.fourier import QFT, Fourier
from qba_ir.ir.gate import Gate
from qba_ir.ir.measurement import Conditioned, Measure, Postselect
from qba_ir.ir.numbers import ComplexArray as ComplexArray
from qba_ir.ir.numbers import RealArray as RealArray
from qba_ir.ir.phase_poly import PhasePoly

Operation = (
    PhasePoly
    | QFT
    | Fourier
    | BlockEncodedDiag
    | Postselect
    | Prepare
    | Unitary
    | Gate
    | Measure
    | Conditioned
    | Arithmetic
)
#: The class of each word that starts an operation's line of text.
KEYWORDS: dict[str, type[Operation]] = {
    keyword: kind
    for kind in (*get_args(Operation)[:-1], Toffoli, Add, Lookup)
    for keyword in kind.keywords
}
_Same = TypeVar("_Same", bound=Operation)


def inverted(operations: Iterable[Operation]) -> list[Operation]:
    """The operations that undo `operations`."""
    return [operation.inverse() for operation in reversed(list(operations))]


def localized(operation: _Same) -> _Same:
    """`operation` on qubits 0, 1, …, which stand for its own in order."""
    placement = {qubit: index for index, qubit in enumerate(operation.qubits)}
    return cast(_Same, operation.relabel(placement))
