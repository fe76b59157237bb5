"""Values with uncertainties, alone and together."""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import TYPE_CHECKING, Any

from ._core import Error
from ._display import Displayed

if TYPE_CHECKING:  # NumPy takes longer to import than all the rest, so it waits until an array is wanted
    import numpy
    from numpy.typing import NDArray

    Array = NDArray[numpy.float64]


class AuditWarning(UserWarning):
    """A reason why a number may be wrong."""


class UnknownName(Error, KeyError):
    """There is no quantity of this name."""

    def __str__(self) -> str:
        return str(self.args[0])


def warn_of(messages: Iterable[str], depth: int = 1) -> None:
    """`depth` counts our own calls between the user's line and this one."""
    for message in filter(None, messages):
        warnings.warn(message, AuditWarning, stacklevel=depth + 2)


@dataclass(frozen=True)
class Quantity:
    """A value with its standard uncertainty. The texts have all the digits, which a float may not hold."""

    key: str
    name: str
    unit: str
    value: float
    uncertainty: float
    value_text: str
    uncertainty_text: str
    concise: str

    @property
    def is_exact(self) -> bool:
        return self.uncertainty == 0

    def __float__(self) -> float:
        return self.value

    def __repr__(self) -> str:
        return f"{self.key} = {self.concise} {self.unit}".rstrip() + (" (exact)" if self.is_exact else "")


class Correlated(Displayed, Mapping[str, Quantity]):
    """Quantities that have a joint covariance. Where names are optional, all of them are meant by default."""

    def _names(self, names: Iterable[str] | None) -> list[str]:
        return list(self) if names is None else [names] if isinstance(names, str) else list(names)

    def _sources(self) -> list[Any]:
        """The independent numbers of the package uncertainties, one for each column of the factor."""
        raise NotImplementedError

    def factor(self, names: Iterable[str] | None = None) -> Array:
        """An F with a row for each name. Their covariance is F @ F.T, which is valid however F is rounded."""
        raise NotImplementedError

    def covariance(self, names: Iterable[str] | None = None) -> Array:
        """The covariance matrix, in the order of the names."""
        factor = self.factor(names)
        return factor @ factor.T

    def correlated(self, names: Iterable[str] | None = None) -> list[Any]:
        """Numbers of the package uncertainties. Those from separate calls are correlated too."""
        from uncertainties import ufloat

        names = self._names(names)
        factor = self.factor(names)
        sources = self._sources()
        sources.extend(ufloat(0, 1) for _ in range(factor.shape[1] - len(sources)))
        return [
            sum((float(shift) * source for shift, source in zip(row, sources)), self[name].value + 0 * ufloat(0, 1))
            for name, row in zip(names, factor)
        ]

    def to_frame(self) -> Any:
        """A pandas frame with the name, value, uncertainty and unit under each key. It has no correlations."""
        import pandas

        frame = pandas.DataFrame(
            [(one.name, one.value, one.uncertainty, one.unit) for one in self.values()],
            index=list(self),
            columns=["name", "value", "uncertainty", "unit"],
        )
        frame.attrs["omits_correlations"] = True
        return frame

    def _rows(self) -> Sequence[Sequence[str]]:
        rows = [
            ("key", "value", "unit", "name"),
            *((one.key, one.concise + " (exact)" * one.is_exact, one.unit, one.name) for one in self.values()),
        ]
        used = [k for k in range(len(rows[0])) if any(row[k] for row in rows[1:])]
        return [[row[k] for k in used] for row in rows]


class Estimates(Correlated):
    """Results that were computed together, by their names.

    `matrix` has their correlations or, if those are singular, their covariances, as decimals that are proved valid.
    `json` and `csv` are what the command prints. `notes` say what was assumed, and `warnings` what may be wrong.
    """

    def __init__(self, answer: dict[str, Any]) -> None:
        self._quantities = {fields["key"]: Quantity(**fields) for fields in answer["quantities"]}
        self._is_covariance: bool = answer["is_covariance"]
        self._own_sources: list[Any] = []
        self.matrix = [[Decimal(cell) for cell in row] for row in answer["matrix"]]
        self.json: dict[str, Any] = json.loads(answer["json"])
        self.csv: str = answer["csv"]
        self.notes: list[str] = answer["notes"]
        self.warnings: list[str] = answer["warnings"]

    def __getitem__(self, name: str) -> Quantity:
        if name not in self._quantities:
            raise UnknownName(f"there is no result {name!r}; the results are {', '.join(self)}")
        return self._quantities[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._quantities)

    def __len__(self) -> int:
        return len(self._quantities)

    def _positions(self, names: Iterable[str] | None) -> list[int]:
        order = {key: position for position, key in enumerate(self)}
        return [order[self[name].key] for name in self._names(names)]

    def _correlation(self, i: int, j: int) -> float:
        variances = self.matrix[i][i] * self.matrix[j][j]
        return float(self.matrix[i][j] / variances.sqrt()) if variances else 0.0

    def correlation(self, name: str, other: str) -> float:
        """The correlation coefficient of two results; 0 if either is exact."""
        return self._correlation(*self._positions([name, other]))

    def factor(self, names: Iterable[str] | None = None) -> Array:
        import numpy

        rows = _cholesky(self.matrix)
        scales = [Decimal(1) if self._is_covariance else Decimal(one.uncertainty_text) for one in self.values()]
        return numpy.array([[float(scales[i] * entry) for entry in rows[i]] for i in self._positions(names)])

    def _sources(self) -> list[Any]:
        return self._own_sources

    def _caption(self) -> str:
        return "\n".join(f"Warning: {warning}" for warning in self.warnings)


def _cholesky(matrix: list[list[Decimal]]) -> list[list[Decimal]]:
    """In many digits, since a correlation may lie nearer to 1 than a float can."""
    rows = [[Decimal(0)] * len(matrix) for _ in matrix]
    with localcontext(prec=200):
        for i, row in enumerate(rows):
            for j in range(i + 1):
                rest = matrix[i][j] - sum((a * b for a, b in zip(row[:j], rows[j])), Decimal(0))
                if i == j:
                    row[j] = rest.sqrt() if rest > matrix[i][i].scaleb(-120) else Decimal(0)
                elif rows[j][j]:
                    row[j] = rest / rows[j][j]
    return rows
