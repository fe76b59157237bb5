"""Tables that are valid as printed."""

from typing import Any

from . import _core
from ._arguments import Table, source_of
from ._quantities import Estimates, warn_of


def repair(
    table: Table,
    /,
    *,
    method: str = "nearest",
    digits: int | None = None,
    published_digits: int | None = None,
    **options: Any,
) -> Any:
    """A matrix that is valid as printed, in place of one that is not: a frame for a frame, and otherwise an array.

    The `method` is "nearest", "shrink" or "within-rounding". The result has `digits` decimals, or by default the
    fewest that keep it near the best. `published_digits` is to the input what `digits` is in `check`.
    """
    import numpy

    source = source_of(table, options, published_digits)
    answer = _core.repair(
        source.path, method=method.replace("_", "-"), digits=digits, published_digits=published_digits, **source.options
    )
    warn_of(answer["warnings"])
    matrix = numpy.array([[float(cell) for cell in row] for row in answer["matrix"]])
    if source.labels is None:
        return matrix
    import pandas

    return pandas.DataFrame(matrix, index=source.labels, columns=source.labels)


def round(table: Table, /, *, expansion: float = 2, **options: Any) -> Estimates:
    """Rounds values, uncertainties and correlations together, to the fewest digits that are safe to publish.

    A frame has the columns `value` and `uncertainty` beside its matrix. An array comes with `values=` and, unless it
    is a covariance matrix, `uncertainties=`; and it may have `labels=` and `units=`. The result's `csv` is the table
    to publish.
    """
    source = source_of(table, options)
    answer = _core.round(source.path, expansion=str(expansion), **source.options)
    warn_of(answer["warnings"])
    if not answer["is_safe"]:
        warn_of(["The rounded table could not be shown to be safe; the result's `csv` says why."])
    return Estimates(answer)
