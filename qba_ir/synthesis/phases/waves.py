"""Cutting a schedule into waves, each of which can be routed on its own.

A round is a run of events that end each qubit at most once, such as the Hadamards of one QFT. A
pair rotation that both appears and falls due within a round belongs to it. The others, such as a
chirp's, form waves without events, which may go anywhere between two rounds.
"""

import math
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

from qba_ir.ir import Gate
from qba_ir.synthesis.phases.gray_code import set_bits
from qba_ir.synthesis.phases.schedule import Event, Schedule, Stage

#: For each qubit, a bit mask of the qubits with which it has a rotation.
Pairs = defaultdict[int, int]

# A batch has this many qubits for each partner that a qubit has on average.
_BATCH_PER_PARTNER = 32


@dataclass(eq=False)
class Wave:
    #: The rotations that can be applied from the start.
    pairs: Pairs = field(default_factory=lambda: defaultdict(int))
    #: The events in order, each with the rotations that it makes possible.
    events: dict[Event, Pairs] = field(default_factory=dict)
    #: Every qubit that has a rotation in this wave.
    qubits: set[int] = field(default_factory=set)
    #: It comes after round `born`, and no later than round `due`.
    born: int = -1
    due: int = 0


def cut_waves(schedule: Schedule, hurry: bool = True) -> tuple[list[Wave], list[Wave]]:
    """The rounds, with an empty one at the end, and the waves between them.

    With `hurry`, an event with no rotation to wait for goes early, which frees its successors.
    Without it, only gates open a round of tied events, which keeps a QFT's round regular.
    """
    rounds, round_of = _rounds(schedule.events, hurry)
    between: dict[tuple[int, int], Wave] = {}

    def born(stage: Stage) -> int:
        return round_of[stage.start] if stage.start else -1

    def due(stage: Stage) -> int:
        return round_of[stage.end] if stage.end else len(rounds) - 1

    stages = [*schedule.first_stages, *(s for event in schedule.events for s in event.starts)]
    spans = {stage: (age, born(stage), due(stage)) for age, stage in enumerate(stages)}
    for stage, (age, start, end) in spans.items():
        for older in stage.pair_angles:
            older_age, _, older_end = spans[older]
            if older_age > age:
                continue
            span = start, min(end, older_end)
            if stage.start and span[0] == span[1]:
                wave = rounds[start]
                pairs = wave.events[stage.start]
            else:
                wave = between.get(span) or between.setdefault(span, Wave(born=start, due=span[1]))
                pairs = wave.pairs
            for one, other in (stage, older), (older, stage):
                pairs[one.qubit] |= 1 << other.qubit
                wave.qubits.add(one.qubit)
    return rounds, [between[span] for span in sorted(between)]


def batches(pairs: Pairs) -> Iterator[Pairs]:
    """`pairs` a few qubits at a time if they are wide and sparse, and otherwise all at once.

    Choosing a move looks at every qubit in play, which on a long chain would be quadratic.
    """
    partners = sum(others.bit_count() for others in pairs.values()) / max(len(pairs), 1)
    size = math.ceil(partners) * _BATCH_PER_PARTNER
    if len(pairs) <= size:
        yield pairs
        return
    qubits = sorted(pairs)
    for start in range(0, len(qubits), size):
        batch: Pairs = defaultdict(int)
        for qubit in qubits[start : start + size]:
            for distance in set_bits(pairs[qubit] >> qubit):
                batch[qubit] |= 1 << qubit + distance
                batch[qubit + distance] |= 1 << qubit
        yield batch


def _rounds(events: list[Event], hurry: bool) -> tuple[list[Wave], dict[Event, int]]:
    """A round is either events that rotations tie each to an earlier one, or untied events."""
    rounds: list[Wave] = []
    round_of = {}
    is_loose = False
    for event, following in zip_longest(events, events[1:]):
        current = rounds[-1].events if rounds else {}
        waits = any(stage.pair_angles for stage in event.ends)
        may_lead = waits if hurry else isinstance(event.action, Gate)
        leads = may_lead and following is not None and _is_tied(following, [event])
        is_tied = _is_tied(event, current)
        fits = not (leads or is_tied) if is_loose else is_tied
        if not fits or any(stage.start in current for stage in event.ends):
            rounds.append(Wave())
            is_loose = not leads
        rounds[-1].events[event] = defaultdict(int)
        round_of[event] = len(rounds) - 1
    return [*rounds, Wave()], round_of


def _is_tied(event: Event, earlier: Container[Event]) -> bool:
    return any(other.start in earlier for stage in event.ends for other in stage.pair_angles)
