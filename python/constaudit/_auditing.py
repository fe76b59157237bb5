"""Checking tables and source code, and the main job."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from . import _core
from ._arguments import PathLike, Table, listed, plain, source_of
from ._display import Displayed
from ._quantities import warn_of


@dataclass(frozen=True)
class Finding:
    """Its `severity` is "info", "warning" or "error". The manual's page on findings lists the codes."""

    code: str
    severity: str
    message: str
    table: str = ""


class TableCheck(Displayed):
    """What the audit found of one matrix.

    `verdict` is "positive_definite", "singular" or "indefinite", and is proved; it is None if the table is no
    symmetric matrix. `rounding` says of an indefinite one whether rounding "explains" it, "cannot_explain" it, or
    that is "undecided". The eigenvalues are estimates, at unit diagonal. `json` has the certificates too.
    """

    def __init__(self, table: dict[str, Any]) -> None:
        self.json = table
        self.name: str = table["name"]
        self.labels: list[str] = table["quantities"]
        self.verdict: str | None = table["verdict"]
        self.rounding: str | None = table["rounding"]
        self.min_eigenvalue: float | None = table["min_eigenvalue"]
        self.eigenvalues: list[float] = table["eigenvalues"] or []
        self.threshold_digits: int | None = table["threshold_digits"]
        self.reading: list[str] = table["reading"]
        self.findings = [
            Finding(found["code"], found["severity"], found["message"], self.name) for found in table["findings"]
        ]

    @property
    def is_valid(self) -> bool:
        """It is positive definite or singular, and has no error."""
        return self.verdict in ("positive_definite", "singular") and not any(
            found.severity == "error" for found in self.findings
        )

    def _caption(self) -> str:
        verdict = (self.verdict or "without a verdict").replace("_", " ")
        smallest = "" if self.min_eigenvalue is None else f"; its smallest eigenvalue is {self.min_eigenvalue:.3g}"
        return f"The table {self.name!r}, of {len(self.labels)} quantities, is {verdict}{smallest}."

    def _rows(self) -> Sequence[Sequence[str]]:
        return [("severity", "code", "message"), *((one.severity, one.code, one.message) for one in self.findings)]


def _checks(table: Table, digits: int | None, options: dict[str, Any]) -> list[TableCheck]:
    source = source_of(table, options, digits)
    answer = _core.check([source.path], digits=digits, **source.options)
    if answer["failures"]:
        raise _core.Error("; ".join(answer["failures"]))
    warn_of(answer["warnings"], depth=2)
    return [TableCheck(found) for found in json.loads(answer["json"])["tables"]]


def check(table: Table, /, *, kind: str | None = None, digits: int | None = None, **options: Any) -> TableCheck:
    """Is this correlation or covariance matrix valid, and if not, why not?

    The table is a path, a pandas frame, an array or a list of rows; `labels=` names an array's rows. A float stands
    for its shortest decimal. With `digits` it is taken as printed to so many decimals or, in a covariance matrix, so
    many significant digits. Of a file with several matrices, choose one with `table=`, or use `check_all`.
    """
    checks = _checks(table, digits, {"kind": kind, **options})
    if len(checks) != 1:
        names = ", ".join(repr(one.name) for one in checks) or "none"
        raise _core.Error(f"{table}: expected one matrix, but found {names}; choose one with table=, or use check_all")
    return checks[0]


def check_all(path: PathLike, /, *, digits: int | None = None, **options: Any) -> list[TableCheck]:
    """The same for every matrix in a file, an archive or a folder."""
    return _checks(path, digits, options)


@dataclass(frozen=True)
class ConstantInCode:
    """`label` is what the file calls it, and `key` the constant that it was taken for."""

    file: str
    line: int
    label: str
    key: str
    status: str
    is_wrong: bool
    message: str


class CodeCheck(Displayed):
    """The `constants` that were found, and the `failures`: files or entries that could not be checked."""

    def __init__(self, answer: dict[str, Any]) -> None:
        self.json: dict[str, Any] = json.loads(answer["json"])
        self.constants = [ConstantInCode(**fields) for fields in answer["constants"]]
        self.failures: list[str] = answer["failures"]
        self.wrong = [found for found in self.constants if found.is_wrong]

    @property
    def passes(self) -> bool:
        """All was checked, and nothing needs to be changed."""
        return not self.wrong and not self.failures

    def __iter__(self) -> Iterator[ConstantInCode]:
        return iter(self.constants)

    def _caption(self) -> str:
        return "\n".join([f"Constants found: {len(self.constants)}. To be changed: {len(self.wrong)}.", *self.failures])

    def _rows(self) -> Sequence[Sequence[str]]:
        return [
            ("place", "status", "message"),
            *((f"{one.file}:{one.line}", one.status, one.message) for one in self.wrong),
        ]


def check_code(paths: PathLike | Iterable[PathLike], /, *, against: int | str = "CODATA", **options: Any) -> CodeCheck:
    """Holds the constants in source code, or in lists, against CODATA's latest release or that of one year."""
    answer = _core.check_code(
        listed(paths), against=f"CODATA:{against}" if str(against).isdigit() else against, **plain(options)
    )
    warn_of(answer["warnings"])
    return CodeCheck(answer)


class Run(Displayed):
    """What a run did. `failures` are the files that could not be read; the rest were."""

    def __init__(self, answer: dict[str, Any]) -> None:
        self.json: dict[str, Any] = json.loads(answer["json"])
        self.tables_stored: int = answer["tables_stored"]
        self.tables_audited: int = answer["tables_audited"]
        self.new_findings = [Finding(**fields) for fields in answer["new_findings"]]
        self.failures: list[str] = answer["failures"]

    def _caption(self) -> str:
        return "\n".join(
            [f"Tables stored: {self.tables_stored}. Tables audited: {self.tables_audited}.", *self.failures]
        )

    def _rows(self) -> Sequence[Sequence[str]]:
        return [
            ("table", "severity", "new finding"),
            *((one.table, one.severity, one.code) for one in self.new_findings),
        ]


def run(
    paths: PathLike | Iterable[PathLike] = (),
    *,
    db: PathLike = "constaudit.db",
    out: PathLike | None = "report",
    **options: Any,
) -> Run:
    """Loads the built-in tables and these files or folders into `db`, audits what is new, and writes the report.

    With `out=None` there is no report. Nothing goes online unless `fetch=True`.
    """
    answer = _core.run(listed(paths), db=str(db), out=str(out or ""), **plain(options))
    warn_of(answer["warnings"])
    return Run(answer)
