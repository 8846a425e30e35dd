import pytest
import sympy

import qba_ir as qba
from benchmarks import report, sections, sizes
from benchmarks.sections.passes import pipelines
from benchmarks.tables import pivot


def test_the_manual_shows_each_saved_table_once():
    pages, tables = report.read_pages(), report.saved_tables(sections.NAMES)
    assert sorted(report.places(pages.values())) == sorted(tables)
    assert [path.name for path, page in pages.items() if report.fill(page, tables) != page] == []


def test_filling_replaces_a_table_and_keeps_the_prose():
    page = "before\n<!-- table a -->\nold\n<!-- end -->\nafter\n<!-- table b -->\n<!-- end -->\n"
    assert report.fill(page, {"a": "new"}) == page.replace("old", "\nnew\n")


def test_a_table_without_a_place_is_refused(monkeypatch):
    monkeypatch.setattr(report, "saved_tables", lambda names: {"nowhere": "new"})
    with pytest.raises(LookupError, match="'nowhere'"):
        report.write([])


def test_a_pivot_leaves_a_gap_where_nothing_was_measured():
    rows = [{"N": 3, "contender": "a", "x": 0.1234}, {"N": 5, "contender": "b", "x": 1234}]
    lines = pivot(rows, lambda row: row["x"]).splitlines()
    assert lines == ["| N | a | b |", "| --- | --: | --: |", "| 3 | 0.12 |  |", "| 5 |  | 1,234 |"]


@pytest.mark.parametrize("bits", [61, 256])
def test_generic_primes_have_no_special_form(bits):
    prime = sizes.generic_prime(bits)
    assert sympy.isprime(prime)
    assert prime.bit_length() == bits
    assert bits / 3 < prime.bit_count() < 2 * bits / 3


@pytest.mark.parametrize("left_out", pipelines())
def test_each_reduced_pipeline_is_still_correct(left_out):
    program = qba.qft(6, "bluestein-tuned")
    gates = qba.compile(program, pipelines()[left_out])
    assert qba.operator(gates) == pytest.approx(qba.operator(program), abs=1e-12)
