import cProfile
import pstats
from fractions import Fraction

import qba_ir as qba
from qba_ir.verification import compare


def test_the_work_on_a_chain_grows_with_its_length():
    def calls(width):
        chain = [qba.PhasePoly.term(Fraction(1, 7), q, q + 1) for q in range(width - 1)]
        with cProfile.Profile() as profile:
            gates = qba.compile(qba.Program(chain, width))
        assert qba.estimate(gates).cx == 2 * (width - 1)
        return pstats.Stats(profile).total_calls

    assert calls(1000) < 4.5 * calls(250)


def test_a_wide_sparse_phase_is_right_across_its_batches():
    pairs = [(q, (q + step) % 300) for q in range(300) for step in (1, 2)]
    phases = [qba.PhasePoly.term(Fraction(a + 1, 997), a, b) for a, b in pairs]
    hadamards = [qba.Gate("h", [q]) for q in range(0, 300, 7)]
    program = qba.Program([*phases, *hadamards, *phases], 300)
    verdict = compare(program, qba.compile(program))
    assert (verdict.outcome, verdict.proved) == ("equal", True)
