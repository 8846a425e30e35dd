"""Each arithmetic operation against Python's integers, as a meaning and as gates."""

import random

import pytest

from qba_ir import QbaError
from qba_ir.ir.arithmetic import Add, Lookup, Toffoli


def value(state, qubits):
    return int("0" + "".join(str(state >> q & 1) for q in reversed(qubits)), 2)


def random_case(rng, length):
    """An operation on shuffled qubits, and what it should add in each state."""
    sources, controls = rng.randrange(min(length + 3, 12)), rng.choice([0, 0, 1, 2])
    qubits = rng.sample(range(length + sources + controls), length + sources + controls)
    target, source, switches = qubits[:length], qubits[length:][:sources], qubits[length:][sources:]

    def number():
        return rng.randint(-2 << length, 2 << length) << rng.choice([0, 0, 2])

    kind = rng.choice(["register", "negated", "weights", "table"])
    if kind == "table" and 0 < sources < 7:
        table = [number() for _ in range(1 << sources)]
        return Lookup(target, source, table), lambda state: table[value(state, source)]
    unit = {"register": 1, "negated": -2}.get(kind)
    weights = [unit << bit if unit else number() for bit in range(sources)]
    constant = rng.choice([0, -1, number(), -sum(weights) // 2])

    def addend(state):
        total = constant + sum(w * value(state, [q]) for w, q in zip(weights, source, strict=True))
        return total * all(state >> q & 1 for q in switches)

    return Add(target, source, weights, constant, switches), addend


@pytest.mark.parametrize(("length", "cases"), [(1, 60), (2, 80), (3, 80), (7, 80), (256, 12)])
def test_gates_meaning_and_counts_agree(length, cases, run_gates):
    rng = random.Random(length)
    for _ in range(cases):
        operation, addend = random_case(rng, length)
        width = max(operation.qubits) + 1
        states = [0, (1 << width) - 1, *(rng.getrandbits(width) for _ in range(20))]
        gates = operation.decomposed(range(width, width + operation.scratch))
        for state, result in zip(states, run_gates(gates, states), strict=True):
            expected = (value(state, operation.changed) + addend(state)) % (1 << length)
            assert value(result, operation.changed) == expected
            assert value(result, operation.inputs) == value(state, operation.inputs)
            assert result >> width == 0
            assert operation.apply(state) == result
            assert operation.inverse().apply(result) == state
            (controlled,) = operation.controlled(width)
            assert controlled.apply(state) == state
            assert controlled.apply(state | 1 << width) == result | 1 << width
        roles = [gate.role for gate in gates if isinstance(gate, Toffoli)]
        assert roles.count("compute") == roles.count("erase") == operation.toffolis
        assert "toggle" not in roles
        used = {q for gate in gates for q in gate.qubits if q >= width}
        assert len(used) == operation.scratch


@pytest.mark.parametrize("sign", [1, -1])
def test_a_register_is_added_with_one_and_for_each_carry(sign, run_gates):
    add = Add(range(256), range(256, 512), [sign << bit for bit in range(256)])
    assert add.toffolis == 255
    rng, top = random.Random(0), 2**256 - 1
    pairs = [(a, b) for a in (0, 1, top, rng.getrandbits(256)) for b in (0, 1, top, top - a)]
    results = run_gates(add.decomposed(range(512, 768)), [a | b << 256 for a, b in pairs])
    assert results == [(a + sign * b) % 2**256 | b << 256 for a, b in pairs]


def test_a_toffoli_and_its_roles():
    assert [Toffoli(0, 1, 2).apply(state) for state in range(8)] == [0, 1, 2, 7, 4, 5, 6, 3]
    assert Toffoli(0, 1, 2, "compute").inverse() == Toffoli(0, 1, 2, "erase")
    assert Toffoli(0, 1, 2).inverse() == Toffoli(0, 1, 2)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: Add([0, 1], [1]), "repeated"),
        (lambda: Add([0], [1], controls=[1]), "repeated"),
        (lambda: Add([], [1]), "at least one qubit"),
        (lambda: Add([0], [1, 2], [1]), "one for each weight"),
        (lambda: Add([0], [1], [0.5]), "must be an integer"),
        (lambda: Add([0], [1], 3), "sequence of integers"),
        (lambda: Add([0], constant=None), "must be an integer"),
        (lambda: Lookup([0], [1], [1, 2, 3]), "one for each entry"),
        (lambda: Lookup([0], range(1, 40), []), "too many address qubits"),
        (lambda: Toffoli(0, 0, 1), "repeated"),
        (lambda: Toffoli(0, 1, 2, "and"), "role"),
    ],
)
def test_bad_operands_are_refused(build, cause):
    with pytest.raises(QbaError, match=cause):
        build()
