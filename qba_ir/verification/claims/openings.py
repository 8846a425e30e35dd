"""Comparing a program that holds `Fourier` operations, where it is too wide to simulate.

The compiler proposes a circuit for each of them, alone or with its neighbours. Each circuit is held
against what it stands for, and the program that they make is compared with the other one.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, groupby
from typing import NamedTuple

from qba_ir.errors import QbaError
from qba_ir.ir import Domain, Fourier, Operation, Program
from qba_ir.ir.composition import NO_BOUND
from qba_ir.methods.opening import Substitution, open_fouriers
from qba_ir.methods.window import MIN_EPSILON
from qba_ir.pipeline.compiler import OPENING_PASSES, compile
from qba_ir.synthesis.budget import retargeted, spent
from qba_ir.synthesis.context import Context
from qba_ir.verification.claims.amplitudes import sample_sandwich
from qba_ir.verification.claims.constructions import ABOVE_ROUNDING
from qba_ir.verification.claims.formulas import check_construction, sampled_against
from qba_ir.verification.criterion import ROUNDING, Criterion, Finding
from qba_ir.verification.shortcuts import without_simulating
from qba_ir.verification.simulation.linear_maps import ProgramMap
from qba_ir.verification.strongest import strongest

# The finest window for each of a hundred transforms, which is lost in rounding.
_FINEST = 200 * MIN_EPSILON


class _Opened(NamedTuple):
    """A program without `Fourier`, its distance from the original, and what that rests on."""

    program: Program
    error: float = 0.0
    substitutions: tuple[Program | Substitution, ...] = ()


def through_openings(first: Program, second: Program, criterion: Criterion) -> Iterator[Finding]:
    """`without_simulating`, for programs that may hold `Fourier` operations."""
    if not (first.has_fourier or second.has_fourier):
        yield from without_simulating(first, second, criterion)
        return
    if first.has_fourier == second.has_fourier:
        yield from _opened_alike(first, second, criterion)
    else:
        deferred, other = (first, second) if first.has_fourier else (second, first)
        for proposal, premises in _proposals(deferred, other):
            pair = [proposal, _Opened(other)]
            left, right = pair if first.has_fourier else pair[::-1]
            yield from _compared(left, right, criterion, premises)
    yield Finding("too large to simulate", witness="no circuit for its Fourier operations fits")


def _opened_alike(first: Program, second: Program, criterion: Criterion) -> Iterator[Finding]:
    first, second = _reduced(first), _reduced(second)
    if _bare(first).operations == _bare(second).operations:
        yield from without_simulating(_bare(first), _bare(second), criterion)
    with suppress(QbaError):
        yield from _compared(_plainly(first), _plainly(second), criterion, [])


def _same(before: Program, after: Program) -> Finding:
    """The check of the passes that come before a `Fourier` is opened."""
    exact, unknown = Criterion.declared(0.0, ""), Finding("no check applies")
    found = exact.first_to_settle(chain(_opened_alike(before, after, exact), [unknown]))
    return found if exact.outcome(found) == "equal" else replace(found, upper=math.inf)


def _reduced(program: Program) -> Program:
    """`program` with each run of one transform and its inverse shortened by F⁴ = 1."""
    operations: list[Operation] = []
    for key, group in groupby(program, lambda op: isinstance(op, Fourier) and _plain(op, 1)):
        run = list(group)
        if key and isinstance(first := run[0], Fourier):
            power = sum(op.sign for op in run if isinstance(op, Fourier)) % 4
            run = [replace(first, sign=sign) for sign in ([], [1], [1, 1], [-1])[power]]
        operations += run
    return program.with_operations(operations)


def _plain(fourier: Fourier, sign: int) -> Fourier:
    return Fourier(fourier.register, fourier.size, sign, sorted(fourier.controls))


def _bare(program: Program) -> Program:
    """`program` without its hints to the compiler."""
    return program.with_operations(
        _plain(op, op.sign) if isinstance(op, Fourier) else op for op in program
    )


def _plainly(program: Program) -> _Opened:
    """Each transform alone, so that equal ones get equal circuits."""
    exact = replace(
        program,
        operations=tuple(
            replace(op, method="auto", max_ancillas=None) if isinstance(op, Fourier) else op
            for op in program
        ),
        error_bound=0.0,
        error_budget=0.0,
    )
    return _opened(retargeted(exact, "cx", _FINEST), merge=False)


def _proposals(deferred: Program, other: Program) -> Iterator[tuple[_Opened, list[Finding]]]:
    """What `other` may have been compiled from, with the checks of any earlier step.

    It does not record the error that was allowed, but a little more than it has spent mostly
    asks for the same circuits.
    """
    count = sum(isinstance(operation, Fourier) for operation in deferred)
    claimed = other.transform.epsilon if other.transform else None
    guesses = [other.error_bound * margin for margin in (ABOVE_ROUNDING, 2 * count, 100 * count)]
    epsilons = dict.fromkeys([claimed, None, *guesses])
    merged, seen = compile(deferred, OPENING_PASSES[:-1]), set()
    for source in dict.fromkeys([merged, deferred]):
        premises = [] if source.operations == deferred.operations else [_same(deferred, source)]
        for merge in (True, False):
            for epsilon in epsilons:
                with suppress(QbaError):
                    found = _opened(retargeted(source, other.target, epsilon), merge, epsilon)
                    is_new = found.program.operations not in seen
                    if is_new and found.program.ancillas <= other.ancillas:
                        seen.add(found.program.operations)
                        yield found, premises


def _opened(program: Program, merge: bool, epsilon: float | None = None) -> _Opened:
    log: list[Program | Substitution] = []
    context = Context(program, None, epsilon, True, False, compile)
    result = open_fouriers(program.unplaced(), context, merge, log.append)
    if result.error_bound >= NO_BOUND:
        raise QbaError("an input may be out of range")
    return _Opened(result, max(spent(result) - spent(program), 0.0), tuple(dict.fromkeys(log)))


def _compared(
    first: _Opened, second: _Opened, criterion: Criterion, premises: list[Finding]
) -> Iterator[Finding]:
    error = first.error + second.error
    if error and criterion.renormalizes(first.program, second.program):
        return
    for match in without_simulating(first.program, second.program, criterion):
        witness = match.witness and f"with a circuit for each Fourier, {match.witness}"
        found = replace(match, lower=0.0, upper=math.inf, witness=witness)
        if match.upper <= criterion.claimed or match.lower > criterion.claimed + error:
            used = dict.fromkeys(first.substitutions + second.substitutions)
            own = [*premises, *map(_checked, used)]
            checks = " and ".join(dict.fromkeys(finding.check for finding in own))
            if own:
                check = f"{match.check}, after opening each Fourier; for that, {checks}"
                found = replace(found, check=check)
            if failed := next((finding for finding in own if finding.upper == math.inf), None):
                found = replace(found, witness=failed.witness)
            else:
                slack = error + sum(finding.upper for finding in own)
                # Nothing here checks that the compiler lent the right qubits to each circuit.
                proved = all(f.proved for f in (match, *own)) and all(map(_stands_alone, used))
                lower = max(match.lower - slack, 0.0)
                found = replace(found, lower=lower, upper=match.upper + slack, proved=proved)
        yield found


def _stands_alone(used: Program | Substitution) -> bool:
    return isinstance(used, Program) and not (used.ancillas or used.is_measured)


def _checked(substitution: Program | Substitution) -> Finding:
    """How far it is beyond the error that it declares: by rounding, or else by infinity."""
    if isinstance(substitution, Program):
        found, declared = check_construction(substitution), spent(substitution)
    else:
        meaning, circuit = _localized(substitution)
        declared = substitution.error
        samples = sampled_against(declared, lambda: sample_sandwich(meaning, circuit))
        criterion = Criterion.declared(declared, "")
        found = strongest(ProgramMap(meaning), ProgramMap(circuit), criterion, samples)
    is_within = found.upper <= declared + ROUNDING
    return replace(found, upper=max(found.upper - declared, 0.0) if is_within else math.inf)


def _localized(substitution: Substitution) -> tuple[Program, Program]:
    """Both of its sides on the transform's register, then its other qubits, then the ancillas."""
    fourier = substitution.replaced[0]
    assert isinstance(fourier, Fourier)
    read = {qubit for operation in substitution.replaced for qubit in operation.qubits}
    data = [*fourier.register, *sorted(read.difference(fourier.register))]
    local = {qubit: index for index, qubit in enumerate([*data, *substitution.ancillas])}
    inputs = [Domain(range(len(fourier.register)), fourier.size)] * fourier.in_range
    meaning = Program([op.relabel(local) for op in substitution.replaced], len(data), inputs=inputs)
    steps = [op.relabel(local) for op in substitution.steps]
    return meaning, Program(steps, len(data), len(substitution.ancillas), inputs=inputs)
