"""From Python's objects to the text that the library reads.

A verdict is about decimals, so a float stands for the shortest decimal that gives it back: 0.1 is 0.1.
"""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any, TypeAlias

from ._core import Error

PathLike: TypeAlias = "str | os.PathLike[str]"
Table: TypeAlias = Any  # a path, a pandas frame, a NumPy array, or rows of numbers or of texts
Measurements: TypeAlias = Any  # a path or a pandas frame

_LIST_OPTIONS = ("without", "only", "columns", "checks", "only_sources", "only_releases")
_VALUE_COLUMNS = ("value", "uncertainty", "unit", "name")


def is_path(thing: object) -> bool:
    return isinstance(thing, (str, os.PathLike))


def is_frame(thing: object) -> bool:
    return hasattr(thing, "columns") and hasattr(thing, "index")


def listed(things: Any) -> list[str]:
    """One thing or several, as texts."""
    if things is None:
        return []
    return [str(thing) for thing in (things if isinstance(things, Iterable) and not is_path(things) else [things])]


def settings(given: Any) -> list[str]:
    """{"x": 1.2} as ["x = 1.2"], which is how the command line takes it."""
    return [f"{name} = {value}" for name, value in given.items()] if isinstance(given, Mapping) else listed(given)


def plain(options: Mapping[str, Any]) -> dict[str, Any]:
    """Keywords as the library takes them: paths and years as text, and one thing where several may be."""

    def one(name: str, value: Any) -> Any:
        if value is not None and name in _LIST_OPTIONS:
            return listed(value)
        is_text = isinstance(value, os.PathLike) or (name in ("release", "step") and value is not None)
        return str(value) if is_text else value

    return {name: one(name, value) for name, value in options.items()}


@contextlib.contextmanager
def as_files(given: Measurements | list[Measurements] | None) -> Iterator[list[str]]:
    """The paths of files, with a temporary CSV file for each frame."""
    things = [] if given is None else given if isinstance(given, (list, tuple)) else [given]
    with contextlib.ExitStack() as stack:

        def path_of(thing: Measurements) -> str:
            if is_path(thing):
                return str(thing)
            if not is_frame(thing):
                raise TypeError(f"expected a path or a pandas frame, not {type(thing).__name__}")
            if any(hasattr(cell, "derivatives") for cell in thing.to_numpy().flat):
                raise TypeError("a frame cannot hold numbers of the package uncertainties; give value and uncertainty")
            import tempfile

            path = os.path.join(stack.enter_context(tempfile.TemporaryDirectory()), "frame.csv")
            has_labels = thing.index.name is not None or thing.index.dtype.kind not in "iu"
            is_square = list(thing.index) == list(thing.columns)
            thing.to_csv(
                path, index=has_labels or is_square, index_label="" if is_square else thing.index.name or "label"
            )
            return path

        yield [path_of(thing) for thing in things]


def _text_of(cell: object) -> str:
    """Empty for None, for NaN, and for what pandas and masked arrays have in its place."""
    return "" if str(cell) in ("None", "nan", "NaN", "<NA>", "--") else str(cell).strip()


def _decimal_of(cell: object, place: str) -> Decimal | None:
    text = _text_of(cell)
    if not text:
        return None
    try:
        if Decimal(text).is_finite():
            return Decimal(text)
    except InvalidOperation:
        pass
    raise Error(f"{place}: {text!r} is not a finite number")


def _matrix_text(rows: list[list[object]], kind: str | None, digits: int | None) -> str:
    lengths = [len(row) for row in rows]
    if not rows or lengths not in ([len(rows)] * len(rows), list(range(1, len(rows) + 1))):
        raise Error(f"expected a square matrix or a lower triangle, not {len(rows)} rows of {max(lengths, default=0)}")
    numbers = [
        [_decimal_of(cell, f"row {i}, column {j}") for j, cell in enumerate(row, 1)] for i, row in enumerate(rows, 1)
    ]
    has_unit_diagonal = all(abs((row[i] or Decimal(0)) - 1) < Decimal("1e-6") for i, row in enumerate(numbers))
    counts_decimals = kind == "correlation" or (kind is None and has_unit_diagonal)

    def printed(number: Decimal | None) -> str:
        if number is None or digits is None:
            return "" if number is None else str(number)
        return f"{number:.{digits}f}" if counts_decimals else f"{number:.{max(digits, 1) - 1}e}"

    return "".join(",".join(map(printed, row)) + "\n" for row in numbers)


@dataclass
class Source:
    """A table for the library: a path and its options, which hold the table itself if it is in memory."""

    path: str
    options: dict[str, Any]
    labels: list[Any] | None = None  # of a frame


def _split_frame(frame: Any) -> tuple[Any, dict[str, Any]]:
    """Its matrix, with the columns in the order of the rows, and its columns of values."""
    beside = {name: frame[name] for name in _VALUE_COLUMNS if name in frame.columns and name not in frame.index}
    matrix = frame.drop(columns=list(beside))
    if matrix.index.has_duplicates or matrix.columns.has_duplicates:
        raise Error("the frame has a label twice")
    if set(matrix.columns) == set(matrix.index):
        return matrix[list(matrix.index)], beside
    is_numbered = [list(axis) == list(range(len(axis))) for axis in (matrix.index, matrix.columns)]
    if not any(is_numbered) or matrix.shape[0] != matrix.shape[1]:
        raise Error("the frame's rows and columns must have the same labels")
    labels = matrix.columns if is_numbered[0] else matrix.index
    return matrix.set_axis(labels, axis=0).set_axis(labels, axis=1), beside


def _rows_of(table: Table) -> Any:
    return table.A if type(table).__name__ == "matrix" else table  # the rows of a numpy.matrix are matrices


def source_of(table: Table, options: Mapping[str, Any], digits: int | None = None) -> Source:
    """An array may come with `labels`, `values`, `uncertainties` and `units` among the options."""
    rest = dict(options)
    if is_path(table):
        return Source(str(table), plain(rest))
    given: dict[str, Any] = {
        name: rest.pop(keyword, None)
        for name, keyword in (
            ("label", "labels"),
            ("unit", "units"),
            ("value", "values"),
            ("uncertainty", "uncertainties"),
        )
    }
    labels = None
    if is_frame(table):
        matrix, beside = _split_frame(table)
        labels = list(matrix.index)
        given = {
            name: {**beside, "label": labels}.get(name) if column is None else column for name, column in given.items()
        }
        table = matrix.to_numpy()
    try:
        rows = [list(row) for row in _rows_of(table)]
    except TypeError:
        raise TypeError(f"expected a path, a frame, an array or rows of numbers, not {table!r}") from None
    if given["label"] is None:
        given["label"] = range(1, len(rows) + 1)
    columns = [[""] * len(rows) if column is None else list(map(_text_of, column)) for column in given.values()]
    if any(len(column) != len(rows) for column in columns):
        raise Error(f"the matrix has {len(rows)} rows, and needs as many labels, values, uncertainties and units")
    content = _matrix_text(rows, rest.get("kind"), digits)
    reading = {"layout": "matrix", "delimiter": ",", "decimal": ".", "diagonal": True, **plain(rest)}
    return Source(
        "frame" if labels else "array", {**reading, "content": content, "quantities": list(zip(*columns))}, labels
    )
