"""The size limits of the core. Each is checked before the memory it guards is allocated."""

from qba_ir.errors import LimitError

SIZE_BITS = 16_384
QUBITS = 32_768
BITS = 10_000_000
AXES = 32
DOMAINS = 1_024
NUMBER_BITS = 131_072
DEGREE = 32
TABLE_QUBITS = 22
PHASE_TABLE_QUBITS = 16
ADDRESS_QUBITS = 14
UNITARY_QUBITS = 8
SIMULATED_QUBITS = 27
ROUTED_WIRES = 4_096
EDGES = 1_000_000
GATES = 15_000_000
SPARSE_BYTES = 1 << 31
ARITHMETIC_BITS = 8_192
OFFSETS = 65_536
SHOTS = 100_000_000
TEXT_BYTES = 1 << 30
QASM_CHARACTERS = 1 << 23


def check(what: str, amount: int, limit: int, advice: str = "") -> None:
    """Refuse an `amount` of `what` that is past its `limit`."""
    if amount > limit:
        shown = f"{amount:,}" if amount < 10**18 else f"about 2^{amount.bit_length() - 1}"
        message = f"too many {what}: {shown}, and the limit is {limit:,}"
        raise LimitError(f"{message}; {advice}" if advice else message)
