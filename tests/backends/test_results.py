import json
from dataclasses import replace

import numpy as np
import pytest

from qba_ir import Decoder, Postselect, QbaError

# Two data qubits, an ancilla that should be clean, and one that is postselected.
DECODER = Decoder(3, 2, 4, (Postselect([3]),), ("a", "b", "c", "d"))
OUTCOMES = {0b0001: 5, 0b0010: 1, 0b0000: 0, 0b0011: 2, 0b0101: 3, 0b1001: 9}


@pytest.mark.parametrize(
    "raw",
    [
        OUTCOMES,
        {np.int64(outcome): np.int64(times) for outcome, times in OUTCOMES.items()},
        {f"{outcome:04b}": times for outcome, times in OUTCOMES.items()},
        [[k >> bit & 1 for bit in range(4)] for k, times in OUTCOMES.items() for _ in range(times)],
    ],
    ids=["integers", "numpy", "strings", "rows"],
)
def test_every_shot_is_accounted_for(raw):
    result = DECODER.decode(raw)
    assert json.dumps(result.counts) == '{"1": 5, "2": 1}'
    assert (result.shots, result.out_of_range, result.dirty_ancilla) == (20, 2, 3)
    assert result.success_probability == 6 / 20
    assert result.uncertainty == pytest.approx(np.sqrt(0.3 * 0.7 / 20), rel=0.05)


def test_outcomes_wider_than_a_machine_word():
    rows = np.asfortranarray(np.eye(70, dtype=int)[[0, 69, 69]])
    assert Decoder(2**70, 70, 70, ()).decode(rows).counts == {1: 1, 2**69: 2}


def test_certainty_is_never_claimed():
    assert DECODER.decode({1: 10}).uncertainty > 0


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        ({}, "no shot of 0"),
        ({8: 2, 4: 1, 3: 4}, "2 failed postselection, 1 left an ancilla set and 4 gave"),
        ({16: 1}, "not an outcome of 4 bit"),
        ({"001": 1}, "not an outcome of 4 bit"),
        ({"0_01": 1}, "not an outcome of 4 bit"),
        ({-1: 1}, "at least 0"),
        ({1: -1}, "at least 0"),
        ({1: 0.5}, "must be an integer"),
        ([[0, 1]], "row of 4 bit"),
        ([[0, 1, 2, 0]], "row of 4 bit"),
        ([[0, 1, 0, 0], [1]], "row of 4 bit"),
        ("0001", "row of 4 bit"),
        (None, "row of 4 bit"),
    ],
)
def test_bad_outcomes(raw, cause):
    with pytest.raises(QbaError, match=cause):
        DECODER.decode(raw)


def test_json_round_trip():
    for decoder in (DECODER, replace(DECODER, layout=(), postselections=())):
        assert Decoder.from_json(decoder.to_json()) == decoder


def test_a_stored_decoder_still_opens():
    stored = """{"format": "qba-decoder 1", "size": 3, "data_qubits": 2, "num_qubits": 4,
        "postselections": [{"qubits": [3], "bound": 1}], "layout": ["a", "b", "c", "d"]}"""
    assert Decoder.from_json(stored) == DECODER


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": "qba-decoder 4"}, "format"),
        ({"size": 5}, "does not fit"),
        ({"size": None}, "must be an integer"),
        ({"num_qubits": 1}, "at least 2"),
        ({"num_qubits": 10**9}, "too many qubits"),
        ({"postselections": [{"qubits": [4], "bound": 1}]}, "outside"),
        ({"postselections": 7}, "not iterable"),
        ({"layout": ["a", "a", "b", "c"]}, "4 different"),
        ({"layout": [[], [], [], []]}, "4 different"),
        ({"colour": "red"}, "colour"),
    ],
)
def test_damaged_fields(change, cause):
    with pytest.raises(QbaError, match=f"not a saved decoder: .*{cause}"):
        Decoder.from_json(json.dumps(json.loads(DECODER.to_json()) | change))


@pytest.mark.parametrize(
    "text", ["", "[]", "[" * 10**5, b"\xff", '{"format": "qba-decoder 1"}'], ids=range(5)
)
def test_text_that_is_no_decoder(text):
    with pytest.raises(QbaError, match="not a saved decoder"):
        Decoder.from_json(text)
