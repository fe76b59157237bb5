"""What the tests of `adjust` share."""

from pathlib import Path

import numpy as np

from support import from_triangle, run, run_json


def adjust(*args):
    result = run_json("adjust", *args)
    result["values"] = {value["key"]: (float(value["value"]), float(value["uncertainty"]))
                        for value in result["tables"][0]["values"]}
    return result


def listed(text, name="data.csv"):
    Path(name).write_text(text)
    return name


def mean_of(text, *options):
    return adjust(listed(text), *options)["values"]["mean"]


def refusal(text, *options):
    return run("adjust", listed(text), *options, status=2).stderr


def weighted_mean(values, covariance):
    """The mean and its uncertainty. A vector stands for the uncertainties of independent values."""
    covariance = np.asarray(covariance, float)
    weights = np.linalg.solve(np.diag(covariance ** 2) if covariance.ndim == 1 else covariance, np.ones(len(values)))
    return weights @ values / weights.sum(), weights.sum() ** -0.5


def matrix_of(rows):
    return np.array(from_triangle(rows), float)
