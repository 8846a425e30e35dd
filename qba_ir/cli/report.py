"""What `qba run` prints, and what it checks."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qba_ir.cli.output import format_table
from qba_ir.ir import Program
from qba_ir.ir.diagram.captions import heading
from qba_ir.ir.operations import RealArray
from qba_ir.runtime.result import (
    Result,
    acceptance,
    counts_of,
    format_amplitude,
    likeliest,
    probabilities,
    result_shape,
)

# Far above the rounding of any circuit that can be simulated.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Report:
    """The results of one run on each backend, and the ideal result if it is known."""

    program: Program
    results: dict[str, Result]
    ideal: Result | None

    @property
    def distributions(self) -> dict[str, RealArray]:
        shape = result_shape(self.program)
        return {name: probabilities(result, shape) for name, result in self.results.items()}

    @property
    def ideal_probabilities(self) -> RealArray | None:
        return None if self.ideal is None else probabilities(self.ideal, 0)

    def json(self, several: bool) -> str:
        objects = {name: self._fields(result) for name, result in self.results.items()}
        return json.dumps(objects if several else next(iter(objects.values())))

    def csv(self) -> Iterator[str]:
        """A line for every k, at full precision."""
        columns = self._columns()
        if (amplitudes := columns.pop("amplitude", None)) is not None:
            columns = {"real": amplitudes.real, "imag": amplitudes.imag, **columns}
        shape = result_shape(self.program)
        keys = [f"k{axis}" for axis in range(len(shape))] if len(shape) > 1 else ["k"]
        yield ",".join([*keys, *columns]) + "\n"
        for k in np.ndindex(shape):
            yield ",".join(map(str, [*k, *(values[k] for values in columns.values())])) + "\n"

    def text(self) -> str:
        rows, total = self._rows(), math.prod(result_shape(self.program))
        lines = [f"{heading(self.program)}, on {', '.join(self.results)}", ""]
        lines.append(format_table(rows, ">" * len(rows[0])))
        if len(rows) - 1 < total:
            shown = f"the {len(rows) - 1} likeliest of {total:,} values of k"
            lines.append(f"({shown}; --json and --csv print them all)")
        if len(self.results) == 1:
            return "\n".join([*lines, "", *self._findings(self._first)])
        findings = [(name, "; ".join(self._findings(r))) for name, r in self.results.items()]
        lines += ["", format_table(findings, "<<")]
        if self._first.shots is None:
            spread = max(map(self._disagreement, self.results.values()))
            verb = "agree to" if spread <= self._allowed_spread else "DIFFER by"
            lines.append(f"the {len(self.results)} backends {verb} {spread:.1e}")
        return "\n".join(lines)

    def differences(self) -> Iterator[str]:
        """Each way in which an exact result is not what it should be."""
        for name, result in self.results.items():
            if result.shots is not None:
                continue
            # Renormalising after a postselection magnifies an error in the state.
            is_rescaled = self.program.postselections and not self.program.is_measured
            scale = 2 / math.sqrt(result.success_probability) if is_rescaled else 1
            distance = self._distance(result)
            if distance is not None and distance > scale * self.program.error_bound + _ROUNDING:
                yield f"{name} is {distance:.2g} from numpy.fft, more than the error bound allows"
            if (spread := self._disagreement(result)) > self._allowed_spread:
                yield f"{name} differs from {next(iter(self.results))} by {spread:.2g}"

    @property
    def _allowed_spread(self) -> float:
        """Each backend follows its own branch of the measurements that erase ANDs."""
        return _ROUNDING + 2 * self.program.error_bound * (self.program.target == "clifford+t")

    @property
    def _first(self) -> Result:
        return next(iter(self.results.values()))

    def _fields(self, result: Result) -> dict[str, Any]:
        fields: dict[str, Any] = {"success_probability": result.success_probability}
        if result.shots is not None:
            if (counts := counts_of(result)) is not None:
                fields["counts"] = {_key(k): times for k, times in counts.items()}
            else:
                arrays = ("probabilities", "raw_probabilities", "standard_errors")
                fields |= {name: getattr(result, name).tolist() for name in arrays}
            names = ("shots", "uncertainty", "out_of_range", "dirty_ancilla")
            return fields | {name: getattr(result, name) for name in names}
        if (amplitudes := result.amplitudes) is None:
            fields["probabilities"] = probabilities(result, 0).tolist()
        else:
            fields["amplitudes"] = np.stack([amplitudes.real, amplitudes.imag], axis=-1).tolist()
        distance = self._distance(result)
        return fields if distance is None else fields | {"distance": distance}

    def _columns(self) -> dict[str, NDArray[Any]]:
        """Each column of the table, as an array over k."""
        seen, first = self.distributions, self._first
        if first.amplitudes is not None:
            return {"amplitude": first.amplitudes, "probability": probabilities(first, 0)}
        if first.shots is None:
            columns = {"probability": probabilities(first, 0)}
        elif first.raw_probabilities is not None and first.standard_errors is not None:
            columns = dict(seen)
            if len(seen) == 1:
                estimate = {"raw": first.raw_probabilities, "error": first.standard_errors}
                columns = {"probability": probabilities(first, 0), **estimate}
        else:
            columns = {}
            for name, result in self.results.items():
                counts = np.rint(seen[name] * sum((result.counts or {}).values()))
                columns[name if len(seen) > 1 else "count"] = counts.astype(np.int64)
            columns["frequency"] = np.mean(list(seen.values()), axis=0)
        ideal = self.ideal_probabilities
        return columns if ideal is None else columns | {"ideal": ideal}

    def _rows(self) -> list[list[str]]:
        weights, columns = np.mean(list(self.distributions.values()), axis=0), self._columns()
        formats = {
            "c": format_amplitude,
            "i": "{:,}".format,
            "f": ("{:.6f}" if self._first.shots is None else "{:.4f}").format,
        }
        keys = (np.unravel_index(index, weights.shape) for index in likeliest(weights.ravel()))
        return [["k", *columns]] + [
            [_key(k), *(formats[values.dtype.kind](values[k]) for values in columns.values())]
            for k in keys
        ]

    def _findings(self, result: Result) -> Iterator[str]:
        yield acceptance(result)
        if result.shots is not None and self.ideal:
            yield f"total variation from ideal {self._between(result, self.ideal):.4f}"
        if (distance := self._distance(result)) is not None:
            assert self.program.transform
            function = "ifft" if self.program.transform.sign > 0 else "fft"
            function += "n" if self.program.shape else ""
            measure = "total variation" if result.amplitudes is None else "distance"
            yield f"{measure} from numpy.fft.{function} {distance:.1e}"
        if result.leakage > _ROUNDING:
            yield f"probability of k ≥ N or a dirty ancilla {result.leakage:.2g}"

    def _distance(self, result: Result) -> float | None:
        """Of an exact result from numpy's transform."""
        if result.shots is not None or self.ideal is None or not self.program.transform:
            return None
        return self._between(result, self.ideal)

    def _disagreement(self, result: Result) -> float:
        success = abs(result.success_probability - self._first.success_probability)
        return max(self._between(result, self._first), success)

    def _between(self, one: Result, other: Result) -> float:
        """The distance of two states, with no phase alignment, or else their total variation."""
        if one.amplitudes is not None and other.amplitudes is not None:
            return float(np.linalg.norm(one.amplitudes - other.amplitudes))
        shape = result_shape(self.program)
        return float(np.abs(probabilities(one, shape) - probabilities(other, shape)).sum() / 2)


def _key(k: object) -> str:
    return ",".join(map(str, k)) if isinstance(k, tuple) else str(k)
