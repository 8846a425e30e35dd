"""The transform of a size or a shape, by the best method for each axis."""

from dataclasses import replace
from functools import partial

from qba_ir.errors import QbaError
from qba_ir.ir import Conditioned, Program
from qba_ir.methods.choice import CLOSE_CALL, Candidate, Referee, cheapest, choose
from qba_ir.methods.records import Request, methods_for
from qba_ir.pipeline.compiler import compile
from qba_ir.transforms.grid import Axes, Size, along_axes


def built(request: Request, size: Size, axes: Axes, referee: Referee | None = None) -> Program:
    """`request` along `axes` of `size`, which stands in for its own."""
    # A measured circuit is short, so that a few CX count, and it is quick to compile.
    referee = referee or (Referee(compile, CLOSE_CALL) if request.measured else None)
    heralded: set[int] = set()
    has_choice = False

    def build(length: int, share: float, certain_up_to: int = 0) -> Program:
        nonlocal has_choice
        axis = replace(request, size=length, epsilon=share, may_reject=length > certain_up_to)
        best = choose(axis, referee)
        if Candidate(best).shots > 1:
            heralded.add(length)
        has_choice |= bool(best.ancillas) and len(methods_for(replace(axis, method="auto"))) > 1
        return best

    grid = partial(along_axes, size, axes, request.epsilon, dynamic=request.dynamic)
    grids = [grid(build)]
    if request.method == "auto" and len(grids[0].axes) > 1 and not request.counts_t:
        # A herald on one axis also throws away the work of all the others.
        grids += [grid(partial(build, certain_up_to=length)) for length in sorted(heralded)]
    program = cheapest([Candidate(grid) for grid in grids], referee).program
    assert program.transform is not None
    is_named = has_choice and request.method != "auto" and _may_be_chosen_again(program)
    claim = replace(program.transform, epsilon=request.epsilon, is_named=is_named)
    return replace(program, transform=claim)


def chosen_again(program: Program, wires: int, referee: Referee) -> Program:
    """A transform just as "auto" built it, by the method that suits a graph. Others stay."""
    claim = program.transform
    if claim is None or claim.is_named or not _may_be_chosen_again(program):
        return program
    request = Request(
        program.size,
        claim.sign,
        claim.allowed_error,
        target=program.target,
        measured=program.is_measured,
        dynamic=any(isinstance(operation, Conditioned) for operation in program),
    )
    build = partial(built, size=program.shape or program.size, axes=claim.axes)
    room = min(program.ancillas, wires - program.data_qubits)
    try:
        # A program keeps its claim when it is rewritten, and building it again would undo that.
        if room < 0 or build(request) != program:
            return program
        return build(replace(request, max_ancillas=room), referee=referee)
    except QbaError:
        return program


def _may_be_chosen_again(program: Program) -> bool:
    """Without ancillas it is exact, and fits wherever another method would."""
    return program.ancillas > 0 and not (program.machine.counts_t or program.postselections)
