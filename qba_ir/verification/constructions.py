"""Rebuilding the transform that a program claims to come from."""

from qba_ir.errors import QbaError
from qba_ir.ir import Program
from qba_ir.transforms import dft, qft
from qba_ir.transforms.mixed_radix import mixed_radix
from qba_ir.transforms.window import ANCILLAS, MIN_EPSILON, window_error
from qba_ir.verification.criterion import UndecidedError
from qba_ir.verification.declared import mismatch


def rebuild(program: Program, sign: int, method: str) -> list[Program]:
    """Each construction with this sign that `program` could be, the likeliest first.

    A header does not hold the `epsilon` that was asked for. But the error bound asks for the same
    construction, unless a pass has added to it; then the ancillas tell.
    """
    epsilons = [max(program.error_bound, MIN_EPSILON)]
    epsilons += [window_error(count) for count in ANCILLAS if count == program.ancillas]
    build = qft if sign > 0 else dft
    try:
        found = [build(program.size, method, epsilon=epsilon) for epsilon in epsilons]
        if method == "mixed-radix":
            found += mixed_radix(program.size, sign)
    except QbaError as error:
        raise UndecidedError(f"it cannot be rebuilt: {error}") from None
    if mismatch(found[0], program):
        raise UndecidedError("it cannot be rebuilt: it has spare data qubits")
    return list({construction.operations: construction for construction in found}.values())
