"""Checking a program's claim to be a Fourier transform."""

import math
from collections.abc import Iterator
from dataclasses import replace

from qba_ir.ir import Fourier, Program, Transform
from qba_ir.verification.claims.constructions import Construction, rebuild
from qba_ir.verification.claims.formulas import against_dft, check_construction, dft_criterion
from qba_ir.verification.claims.openings import through_openings
from qba_ir.verification.criterion import Finding, UndecidedError
from qba_ir.verification.shortcuts import without_simulating
from qba_ir.verification.verdict import Verdict


def check_transform(program: Program, claim: Transform) -> Verdict:
    """Hold `program` against the DFT, renormalised if it postselects."""
    check = _by_definition if program.has_fourier else _through_constructions
    finding = against_dft(program, claim, check(program, claim))
    return dft_criterion(program).judge("the program and the DFT", finding)


def _by_definition(program: Program, claim: Transform) -> Iterator[Finding]:
    axes = map(program.axes.__getitem__, claim.axes or range(len(program.axes)))
    operations = [Fourier(axis.qubits, axis.bound, claim.sign) for axis in axes]
    definition = Program(operations, program.data_qubits, size=program.size, shape=program.shape)
    definition = definition.measured() if program.is_measured else definition
    yield from through_openings(definition, program, dft_criterion(program))


def _through_constructions(program: Program, claim: Transform) -> Iterator[Finding]:
    """Match the program with a construction, which is then held against the DFT on its own."""
    try:
        pairs = _pairs(program, claim)
    except UndecidedError as reason:
        yield Finding("too large to simulate", witness=str(reason))
        return
    criterion = replace(dft_criterion(program), against_construction=True)
    for construction, rebuilt, candidate in pairs:
        for match in without_simulating(rebuilt, candidate, criterion):
            check = f"{match.check}, against the {claim.method} construction"
            if candidate is not program:
                check += " and inverted"
            lower = max(match.lower - construction.whole.error_bound, 0.0)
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
    own = [check_construction(part) for part in construction.parts]
    worst = max(own, key=lambda finding: finding.upper)
    return replace(
        match,
        check=f"{match.check}; for that, {' and '.join(dict.fromkeys(f.check for f in own))}",
        upper=distance + sum(finding.upper for finding in own),
        witness=match.witness if distance > worst.upper else worst.witness,
        proved=match.proved and all(finding.proved for finding in own),
    )
