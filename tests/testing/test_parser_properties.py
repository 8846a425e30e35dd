from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

import qba_ir as qba
from qba_ir.testing import strategies

PROGRAMS = strategies.programs("gates") | strategies.programs() | strategies.transforms()
FRAGMENTS = st.text(max_size=3) | st.sampled_from(
    [
        *"0123456789-+*/^.,;<[]#\n\r\t\0 qsej٣²",
        *["..", "2^", "0x", "1e9999", "1e-9999", "1e308", "nan", "inf", "/0", "^0", "^99"],
        *["9" * 5000, "2^999999999", "q[0..99999999]", "q[]", "s[0]", "-1"],
        *["qba 1", "qubits", "ancillas", "size", "error", "budget", "transform", "values"],
    ]
)


@given(PROGRAMS, st.floats(0, allow_infinity=False), st.floats(0, 1))
def test_round_trip(program, error, share):
    program = replace(program, error_bound=error, error_budget=error * share)
    assert qba.parse(str(program)) == program


@given(strategies.programs(max_operations=3))
def test_round_trip_after_compiling(program):
    gates = qba.compile(program)
    assert qba.parse(str(gates)) == gates


@given(strategies.sizes(2**300))
def test_round_trip_of_large_transforms(size):
    program = qba.qft(size, "periodic")
    assert qba.parse(str(program)) == program


@st.composite
def damaged_texts(draw):
    text = str(draw(PROGRAMS))
    for _ in range(draw(st.integers(1, 3))):
        # Counting from the end makes operations as likely a target as the header.
        start = max(len(text) - draw(st.integers(0, len(text))), 0)
        stop = start + draw(st.sampled_from([0, 1, 1, 2, 5, 20, len(text)]))
        text = text[:start] + draw(FRAGMENTS) + text[stop:]
    return text


@settings(max_examples=3 * settings().max_examples)
@given(damaged_texts() | st.lists(FRAGMENTS).map(" ".join))
def test_damaged_text_is_a_program_or_an_error_with_a_position(text):
    try:
        outcome = qba.parse(text)
    except qba.ParseError as error:
        outcome = error
    if isinstance(outcome, qba.Program):
        assert qba.parse(str(outcome)) == outcome
        return
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    assert 1 <= outcome.line <= len(lines)
    assert 1 <= outcome.column <= len(lines[outcome.line - 1]) + 1
    assert str(outcome).startswith(f"line {outcome.line}, column {outcome.column}: ")
