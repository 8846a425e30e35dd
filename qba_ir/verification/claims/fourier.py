"""Checking a program's claim to be a Fourier transform."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from qba_ir.ir import QFT, Program, Transform
from qba_ir.verification.claims.amplitudes import sample_amplitudes, sample_outcomes
from qba_ir.verification.claims.constructions import Construction, rebuild
from qba_ir.verification.comparison import without_simulating
from qba_ir.verification.criterion import ROUNDING, Criterion, Finding, UndecidedError
from qba_ir.verification.declared import declares_everything
from qba_ir.verification.simulation.linear_maps import FourierMap, ProgramMap
from qba_ir.verification.strongest import strongest
from qba_ir.verification.verdict import Verdict


def check_transform(program: Program, claim: Transform) -> Verdict:
    """Hold `program` against the DFT, renormalised if it postselects."""
    finding = _examine(program, claim, _through_constructions(program, claim))
    return _criterion(program).judge("the program and the DFT", finding)


def _criterion(program: Program) -> Criterion:
    criterion = Criterion.declared(_spent(program), "declared error")
    return criterion.relaxed(
        success_probability=not (program.postselections or program.is_measured)
    )


def _spent(program: Program) -> float:
    return program.error_bound - program.error_budget


def _examine(program: Program, claim: Transform, shortcuts: Iterable[Finding]) -> Finding:
    maps = ProgramMap(program), FourierMap(program, claim)
    return strongest(*maps, _criterion(program), shortcuts)


def _through_constructions(program: Program, claim: Transform) -> Iterator[Finding]:
    """Match the program with a construction, which is then held against the DFT on its own."""
    try:
        pairs = _pairs(program, claim)
    except UndecidedError as reason:
        yield Finding("too large to simulate", witness=str(reason))
        return
    criterion = replace(_criterion(program), against_construction=True)
    for construction, rebuilt, candidate in pairs:
        for match in without_simulating(rebuilt, candidate, criterion):
            check = f"{match.check}, against the {claim.method} construction"
            if candidate is not program:
                check += " and inverted"
            lower = max(match.lower - _spent(construction.whole), 0.0)
            finding = replace(match, check=check, lower=lower, upper=math.inf)
            if match.upper <= criterion.claimed:
                finding = _joined(finding, match.upper, construction)
            yield finding


def _pairs(program: Program, claim: Transform) -> list[tuple[Construction, Program, Program]]:
    """Each construction, the way round that it might be used, and what it should then equal.

    The DFT maps its inputs onto themselves, so a unitary is exactly as far from it as its inverse
    is from the inverse DFT. Compiling relies on clean ancillas, so it matters which came first.
    """
    if program.postselections:
        raise UndecidedError("what postselects is held against the DFT only by simulation")
    same = rebuild(program, claim)
    pairs = [(built, built.whole, program) for built in same]
    if not program.num_bits:
        opposite, inverse = rebuild(program, replace(claim, sign=-claim.sign)), program.inverse()
        pairs += [(built, built.whole, inverse) for built in opposite]
        pairs += [(built, built.whole.inverse(), program) for built in opposite]
        pairs += [(built, built.whole.inverse(), inverse) for built in same]
    return sorted(pairs, key=lambda pair: pair[1].operations != pair[2].operations)


def _joined(match: Finding, distance: float, construction: Construction) -> Finding:
    """`match`, at this distance from `construction`, as a finding about the DFT."""
    own = [_examine(p, p.transform, _by_formula(p)) for p in construction.parts if p.transform]
    worst = max(own, key=lambda finding: finding.upper)
    return replace(
        match,
        check=f"{match.check}; for that, {' and '.join(dict.fromkeys(f.check for f in own))}",
        upper=distance + sum(finding.upper for finding in own),
        witness=match.witness if distance > worst.upper else worst.witness,
        proved=match.proved and all(finding.proved for finding in own),
    )


def _by_formula(construction: Program) -> Iterator[Finding]:
    """A construction's declared error is a theorem. The samples check that its code is faithful."""
    assert construction.transform
    definition = QFT(range(construction.data_qubits), construction.transform.sign)
    if construction.operations == (definition,) and declares_everything(construction):
        yield Finding("the definition of a QFT", upper=0.0)
        return
    try:
        sample = sample_outcomes if construction.is_measured else sample_amplitudes
        sampled = sample(construction, construction.transform)
    except UndecidedError as reason:
        yield Finding("no check applies", witness=str(reason))
        return
    faithful = sampled.upper <= _spent(construction) + ROUNDING
    yield replace(sampled, upper=_spent(construction) if faithful else math.inf)
