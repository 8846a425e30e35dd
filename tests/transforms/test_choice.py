import numpy as np
import pytest

import qba_ir as qba


@pytest.mark.parametrize(
    ("size", "method"),
    [(1, "radix2"), (64, "radix2"), (7, "dense"), (1536, "mixed-radix"), (251, "periodic")],
)
def test_auto_reaches_every_unitary_method(size, method):
    program = qba.qft(size)
    assert program.transform.method == method
    assert not program.postselections


@pytest.mark.parametrize("size", [3, 6, 12, 24, 40, 48])
def test_auto_is_as_cheap_as_any_method(size):
    methods = ["mixed-radix", "periodic"] + ["dense"] * (size < 16)
    cheapest = min(qba.estimate(qba.qft(size, method)).cx for method in methods)
    assert qba.estimate(qba.qft(size)).cx == cheapest


def test_auto_falls_back_on_an_exact_method():
    assert qba.qft(101, max_ancillas=0).transform.method == "dense"
    assert qba.qft(101 << 20, epsilon=0).transform.method == "mixed-radix"


def test_numpy_integers_are_sizes():
    assert qba.qft(np.int64(251)) == qba.qft(251)


@pytest.mark.parametrize(
    ("size", "options", "message"),
    [
        (0, {}, "at least 1, not 0"),
        (-3, {}, "at least 1, not -3"),
        (6.0, {}, "must be an integer"),
        ("6", {}, "must be an integer"),
        (True, {}, "must be an integer"),
        pytest.param(1 << 20_000, {}, "too many bits", id="huge"),
        (6, {"method": "fast"}, "unknown method 'fast'; choose from auto, .*bluestein"),
        (6, {"epsilon": -1}, "epsilon must be a finite number"),
        (6, {"epsilon": float("nan")}, "epsilon must be a finite number"),
        (6, {"method": "radix2"}, "power of two"),
        (6, {"method": "periodic", "epsilon": 0}, "needs epsilon of at least"),
        (6, {"method": "bluestein", "max_ancillas": 1}, "needs 2 ancillas"),
        (1009, {"max_ancillas": 2}, "no unitary method fits.*needs 6 ancillas"),
        (1009, {"method": "dense"}, "too many points"),
        (1009, {"method": "mixed-radix"}, "odd part"),
        (10**12, {"method": "bluestein"}, "too many qubits in Bluestein's table"),
        (10**12, {"method": "bluestein-tuned"}, "too many qubits in Bluestein's table"),
    ],
)
def test_bad_requests_are_refused(size, options, message):
    with pytest.raises(qba.QbaError, match=message):
        qba.dft(size, **options)
