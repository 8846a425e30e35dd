"""How a pass sees a program that has been routed, or that holds a gate which it may not know."""

from dataclasses import replace

from qba_ir.ir import Program
from qba_ir.synthesis.context import Pass
from qba_ir.synthesis.rzz.fusion import fuse_rzz, without_rzz


def has_spare_wires(program: Program) -> bool:
    """A program that restores its layout also restores the wires that it only passes through.

    Those count among its ancillas, though they may hold anything.
    """
    return bool(program.ancillas and program.layout) and (
        program.input_layout == program.output_layout
    )


def with_ancillas_as_data(apply: Pass, program: Program) -> Program:
    """So that `apply` cannot assume that they are zero."""
    kept = ("data_qubits", "size", "shape", "inputs", "outputs", "transform")
    width = program.num_qubits
    view = replace(
        program,
        data_qubits=width,
        ancillas=0,
        size=1 << width,
        shape=None,
        inputs=program.input_domains,
        transform=None,
    )
    if (result := apply(view)) is view:
        return program
    declarations = {name: getattr(program, name) for name in kept}
    return replace(result, ancillas=result.num_qubits - program.data_qubits, **declarations)


def in_cx(apply: Pass, program: Program) -> Program:
    """`apply` sees CX gates in place of each RZZ. A program that was compiled stays so."""
    if (result := apply(view := without_rzz(program))) is view:
        return program
    return fuse_rzz(result) if view is not program and program.is_compiled else result


def off_the_wires(apply: Pass, program: Program) -> Program:
    """A pass sees a program with a layout on qubits 0, 1, …, in the order of their input wires."""
    if program.layout is None:
        return apply(program)
    wires = program.input_layout
    qubit_at = {wire: qubit for qubit, wire in enumerate(wires)}
    operations = tuple(operation.relabel(qubit_at) for operation in program)
    view = replace(program, operations=operations, layout=None, transform=None, outputs=())
    if (result := apply(view)) is view:
        return program
    if result.num_qubits != view.num_qubits or result.layout:
        return apply(program.unplaced())
    return replace(
        result,
        operations=tuple(operation.relabel(wires) for operation in result),
        layout=program.layout,
        transform=program.transform,
        outputs=program.outputs,
    )
