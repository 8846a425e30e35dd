"""Measure the named sections, or all of them, and rewrite the tables and the plot in docs/."""

import os
from argparse import ArgumentParser


def main() -> None:
    # One thread for everyone. The libraries read these when they are imported.
    for library in ("OMP", "OPENBLAS", "MKL", "RAYON"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    from benchmarks import records, report, sections

    known = ", ".join(sections.NAMES)
    parser = ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=known)
    parser.add_argument(
        "--report-only", action="store_true", help="measure nothing, and use the saved results"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(sections.NAMES):
        parser.error(f"unknown section {min(unknown)!r}; choose from {known}")
    for name in arguments.sections or sections.NAMES:
        if not arguments.report_only:
            records.record(name, sections.load(name).measure())
        report.write([name])
        if name == "peers":
            from benchmarks.plot import plot_scaling

            plot_scaling(report.ROOT / "docs" / "figures" / "scaling.png")


if __name__ == "__main__":
    main()
