"""Placing a measured program on some qubits of a user's own circuit."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from qba_ir.errors import QbaError
from qba_ir.ir import Parameter, Program
from qba_ir.ir.program import require_programs
from qba_ir.pipeline.lowering import settled
from qba_ir.runtime.decoder import Decoder


def appendix(program: Program, key: str | None, taken: Collection[str]) -> tuple[Program, Decoder]:
    """`program` compiled and measured, and a decoder whose key is not among those `taken`."""
    require_programs(program)
    gates = settled(program.measured())
    decoder = Decoder.of(gates)

    def is_free(name: str) -> bool:
        return not any(name in (other, other.rpartition("_")[0]) for other in taken)

    if key is None:
        key = next(filter(is_free, (decoder.key + "x" * copies for copies in count())))
    if taken and decoder.sweep:  # The circuit may hold another sweep, or a parameter of that name.
        gates = gates.bind({name: Parameter(f"{name}_{key}") for name in decoder.sweep})
        decoder = Decoder.of(gates)
    decoder = replace(decoder, key=key)
    if not is_free(key):
        raise QbaError(f"the circuit already measures into {key!r}; choose another key")
    return gates, decoder


def seating(
    gates: Program,
    data: Iterable[Hashable],
    ancillas: Iterable[Hashable] | None,
    fresh: Callable[[int], Sequence[Hashable]],
) -> dict[int, Any]:
    """The user's qubit for each wire. `fresh` makes so many ancillas, if none are given."""
    if not isinstance(ancillas, Iterable | None):
        raise QbaError(f"ancillas is a sequence of qubits, not {ancillas!r}")
    data = list(data)
    if len(data) != gates.data_qubits:
        raise QbaError(f"the program has {gates.data_qubits} data qubit(s), not {len(data)}")
    lent = [] if ancillas is None else list(ancillas)
    if ancillas is not None and len(lent) < gates.ancillas:
        raise QbaError(f"the program needs {gates.ancillas} ancilla(s), not {len(lent)}")
    if len({*data, *lent}) < len(data) + len(lent):
        raise QbaError("a qubit is repeated among the data and the ancillas")
    qubits = [*data, *(fresh(gates.ancillas) if ancillas is None else lent)]
    return dict(zip(gates.input_layout, qubits, strict=False))
