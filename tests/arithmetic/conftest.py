import pytest

from qba_ir.ir.arithmetic import Arithmetic, Toffoli


def _run_gates(gates, states):
    """X, CX and Toffoli gates on plain integers, all at once. Each AND must keep its promise."""
    width = max(1 + max(q for gate in gates for q in gate.qubits), max(states).bit_length())
    everywhere = (1 << len(states)) - 1
    # Bit s of wires[q] is qubit q in state s.
    wires = [sum((state >> q & 1) << s for s, state in enumerate(states)) for q in range(width)]
    for gate in gates:
        if isinstance(gate, Toffoli):
            assert gate.role != "compute" or not wires[gate.target]
            wires[gate.target] ^= wires[gate.a] & wires[gate.b]
            assert gate.role != "erase" or not wires[gate.target]
        elif gate.name == "cx":
            wires[gate.qubits[1]] ^= wires[gate.qubits[0]]
        else:
            assert gate.name == "x"
            wires[gate.qubits[0]] ^= everywhere
    return [sum((wire >> s & 1) << q for q, wire in enumerate(wires)) for s in range(len(states))]


@pytest.fixture(scope="session")
def run_gates():
    return lambda gates, states: _run_gates(gates, states) if gates else list(states)


@pytest.fixture(scope="session")
def run_lowered(run_gates):
    """Operations as gates, with their scratch from qubit `free` up."""

    def run(operations, states, free):
        gates = []
        for operation in operations:
            if isinstance(operation, Arithmetic):
                gates += operation.decomposed(range(free, free + operation.scratch))
            else:
                gates.append(operation)
        return run_gates(gates, states)

    return run
