"""The ordinary QFT, for sizes that are powers of two."""

from qba_ir.errors import QbaError
from qba_ir.ir import QFT, Operation, Program, Transform
from qba_ir.ir.domain import qubits_for


def radix2(size: int, sign: int) -> Program:
    if size.bit_count() > 1:
        raise QbaError("N is not a power of two, as the radix2 method needs")
    transform = Transform(sign, "radix2")
    return Program(radix2_operations(size, sign), qubits_for(size), size=size, transform=transform)


def radix2_operations(size: int, sign: int) -> list[Operation]:
    return [QFT(range(qubits_for(size)), sign)] if size > 1 else []
