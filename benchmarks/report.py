"""Writing the saved results into the manual."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from benchmarks import records, sections

ROOT = Path(__file__).parent.parent

_PLACE = re.compile(r"<!-- table (\S+) -->\n.*?<!-- end -->", re.DOTALL)


def write(names: Iterable[str]) -> None:
    """Rewrite the tables of these sections, on whichever pages they stand."""
    tables, pages = saved_tables(names), read_pages()
    if homeless := tables.keys() - set(places(pages.values())):
        raise LookupError(f"no page has a place for the table {min(homeless)!r}")
    for path, page in pages.items():
        path.write_text(fill(page, tables), "utf-8")


def read_pages() -> dict[Path, str]:
    paths = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    return {path: path.read_text("utf-8") for path in paths}


def places(pages: Iterable[str]) -> list[str]:
    return [name for page in pages for name in _PLACE.findall(page)]


def saved_tables(names: Iterable[str]) -> dict[str, str]:
    """Each table of these sections, above the command and the hardware that measured it."""
    tables = {}
    for name in names:
        section = sections.load(name)
        if hasattr(section, "tables") and (saved := records.load(name)):
            hardware = saved["machine"].partition(";")[0]
            source = f"From `python -m benchmarks {name}`, on {hardware}."
            for place, text in section.tables(saved["rows"]).items():
                tables[place] = f"{text}\n\n{source}"
    return tables


def fill(page: str, tables: Mapping[str, str]) -> str:
    """Put each table between its `<!-- table NAME -->` and the next `<!-- end -->`."""

    def filled(place: re.Match[str]) -> str:
        name = place[1]
        if name not in tables:
            return place[0]
        return f"<!-- table {name} -->\n\n{tables[name]}\n\n<!-- end -->"

    return _PLACE.sub(filled, page)
