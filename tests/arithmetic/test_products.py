"""Truncated products, as gates on plain integers."""

import random
from fractions import Fraction

import pytest

from qba_ir.ir.arithmetic import Add
from qba_ir.synthesis.products import RoundedProduct


@pytest.mark.parametrize("seed", range(12))
def test_error_is_the_worst_over_all_inputs(seed):
    rng = random.Random(seed)
    factor = Fraction(rng.randrange(1, 5000), rng.randrange(1, 300))
    product = RoundedProduct(7, factor)
    assert product.weights == tuple(int(factor * 2**bit + Fraction(1, 2)) for bit in range(7))
    sums = [sum(w for bit, w in enumerate(product.weights) if x >> bit & 1) for x in range(128)]
    assert product.error == float(max(abs(total - x * factor) for x, total in enumerate(sums)))


@pytest.mark.parametrize("bits", [1, 2, 5, 13, 40])
def test_gates_add_the_product_into_any_length(bits, run_lowered):
    rng = random.Random(bits)
    for _ in range(25):
        top = rng.choice([1, 3, 2**bits - 1, 2**bits + 1, rng.randrange(1, 4 << bits)])
        factor = Fraction(top << rng.randrange(9), rng.choice([1, 7, 1 << bits, 3 << bits]))
        product, length = RoundedProduct(bits, factor), rng.randint(1, 2 * bits + 12)
        largest, constant = rng.choice([0, rng.getrandbits(length)]), rng.randint(-99, 99)
        operations = list(product.added(range(bits), range(bits, bits + length), largest, constant))
        inputs = [0, 2**bits - 1, *(rng.getrandbits(bits) for _ in range(8))]
        cases = [(x, start) for x in inputs for start in (0, largest, rng.randint(0, largest))]
        results = run_lowered(operations, [x | start << bits for x, start in cases], bits + length)
        for (x, start), result in zip(cases, results, strict=True):
            total = sum(w for bit, w in enumerate(product.weights) if x >> bit & 1)
            assert result == x | (start + total + constant) % 2**length << bits


def test_a_centred_window_has_half_the_table():
    weights = [random.Random(bit).getrandbits(200) | 1 for bit in range(7)]
    plain, centred = (Add(range(200), range(200, 207), weights, c) for c in (0, -sum(weights) // 2))
    assert (plain.toffolis, centred.toffolis) == (199 + 2**7 - 8, 199 + 2**6 - 7)
