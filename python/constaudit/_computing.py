"""Propagating uncertainties through formulas, and fitting unknowns to measurements."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import Any

from . import _core
from ._arguments import Measurements, Table, as_files, is_frame, is_path, listed, plain, settings, source_of
from ._quantities import Estimates, Quantity, warn_of


def _typed(name: str, given: Any) -> str:
    if isinstance(given, Quantity):
        raise TypeError(
            f"the input {name!r} would lose its correlations; name a constant in the formula and give "
            "release=, or pass a whole result as the inputs"
        )
    if isinstance(given, (tuple, list)):
        if len(given) < 2 or [type(unit) for unit in given[2:]] not in ([], [str]):
            raise TypeError(f"the input {name!r} must be (value, uncertainty) or (value, uncertainty, unit)")
        value, uncertainty, *unit = given
        return f"{name} = {value} +- {uncertainty} {' '.join(unit)}"
    return f"{name} = {given}"


def _lists_only_values(table: Table) -> bool:
    return is_frame(table) and set(table.columns) <= {"value", "uncertainty", "unit", "name"}


def _inputs_in_rows(frame: Table) -> dict[str, Any]:
    units = frame["unit"].fillna("") if "unit" in frame else [""] * len(frame)
    uncertainties = frame["uncertainty"] if "uncertainty" in frame else [0] * len(frame)
    if frame.index.has_duplicates:
        raise _core.Error("the frame has a label twice")
    return dict(zip(map(str, frame.index), zip(frame["value"], uncertainties, units)))


def _table_of_ufloats(numbers: Mapping[str, Any]) -> dict[str, Any]:
    """Their covariance is multiplied out exactly, so that it stays valid."""
    for name, number in numbers.items():
        if not math.isfinite(number.std_dev):
            raise _core.Error(f"the uncertainty of {name!r} is not a finite number")
    shifts = [
        {id(source): Decimal(repr(float(slope * source.std_dev))) for source, slope in number.derivatives.items()}
        for number in numbers.values()
    ]
    with localcontext(prec=2000):
        rows = [
            [sum((shift * b.get(source, 0) for source, shift in a.items()), Decimal(0)).normalize() for b in shifts]
            for a in shifts
        ]
    return {
        "matrix": rows,
        "kind": "covariance",
        "labels": list(numbers),
        "values": [number.nominal_value for number in numbers.values()],
    }


def _table_of_result(result: Estimates) -> dict[str, Any]:
    return {
        "matrix": result.matrix,
        "kind": result.json["tables"][0]["kind"],
        "labels": list(result),
        "values": [one.value_text for one in result.values()],
        "uncertainties": [one.uncertainty_text for one in result.values()],
        "units": [one.unit for one in result.values()],
    }


def propagate(
    formulas: str | Iterable[str] | Mapping[str, str],
    inputs: Mapping[str, Any] | Table | None = None,
    *,
    release: int | str | None = None,
    data: Table | None = None,
    order: int | None = None,
    monte_carlo: int | None = None,
    **options: Any,
) -> Estimates:
    """Evaluates formulas, and gives the results with their uncertainties, units and correlations.

    >>> propagate({"V": "k_B*T/e in mV"}, {"T": "300.0(5) K"}, release=2022)["V"]
    V = 25.852(43) mV

    An input is a text as above, an exact number, a tuple (value, uncertainty) or (value, uncertainty, unit), or a
    number of the package uncertainties. Correlated inputs may also be an earlier result, or a table as `round` takes
    it: in place of `inputs`, or beside them as `data`. Other names are constants of the `release`, or of the draft
    that `adjustment=`, `with_=` and `without=` describe. The method is a Taylor series of this `order`, by default 1,
    or so many `monte_carlo` trials.
    """
    if isinstance(inputs, Estimates) or (inputs is not None and not isinstance(inputs, Mapping)):
        if data is not None:
            raise TypeError("with data=, the inputs must be a dict")
        inputs, data = None, inputs
    given = dict(inputs or {})
    if isinstance(data, Estimates):
        options.update(_table_of_result(data))
        data = options.pop("matrix")
    if _lists_only_values(data):
        if getattr(data, "attrs").get("omits_correlations"):
            warn_of(["A frame from to_frame() has no correlations, so its rows are taken as independent."])
        given.update(_inputs_in_rows(data))
        data = None
    if ufloats := {name: given.pop(name) for name in list(given) if hasattr(given[name], "derivatives")}:
        if data is not None:
            raise TypeError("give correlated inputs as a table or as numbers of the package uncertainties, not both")
        if release or options.get("adjustment"):
            warn_of(["The numbers of the package uncertainties are taken as independent of the formulas' constants."])
        options.update(_table_of_ufloats(ufloats))
        data = options.pop("matrix")
    with as_files(options.pop("with_", None)) as files:
        source = None if data is None else source_of(data, options, options.get("digits"))
        answer = _core.propagate(
            settings(formulas),
            inputs=[_typed(*item) for item in given.items()],
            release=str(release or ""),
            order=order,
            monte_carlo=monte_carlo,
            with_=files,
            path=source and source.path,
            **(source.options if source else plain(options)),
        )
    warn_of(answer["warnings"])
    return Estimates(answer)


@dataclass(frozen=True)
class Residual:
    """`residual` is measured minus fitted, in units of the datum's expanded uncertainty."""

    label: str
    description: str
    source: str
    residual: float
    self_sensitivity: float


class Adjustment(Estimates):
    """The fitted unknowns, by their names, with the figures of the fit.

    `scale_factors` and `by_source` are by unknown, and `degrees_of_equivalence` by label; each is empty where it does
    not apply. `stages` are those of one of the Particle Data Group's fits, as the JSON has them.
    """

    def __init__(self, answer: dict[str, Any]) -> None:
        super().__init__(answer)
        self._shares: list[list[float]] = answer["shares"]
        self.chi_squared = float(self.json["chi_squared"])
        self.degrees_of_freedom: int = self.json["degrees_of_freedom"]
        self.birge_ratio: float | None = self.json["birge_ratio"]
        self.scale_factor: float = self.json["scale_factor"]
        self.stages: list[dict[str, Any]] = self.json["stages"]
        self.scale_factors: dict[str, float] = {one["key"]: one["scale_factor"] for one in self.json["scale_factors"]}
        self.by_source = {
            one["key"]: {part["source"]: float(part["uncertainty"]) for part in one["parts"]}
            for one in self.json["by_source"]
        }
        effects = self.json["random_effects"]
        self.dark_uncertainty = float(effects["dark_uncertainty"]) if effects else None
        self.degrees_of_equivalence = {
            one["label"]: (float(one["difference"]), float(one["uncertainty"]))
            for one in (effects["degrees_of_equivalence"] if effects else [])
        }
        self.residuals = [
            Residual(**{field: datum[field] for field in Residual.__dataclass_fields__})
            for datum in self.json["residuals"]
        ]

    def shares(self, unknown: str) -> dict[str, float]:
        """Each datum's share of that unknown's variance, by its label, with the largest first."""
        (row,) = self._positions([unknown])
        parts = zip((datum.label for datum in self.residuals), self._shares[row])
        return dict(sorted(parts, key=lambda part: -part[1]))

    def _caption(self) -> str:
        fit = f"χ² = {self.chi_squared:.2f} from {len(self.residuals)} data, with ν = {self.degrees_of_freedom}."
        return "\n".join(filter(None, [fit, *self.json["remarks"], super()._caption()]))


def adjust(
    measurements: Measurements,
    /,
    *,
    with_: Measurements | list[Measurements] | None = None,
    without: str | Iterable[str] | None = None,
    correlations: Measurements | list[Measurements] | None = None,
    expansion: float | Mapping[str, float] | None = None,
    start: Mapping[str, float] | None = None,
    constraint: str | Iterable[str] | None = None,
    pdg: bool = False,
    random_effects: bool = False,
    **options: Any,
) -> Adjustment:
    """Fits unknowns to measurements by least squares; without a column `equation`, that is their weighted mean.

    The measurements are a path, a pandas frame with columns such as label, value and uncertainty, or the name of a
    built-in adjustment such as "codata-2018". `with_` adds measurements, and `without` leaves out labels or groups.
    `expansion` is a factor on all uncertainties, or one for each group. `pdg` applies the Particle Data Group's rules,
    and `random_effects` allows for laboratories that disagree. A `constraint` is an equation, such as "a + b = 1".
    """
    if not is_path(measurements) and not is_frame(measurements):
        raise TypeError(f"expected a path, a pandas frame or a name, not {type(measurements).__name__}")
    with as_files(measurements) as (source,), as_files(with_) as added, as_files(correlations) as tables:
        answer = _core.adjust(
            source,
            with_=added,
            without=listed(without),
            correlations=tables,
            expansion=settings(expansion),
            start=settings(start),
            constraint=listed(constraint),
            pdg=pdg,
            random_effects=random_effects,
            **plain(options),
        )
    warn_of(answer["warnings"])
    return Adjustment(answer)
