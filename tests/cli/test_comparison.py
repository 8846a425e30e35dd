import pytest

from oracles import fourier_matrix, spectral_error
from qba_ir.cli import method_table


def true_error(size):
    padded = 1 << (size - 1).bit_length()
    return spectral_error(fourier_matrix(padded, 1)[:, :size], fourier_matrix(size, 1))


@pytest.mark.parametrize("size", [3, 6, 8, 33, 100, 127])
def test_the_padding_error_is_the_spectral_norm(size):
    assert method_table.padding_error(size) == (pytest.approx(true_error(size), abs=1e-12), True)


@pytest.mark.parametrize("size", [33, 47, 63, 65, 100, 127])
def test_the_lower_bound_is_below_it_and_not_trivial(size, monkeypatch):
    monkeypatch.setattr(method_table, "_COMPUTED_POINTS", 0)
    bound, is_computed = method_table.padding_error(size)
    assert not is_computed
    assert 1.3 < bound <= true_error(size)


@pytest.mark.parametrize("size", [2**2048 - 1, 2**2047 + 1, 3**1290], ids=["top", "bottom", "mid"])
def test_the_lower_bound_works_at_any_size(size):
    assert 1.3 < method_table.padding_error(size)[0] < 2


@pytest.mark.parametrize("size", [1, 2, 3, 6, 251])
def test_one_row_is_the_default_and_every_other_has_costs_or_a_reason(size):
    rows = list(method_table.compare_methods(size))
    assert sum(row.is_default for row in rows) == 1
    assert all(bool(row.costs) != bool(row.reason) for row in rows)
