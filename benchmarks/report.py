"""Writing the saved results into docs/."""

import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from benchmarks import records
from benchmarks.plot import plot_scaling
from benchmarks.records import Row
from benchmarks.sections import SECTIONS
from benchmarks.tables import table

DOCS = Path(__file__).parent.parent / "docs"
PAGE = DOCS / "benchmarks.md"


def write() -> None:
    PAGE.write_text(fill(PAGE.read_text("utf-8"), saved_tables()), "utf-8")
    if peers := records.load("peers"):
        plot_scaling(peers["rows"], DOCS / "figures" / "scaling.png")


def saved_tables() -> dict[str, str]:
    saved = {name: record for name in SECTIONS if (record := records.load(name))}
    tables = {"machine": _machines(saved)}
    for name, record in saved.items():
        tables |= SECTIONS[name].tables(record["rows"])
    return tables


def fill(page: str, tables: Mapping[str, str]) -> str:
    """Put each table between its `<!-- table NAME -->` and the next `<!-- end -->`."""
    for name, text in tables.items():
        start = f"<!-- table {name} -->\n"
        slot = re.search(f"{re.escape(start)}(.*?)<!-- end -->", page, re.DOTALL)
        if slot is None:
            raise LookupError(f"the page has no place for the table {name!r}")
        page = f"{page[: slot.start(1)]}\n{text}\n\n{page[slot.end(1) :]}"
    return page


def _machines(saved: Mapping[str, Row]) -> str:
    sections = defaultdict(list)
    for name, record in saved.items():
        sections[record["machine"]].append(f"`{name}` ({record['seconds']} s)")
    rows = [(machine, ", ".join(names)) for machine, names in sections.items()]
    return table(["Measured on", "Sections, and how long each took"], rows, text_columns=2)
