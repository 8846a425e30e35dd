"""What `qba run` prints, and what it checks."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from qba_ir.cli.output import format_table
from qba_ir.ir import Program
from qba_ir.ir.diagram.captions import heading
from qba_ir.ir.operations import ComplexArray, RealArray
from qba_ir.runtime.result import (
    Result,
    acceptance,
    format_amplitude,
    likeliest,
    probabilities,
)

# Far above the rounding of any circuit that can be simulated.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Report:
    """The results of one run on each backend, and the ideal amplitudes if they are known."""

    program: Program
    results: dict[str, Result]
    ideal: ComplexArray | None

    @property
    def ideal_probabilities(self) -> RealArray | None:
        return None if self.ideal is None else np.abs(self.ideal) ** 2

    def json(self, several: bool) -> str:
        objects = {name: self._fields(result) for name, result in self.results.items()}
        return json.dumps(objects if several else next(iter(objects.values())))

    def text(self) -> str:
        first, *_ = self.results.values()
        exact = first.counts is None
        rows = self._amplitude_rows(first) if exact else self._count_rows()
        lines = [f"{heading(self.program)}, on {', '.join(self.results)}", ""]
        lines.append(format_table(rows, ">" * len(rows[0])))
        if len(rows) - 1 < self.program.size:
            shown = f"the {len(rows) - 1} likeliest of {self.program.size:,} values of k"
            lines.append(f"({shown}; --json prints them all)")
        if len(self.results) == 1:
            return "\n".join([*lines, "", *self._findings(first)])
        findings = [(name, "; ".join(self._findings(r))) for name, r in self.results.items()]
        lines += ["", format_table(findings, "<<")]
        if exact:
            spread = max(map(self._disagreement, self.results.values()))
            verb = "agree to" if spread <= _ROUNDING else "DIFFER by"
            lines.append(f"the {len(self.results)} backends {verb} {spread:.1e}")
        return "\n".join(lines)

    def differences(self) -> Iterator[str]:
        """Each way in which exact amplitudes are not what they should be."""
        for name, result in self.results.items():
            if result.amplitudes is None:
                continue
            # Renormalising after a postselection magnifies the error.
            scale = 2 / math.sqrt(result.success_probability) if self.program.postselections else 1
            distance = self._distance(result)
            if distance is not None and distance > scale * self.program.error_bound + _ROUNDING:
                yield f"{name} is {distance:.2g} from numpy.fft, more than the error bound allows"
            if (spread := self._disagreement(result)) > _ROUNDING:
                yield f"{name} differs from {next(iter(self.results))} by {spread:.2g}"

    def _fields(self, result: Result) -> dict[str, Any]:
        fields: dict[str, Any] = {"success_probability": result.success_probability}
        if result.amplitudes is None:
            names = ("counts", "shots", "uncertainty", "out_of_range", "dirty_ancilla")
            return fields | {name: getattr(result, name) for name in names}
        fields["amplitudes"] = [[z.real, z.imag] for z in result.amplitudes.tolist()]
        distance = self._distance(result)
        return fields if distance is None else fields | {"distance": distance}

    def _amplitude_rows(self, result: Result) -> list[list[str]]:
        assert result.amplitudes is not None
        weights = probabilities(result, self.program.size)
        return [["k", "amplitude", "probability"]] + [
            [str(k), format_amplitude(result.amplitudes[k]), f"{weights[k]:.6f}"]
            for k in likeliest(weights)
        ]

    def _count_rows(self) -> list[list[str]]:
        seen = [probabilities(result, self.program.size) for result in self.results.values()]
        shown = likeliest(np.mean(seen, axis=0))
        columns = [["k", *map(str, shown)]]
        for name, result in self.results.items():
            title = name if len(seen) > 1 else "count"
            columns.append([title, *(f"{(result.counts or {}).get(k, 0):,}" for k in shown)])
        fractions = {"frequency": np.mean(seen, axis=0), "ideal": self.ideal_probabilities}
        for title, values in fractions.items():
            if values is not None:
                columns.append([title, *(f"{values[k]:.4f}" for k in shown)])
        return [list(row) for row in zip(*columns, strict=True)]

    def _findings(self, result: Result) -> Iterator[str]:
        yield acceptance(result)
        seen, ideal = probabilities(result, self.program.size), self.ideal_probabilities
        if result.counts is not None and ideal is not None:
            yield f"total variation from ideal {np.abs(seen - ideal).sum() / 2:.4f}"
        if (distance := self._distance(result)) is not None:
            assert self.program.transform
            function = "ifft" if self.program.transform.sign > 0 else "fft"
            yield f"distance from numpy.fft.{function} {distance:.1e}"
        if result.leakage > _ROUNDING:
            yield f"probability of k ≥ N or a dirty ancilla {result.leakage:.2g}"

    def _distance(self, result: Result) -> float | None:
        """From numpy's transform, with no phase alignment."""
        if result.amplitudes is None or self.ideal is None or not self.program.transform:
            return None
        return float(np.linalg.norm(result.amplitudes - self.ideal))

    def _disagreement(self, result: Result) -> float:
        first, *_ = self.results.values()
        assert first.amplitudes is not None
        assert result.amplitudes is not None
        success = abs(result.success_probability - first.success_probability)
        return max(float(np.linalg.norm(result.amplitudes - first.amplitudes)), success)
