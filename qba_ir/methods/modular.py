"""Exact arithmetic modulo N, in three additions and one clean flag qubit."""

from collections.abc import Mapping, Sequence

from qba_ir.ir import Add, Gate, Operation
from qba_ir.ir.control import controlled


def add_modulo(
    register: Sequence[int], size: int, flag: int, constant: int, weights: Mapping[int, int]
) -> list[Operation]:
    """x → x + a mod N, for x < N and an addend a = `constant` + Σ weight·qubit of at most N."""
    if size == 1 << len(register):
        return [Add(register, weights, weights.values(), constant)]
    extended, negated = [*register, flag], [-weight for weight in weights.values()]
    return [
        # The flag is the sign of x + a − N, so it is set where the sum needs no reducing.
        Add(extended, weights, weights.values(), constant - size),
        # That leaves x where the flag is set, and x − N elsewhere.
        Add(register, [flag, *weights], [size, *negated], -constant),
        # Adding a now carries just where the flag is clear.
        Add(extended, weights, weights.values(), constant),
        Gate("x", [flag]),
    ]


def negate_modulo(register: Sequence[int], size: int, flag: int) -> list[Operation]:
    """x → −x mod N, for x < N: the complement is reflected to N − 1 − x, and 1 is added."""
    complement = [Gate("x", [qubit]) for qubit in register]
    first, *rest = add_modulo(register, size, flag, 1, {})
    assert isinstance(first, Add)
    # The reflection does not wrap, so it joins the first addition.
    reflected = Add(first.target, constant=first.constant + size - (1 << len(register)))
    return [*complement, reflected, *rest]


def under(controls: Sequence[int], operations: list[Operation]) -> list[Operation]:
    for control in controls:
        operations = list(controlled(operations, control))
    return operations
