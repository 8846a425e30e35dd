"""The value of an OpenQASM expression. No value may pass the range of a float."""

import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

from openqasm import ast

from qba_ir import QbaError

CONSTANTS = {"pi": math.pi, "π": math.pi, "tau": math.tau, "τ": math.tau}
CONSTANTS |= {"euler": math.e, "ℇ": math.e}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "sqrt", "log", "floor")},
    **{f"arc{name}": getattr(math, f"a{name}") for name in ("sin", "cos", "tan")},
    "ln": math.log,
    "ceiling": math.ceil,
}
_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": math.pow,
}


def evaluate(expression: ast.Node, names: Mapping[str, Any], divides_integers: bool) -> Any:
    """With `divides_integers`, as in OpenQASM 3, a quotient of integers must be whole."""

    def value(node: ast.Node) -> Any:
        match node:
            case ast.IntegerLiteral() | ast.FloatLiteral():
                float(node.value)  # Which overflows if it is too large.
                return node.value
            case ast.Identifier(name=name):
                if name not in names:
                    raise QbaError(f"{name:.40} has no value")
                return names[name]
            case ast.UnaryExpression(op=ast.UnaryOperator.NEGATE):
                return -value(node.operand)
            case ast.FunctionCall(name=ast.Identifier(name=name), arguments=[argument]) if (
                name in _FUNCTIONS
            ):
                return _FUNCTIONS[name](value(argument))
            case ast.BinaryExpression() if node.op.value in _OPERATORS:
                return _applied(node.op.value, value(node.lhs), value(node.rhs), divides_integers)
            case _:
                raise QbaError("an expression may hold only numbers, + - * / ** and functions")

    try:
        return value(expression)
    except QbaError:
        raise
    except (ArithmeticError, ValueError) as error:
        raise QbaError(f"an expression has no finite real value ({error})") from None


def _applied(symbol: str, left: Any, right: Any, divides_integers: bool) -> Any:
    result = _OPERATORS[symbol](left, right)
    if not (isinstance(left, int) and isinstance(right, int)):
        return result
    if float(result).is_integer():
        return int(result)
    if symbol == "/" and divides_integers:
        # The standard rounds it down, and many readers do not.
        raise QbaError(f"{left}/{right} divides integers; write {left}.0/{right} for the fraction")
    return result
