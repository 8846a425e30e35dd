"""Writing the `.qba` text format. `docs/ir.md` has the grammar."""

from collections.abc import Iterator

from qba_ir.ir.domain import Domain
from qba_ir.ir.listing import Listing
from qba_ir.ir.notation import format_integer, format_name, format_qubits
from qba_ir.ir.readout_text import format_readout


def lines(program: Listing) -> Iterator[str]:
    """The program's text, a line at a time, in the first format version that can hold it."""
    yield f"qba {program.format_version}"
    yield f"qubits {program.data_qubits}"
    if program.ancillas:
        yield f"ancillas {program.ancillas}"
    yield f"size {format_integer(program.size)}"
    if program.shape:
        yield f"shape {','.join(map(format_integer, program.shape))}"
    yield from (f"input {_domain(domain)}" for domain in program.inputs)
    yield from (f"output {_domain(domain)}" for domain in program.outputs)
    if claim := program.transform:
        axes = [f"axes {','.join(map(str, claim.axes))}"] if claim.axes else []
        kind = "qft" if claim.sign > 0 else "dft"
        yield " ".join(["transform", kind, claim.method, *axes, *claim.options])
    if program.error_bound:
        yield f"error {program.error_bound!r}"
    if program.error_budget:
        yield f"budget {program.error_budget!r}"
    if program.target != "cx":
        yield f"target {program.target}"
    if program.max_ancillas is not None:
        yield f"max-ancillas {format_integer(program.max_ancillas)}"
    if program.coherent:
        yield "coherent"
    if layout := program.layout:
        yield f"layout {format_qubits(layout.input)} -> {format_qubits(layout.output)}"
    if program.parameters:
        yield f"parameters {', '.join(format_name(p.name) for p in program.parameters)}"
    yield from (operation.text() for operation in program.operations)
    yield from (f"readout {format_readout(readout)}" for readout in program.readouts)
    yield from (f"herald {format_readout(herald)}" for herald in program.heralds)


def _domain(domain: Domain) -> str:
    return f"{format_qubits(domain.qubits)} < {format_integer(domain.bound)}"
