"""Every way to the QFT of size N that is measured. All use the SDKs' sign, exp(+2πi·jk/N)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from qiskit import QuantumCircuit

from benchmarks.contenders import cirq_peer, ours, pennylane_peer, qiskit_peers


@dataclass(frozen=True)
class Contender:
    """One construction.

    Attributes:
        build: From N to one- and two-qubit gates in an SDK. This is what is timed.
        to_qiskit: The same gates in Qiskit, where they are checked, counted and routed.
    """

    name: str
    build: Callable[[int], Any]
    to_qiskit: Callable[[Any], QuantumCircuit] = lambda circuit: circuit
    postselects: bool = False

    def circuit(self, size: int) -> QuantumCircuit:
        return self.to_qiskit(self.build(size))


def _ours(method: str, postselects: bool = False) -> Contender:
    return Contender(f"`{method}`", partial(ours.circuit, method=method), postselects=postselects)


def _qiskit(name: str, construct: Callable[[int], Any], postselects: bool = False) -> Contender:
    return Contender(name, partial(qiskit_peers.optimised, construct), postselects=postselects)


AUTO = _ours("auto")
PERIODIC = _ours("periodic")
TUNED = _ours("bluestein-tuned", postselects=True)
BLUESTEIN = _ours("bluestein", postselects=True)
DEFAULT = Contender("default", ours.default_circuit)

AUTHORS = _qiskit("authors'", qiskit_peers.authors, postselects=True)
EXPERT = _qiskit("expert", qiskit_peers.expert, postselects=True)
QISKIT_DENSE = _qiskit("Qiskit dense", qiskit_peers.dense)
QFT_GATE = _qiskit("`QFTGate`", qiskit_peers.radix2)
CIRQ_DENSE = Contender("Cirq dense", cirq_peer.dense, cirq_peer.to_qiskit)
PENNYLANE_DENSE = Contender("PennyLane dense", pennylane_peer.dense, pennylane_peer.to_qiskit)


def count_cx(circuit: QuantumCircuit) -> int:
    """The CX gates of a circuit whose other gates act on one qubit."""
    count: int = circuit.count_ops().get("cx", 0)
    if count != circuit.num_nonlocal_gates():
        raise AssertionError(f"CX is not the only entangling gate: {dict(circuit.count_ops())}")
    return count
