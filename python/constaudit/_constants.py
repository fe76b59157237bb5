"""CODATA's releases, and drafts of the next one."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from . import _core
from ._arguments import Measurements, PathLike, as_files, listed, plain
from ._quantities import Correlated, Quantity, UnknownName, warn_of

if TYPE_CHECKING:
    from ._quantities import Array

# By each set's note and first value, so that two objects for one release give numbers that are correlated.
_SOURCES: dict[tuple[str, str], list[Any]] = {}


class Constants(Correlated):
    """A set of constants. Each is found by its key, name or symbol: "me", "electron mass" or "m_e".

    `note` says whose numbers these are, and `citation` what to cite.
    """

    def __init__(self, core: _core.Constants) -> None:
        self._core = core
        self.release = core.release()
        self.note = core.note()
        self.citation = core.citation()

    def _find(self, name: str) -> Quantity:
        try:
            return Quantity(**self._core.quantity(name))
        except _core.Error as error:
            raise UnknownName(str(error)) from None

    def __getitem__(self, name: str) -> Quantity:
        quantity = self._find(name)
        if not isinstance(name, _Key):
            warn_of([self._core.caution(name)])
        return quantity

    def __getattr__(self, name: str) -> Quantity:
        try:
            if not name.startswith("_"):
                return self[name]
        except UnknownName as error:
            raise AttributeError(str(error)) from None
        raise AttributeError(name)

    def __iter__(self) -> Iterator[str]:
        return map(_Key, self._core.keys())

    def __len__(self) -> int:
        return len(self._core.keys())

    def correlation(self, name: str, other: str) -> float:
        """The correlation coefficient of two constants; 0 if either is exact."""
        return self._core.correlation(self[name].key, self[other].key)

    def factor(self, names: Iterable[str] | None = None) -> Array:
        import numpy

        return numpy.array(self._core.factor([self[name].key for name in self._names(names)]), ndmin=2)

    def correlated(self, names: Iterable[str] | None = None) -> list[Any]:
        # The few printed constants of 1986 get a new factor for each choice among them.
        if not self._core.is_recovered():
            _SOURCES.pop(self._identity(), None)
        return super().correlated(names)

    def _identity(self) -> tuple[str, str]:
        return self.note, self._find(next(iter(self))).value_text

    def _sources(self) -> list[Any]:
        return _SOURCES.setdefault(self._identity(), [])

    def _caption(self) -> str:
        return self.note


class _Key(str):
    """A key that we handed out ourselves, and so cannot have been meant as an everyday name."""


def codata(release: int | str | None = None, *, db: PathLike | None = None) -> Constants:
    """One of CODATA's releases, by its year; by default the latest.

    The releases of 1998 to 2022 are constaudit's reconstruction, with all their digits and a valid covariance. Of
    1986 there are only the principal constants, as printed. Files that were loaded into `db`, or into constaudit.db
    if that exists, come before what is built in.
    """
    core = _core.Constants(str(release or ""), os.fspath(db or ""))
    warn_of([core.warning()])
    return Constants(core)


def draft(
    adjustment: PathLike = "codata-2018",
    *,
    with_: Measurements | list[Measurements] | None = None,
    without: str | Iterable[str] | None = None,
) -> Constants:
    """All the constants that follow from an adjustment, with further measurements or without some of its data.

    Such a draft is not CODATA's.
    """
    with as_files(with_) as files:
        core = _core.Constants("", "", adjustment=os.fspath(adjustment), with_=files, without=listed(without))
    warn_of([core.warning()])
    return Constants(core)


def export(
    output: PathLike,
    release: int | str | None = None,
    *,
    format: str | None = None,
    only: str | Iterable[str] | None = None,
    **options: Any,
) -> None:
    """Writes a release for another program, in the `format` that the file's ending names."""
    with as_files(options.pop("with_", None)) as files:
        answer = _core.export(
            str(release or ""), os.fspath(output), format=format, only=listed(only), with_=files, **plain(options)
        )
    warn_of(answer["warnings"])
