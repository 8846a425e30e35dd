"""Reading the declarations that open a `.qba` file."""

from collections.abc import Collection
from dataclasses import replace

from qba_ir import limits
from qba_ir.ir.claim import Transform
from qba_ir.ir.domain import Domain
from qba_ir.ir.layout import Layout
from qba_ir.ir.parameter import Parameter
from qba_ir.ir.program import Program
from qba_ir.ir.scanner import Scanner
from qba_ir.ir.target import TARGETS

REPEATABLE = ("input", "output")
DECLARATIONS = (
    *("qubits", "ancillas", "size", "shape", *REPEATABLE, "transform"),
    *("error", "budget", "target", "max-ancillas", "coherent", "layout", "parameters"),
)


def declare(header: Program, keyword: str, scanner: Scanner, earlier: Collection[str]) -> Program:
    """`header` with the declaration that follows `keyword`, after the `earlier` ones."""
    match keyword:
        case "ancillas":
            return replace(header, ancillas=scanner.integer())
        case "size":
            return replace(header, size=scanner.integer())
        case "shape":
            grid = Program((), header.data_qubits, shape=scanner.integers())
            size = header.size if "size" in earlier else grid.size
            return replace(header, shape=grid.shape, size=size)
        case "input":
            return replace(header, inputs=(*header.inputs, _domain(header, scanner)))
        case "output":
            return replace(header, outputs=(*header.outputs, _domain(header, scanner)))
        case "transform":
            return replace(header, transform=_transform(scanner))
        case "error":
            return replace(header, error_bound=scanner.real())
        case "budget":
            budget = scanner.real()
            # The bound includes the budget, and its own line may be still to come.
            bound = header.error_bound if "error" in earlier else budget
            return replace(header, error_bound=bound, error_budget=budget)
        case "target":
            target = next(filter(scanner.accept, TARGETS), None)
            return replace(header, target=target or scanner.fail_expecting(" or ".join(TARGETS)))
        case "max-ancillas":
            return replace(header, max_ancillas=scanner.integer())
        case "coherent":
            return replace(header, coherent=True)
        case "parameters":
            names = [scanner.name()]
            while scanner.accept(","):
                names.append(scanner.name())
            return replace(header, parameters=tuple(map(Parameter, names)))
        case _:
            start = scanner.qubits(limits.QUBITS)
            scanner.expect("->")
            return replace(header, layout=Layout(start, scanner.qubits(limits.QUBITS)))


def _domain(header: Program, scanner: Scanner) -> Domain:
    limits.check("domains", len(header.inputs + header.outputs) + 1, limits.DOMAINS)
    qubits = scanner.qubits(header.data_qubits)
    scanner.expect("<")
    return Domain(qubits, scanner.integer())


def _transform(scanner: Scanner) -> Transform:
    sign = 1 if scanner.accept("qft") else -1 if scanner.accept("dft") else 0
    if not sign:
        scanner.fail_expecting("'dft' or 'qft'")
    method = scanner.words("a method")
    axes = tuple(scanner.integers()) if scanner.accept("axes") else None
    epsilon = scanner.real() if scanner.accept("epsilon") else None
    return Transform(sign, method, axes, epsilon=epsilon, is_named=scanner.accept("named"))
