"""Arithmetic in the `.qba` text format, written and read."""

from collections.abc import Iterable

from qba_ir.ir.arithmetic.addition import Add
from qba_ir.ir.arithmetic.base import Arithmetic
from qba_ir.ir.arithmetic.lookup import Lookup
from qba_ir.ir.arithmetic.toffoli import Role, Toffoli
from qba_ir.ir.notation import format_integer, format_qubits
from qba_ir.ir.scanner import Scanner

_ROLES: dict[str, Role] = {"ccx": "toggle", "and": "compute", "unand": "erase"}
ARITHMETIC_KEYWORDS = (*_ROLES, "add", "lookup")


def format_arithmetic(operation: Arithmetic) -> str:
    if isinstance(operation, Toffoli):
        keyword = next(word for word, role in _ROLES.items() if role == operation.role)
        return " ".join([keyword, *(f"q[{qubit}]" for qubit in operation.qubits)])
    if isinstance(operation, Lookup):
        target, address = format_qubits(operation.target), format_qubits(operation.address)
        return f"lookup {target} address {address} values {_integers(operation.table)}"
    assert isinstance(operation, Add)
    words = ["add", format_qubits(operation.target)]
    if operation.source:
        words += ["source", format_qubits(operation.source)]
    if any(weight != 1 << bit for bit, weight in enumerate(operation.weights)):
        words += ["weights", _integers(operation.weights)]
    if operation.constant:
        words += ["constant", format_integer(operation.constant)]
    if operation.controls:
        words += ["controls", format_qubits(operation.controls)]
    return " ".join(words)


def read_arithmetic(keyword: str, scanner: Scanner, width: int) -> Arithmetic:
    if keyword in _ROLES:
        a, b, flipped = scanner.operands(3, width)
        return Toffoli(a, b, flipped, _ROLES[keyword])
    target = scanner.qubits(width)
    if keyword == "lookup":
        scanner.expect("address")
        address = scanner.qubits(width)
        scanner.expect("values")
        return Lookup(target, address, scanner.integers())
    source = scanner.qubits(width) if scanner.accept("source") else ()
    weights = scanner.integers() if scanner.accept("weights") else None
    constant = scanner.integer() if scanner.accept("constant") else 0
    controls = scanner.qubits(width) if scanner.accept("controls") else ()
    return Add(target, source, weights, constant, controls)


def _integers(numbers: Iterable[int]) -> str:
    return ",".join(map(format_integer, numbers))
