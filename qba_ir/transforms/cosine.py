"""`dct` and `dst`: the cosine and sine transforms of a size or a shape."""

from dataclasses import replace

from qba_ir import limits
from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.ir.claim import DEFAULT_EPSILON
from qba_ir.ir.numbers import integer
from qba_ir.methods import cosine
from qba_ir.methods.choice import Candidate, cheapest
from qba_ir.methods.records import Request, block_cx
from qba_ir.pipeline.compiler import opened
from qba_ir.synthesis.budget import charged, within
from qba_ir.synthesis.truncation import with_budget
from qba_ir.transforms.grid import Axes, Size, along_axes
from qba_ir.transforms.unitary import checked_request, with_deferred_budget


def dct(
    size: Size,
    type: int = 2,
    method: str = "auto",
    *,
    axes: Axes = None,
    epsilon: float = DEFAULT_EPSILON,
    max_ancillas: int | None = None,
    controlled: bool = False,
    target: str = "cx",
    defer: bool = False,
) -> Program:
    """The cosine transform of `type` 1 to 4, as `scipy.fft.dctn` gives it with `norm="ortho"`.

    The other arguments are those of `dft`. `method` is "dense" for one matrix, or else that of the
    Fourier transform of about twice the size which it is made of.
    """
    request = checked_request(1, method, epsilon, max_ancillas, controlled, target)
    return _transform(request, size, axes, type, defer, is_sine=False)


def dst(
    size: Size,
    type: int = 2,
    method: str = "auto",
    *,
    axes: Axes = None,
    epsilon: float = DEFAULT_EPSILON,
    max_ancillas: int | None = None,
    controlled: bool = False,
    target: str = "cx",
    defer: bool = False,
) -> Program:
    """The sine transform, as `scipy.fft.dstn` gives it with `norm="ortho"`. See `dct`."""
    request = checked_request(1, method, epsilon, max_ancillas, controlled, target)
    return _transform(request, size, axes, type, defer, is_sine=True)


def _transform(
    request: Request, size: Size, axes: Axes, kind: int, defer: bool, is_sine: bool
) -> Program:
    if (kind := integer(kind, "the type")) not in (1, 2, 3, 4):
        raise QbaError(f"the type of a cosine or sine transform is 1, 2, 3 or 4, not {kind}")

    def axis(length: int, _: float) -> Program:
        if (length, kind, is_sine) == (1, 1, False):
            raise QbaError("the cosine transform of type 1 needs at least 2 points")
        best = _cheapest(replace(request, size=length), kind, is_sine)
        return replace(best, outputs=best.axes)

    program = with_deferred_budget(along_axes(size, axes, 0.0, axis), request)
    program = replace(program, outputs=program.axes)
    program = program.controlled() if request.controls else program
    return program if defer else _opened(program, request)


def _cheapest(request: Request, kind: int, is_sine: bool) -> Program:
    """One matrix, or a fold around a `Fourier` that is still to be opened."""
    size, allowed = request.size, request.max_ancillas
    fits_a_block = size <= 1 << limits.UNITARY_QUBITS
    if request.method == "dense" or size == 1:
        limits.check("points for the dense method", size, 1 << limits.UNITARY_QUBITS)
        return cosine.dense(size, kind, is_sine)
    fold = cosine.folded(size, kind, is_sine, request.method, allowed)
    may_be_dense = fits_a_block and request.method == "auto"
    if allowed is None and not may_be_dense:
        return fold
    try:
        priced = Candidate(_opened(fold, request), request.controls)
        if allowed is not None and priced.ancillas > allowed:
            raise QbaError(f"it needs {priced.ancillas} ancillas, but max_ancillas is {allowed}")
    except QbaError:
        if not may_be_dense:
            raise
        return cosine.dense(size, kind, is_sine)
    if not may_be_dense or (not request.counts_t and block_cx(size) > priced.cost):
        return fold
    block = cosine.dense(size, kind, is_sine)
    best = cheapest([Candidate(_opened(block, request), request.controls), priced])
    return fold if best is priced else block


def _opened(program: Program, request: Request) -> Program:
    """`program` with a circuit for each `Fourier`, and the budget that `qft` would give it."""
    program = within(replace(program, target=request.target), request.epsilon)
    if request.counts_t:
        program = replace(program, max_ancillas=request.max_ancillas)
        return opened(program, epsilon=request.epsilon)
    return with_budget(charged(opened(program, epsilon=request.epsilon), 0.0), request.epsilon)
