"""The fundamental constants with correlations that work, and an audit of published correlation tables.

>>> import constaudit
>>> constaudit.codata(2022)["m_e"]
me = 9.109 383 7139(28)e-31 kg
>>> constaudit.propagate({"E": "me*c^2 in MeV"}, release=2022)["E"]
E = 0.510 998 950 69(16) MeV
>>> constaudit.check([[1, -0.588, -0.485], [-0.588, 1, 0.993], [-0.485, 0.993, 1]]).verdict
'indefinite'

Keywords are named as the options of the command `constaudit` are. Bad input raises `Error`, and whatever may make
a number wrong is an `AuditWarning`. Long work releases the interpreter's lock, and Ctrl-C stops it.
"""

from . import _core
from ._auditing import CodeCheck, ConstantInCode, Finding, Run, TableCheck, check, check_all, check_code, run
from ._computing import Adjustment, Residual, adjust, propagate
from ._constants import Constants, codata, draft, export
from ._core import Error
from ._quantities import AuditWarning, Estimates, Quantity, UnknownName
from ._remedies import repair
from ._remedies import round as round  # noqa: F401

__version__ = _core.version()

# `round` is left out, so that `from constaudit import *` does not hide Python's own.
__all__ = [
    "Adjustment",
    "AuditWarning",
    "CodeCheck",
    "ConstantInCode",
    "Constants",
    "Error",
    "Estimates",
    "Finding",
    "Quantity",
    "Residual",
    "Run",
    "TableCheck",
    "UnknownName",
    "adjust",
    "check",
    "check_all",
    "check_code",
    "codata",
    "draft",
    "export",
    "propagate",
    "repair",
    "run",
]
