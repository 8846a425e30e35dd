"""Exact arithmetic modulo N, in three additions and one clean flag qubit."""

from collections.abc import Mapping, Sequence

from qba_ir.ir import Add, Gate, Operation
from qba_ir.ir.control import controlled


def add_modulo(
    register: Sequence[int],
    size: int,
    flag: int,
    constant: int,
    weights: Mapping[int, int],
    apart: bool = False,
) -> list[Operation]:
    """x → x + a mod N, for x < N and an addend a = `constant` + Σ weight·qubit of at most N.

    With `apart`, N is added on its own. A ripple then needs no lookup to add a register.
    """

    def add(target: Sequence[int], *parts: tuple[Mapping[int, int], int]) -> list[Operation]:
        joined = {q: w for terms, _ in parts for q, w in terms.items()}, sum(c for _, c in parts)
        return [
            Add(target, terms, terms.values(), c) for terms, c in (parts if apart else [joined])
        ]

    addend, negated = (weights, constant), ({q: -w for q, w in weights.items()}, -constant)
    if size == 1 << len(register):
        return add(register, addend)
    return [
        # The flag is the sign of x + a − N, so it is set where the sum needs no reducing.
        *add([*register, flag], addend, ({}, -size)),
        # This leaves x where the flag is set, and x − N elsewhere.
        *add(register, ({flag: size}, 0), negated),
        # So adding a carries just where the flag is clear.
        *add([*register, flag], addend),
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
