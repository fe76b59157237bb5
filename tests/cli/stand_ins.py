"""Made-up files of the same kinds as the reference files, and under their names. No number here is a measurement."""

import numpy
import yaml

from nist_files import write_releases
from writers import hepdata, labelled, lines, pdf

CITATION = "Citation: Made up for a test (Particle Data Group) ({})\n"
FIT = """CONSTRAINED FIT INFORMATION
An overall fit uses 9 measurements and one constraint to determine 4 parameters.
The following off-diagonal array elements are the correlation coefficients in percent.
The fit constrains the branching fractions to sum to one.
x2    -34
x5    -34   -34
x7    -33   -33   -33
       x1    x2    x5
"""
BEYOND_ROUNDING = """Correlation matrix for NOBODY 24A branching fractions, in percent:
       (1)   (2)   (3)
(2)     81
(3)     77   -42
(4)      3     0    -5
"""
REPORT = """REVIEWS OF MODERN PHYSICS
CODATA recommended values of the fundamental physical
constants: 2014
\fTABLE XVII. Correlation coefficients r(xi, xj) > 0.001 of the input data related to the Rydberg constant.
  r(A1, A2) = 0.250     r(A1, A3) = 0.125
"""


def record():
    """A covariance that is indefinite as printed, beside a table of values."""
    values = {"independent_variables": [{"header": {"name": "mass"}, "values": [{"low": 0, "high": 1}]}],
              "dependent_variables": [{"header": {"name": "rate"},
                                       "values": [{"value": 2.5, "errors": [{"symerror": 0.1}]}]}]}
    return {
        "submission.yaml": yaml.safe_dump_all([
            {"comment": "Made up for a test.", "record_ids": [{"id": 1477814, "type": "inspire"}]},
            {"name": "Table 1", "data_file": "Table_1.yaml", "description": "A rate."},
            {"name": "Table 13", "data_file": "Table_13.yaml", "description": "Full covariance of three rates."}]),
        "Table_1.yaml": yaml.safe_dump(values),
        "Table_13.yaml": hepdata([["4.00", "-2.71", "-1.30"], ["-2.71", "5.00", "-2.30"], ["-1.30", "-2.30", "3.59"]],
                                 wide=False)}


def indefinite_print(write, n=3, covariance=False):
    """The cells of a singular matrix that `write(r, scale, i, j)` prints as an indefinite one."""
    random = numpy.random.default_rng(1)
    for _ in range(1000):
        r = numpy.corrcoef(random.normal(size=(n, n)))
        scales = random.uniform(3, 90, n).round(1) if covariance else numpy.ones(n)
        r = numpy.tril(r, -1) + numpy.tril(r, -1).T + numpy.eye(n)
        cells = [[write(r[i, j], scales[i] * scales[j], i, j) for j in range(n)] for i in range(n)]
        shown = numpy.array(cells, float)
        shown /= numpy.sqrt(numpy.outer(shown.diagonal(), shown.diagonal()))
        if numpy.linalg.eigvalsh((shown + shown.T) / 2)[0] < -1e-14:
            return lines(labelled(cells), ",")
    raise ValueError("this printing leaves every matrix valid")


def slipped_covariance():
    """One sign is flipped, between two quantities that a third ties together."""
    factor = numpy.random.default_rng(2).normal(size=(12, 14))
    factor[6] += 3 * factor[1]
    factor[9] += 3 * factor[1]
    matrix = factor @ factor.T
    matrix[1, 6] = matrix[6, 1] = -matrix[1, 6]
    names = [f"q{i}" for i in range(12)]
    return lines([["", *names], *([name, *(f"{x:.3e}" for x in row)] for name, row in zip(names, matrix))], ",")


def made_up_cases():
    return {
        "printing/mixed_decimals.csv": ",x,y,z\nx,1\ny,0.62,1\nz,0.9992,0.66,1\n",
        "printing/one_long_entry.csv": ",x,y,z\nx,1\ny,0.9710,1\nz,0.239,-0.002,1\n",
        "printing/saved_as_doubles.txt": indefinite_print(lambda r, *_: f"{round(r, 3):.18e}"),
        "printing/digits_by_column.csv": indefinite_print(lambda r, _, i, j: f"{r:.{6 if j else 8}f}", n=4),
        "printing/significant_as_floats.csv": indefinite_print(
            lambda r, scale, *_: str(float(f"{100 * r * scale:.2e}")), covariance=True),
        "printing/covariance_from_rounded.csv": indefinite_print(
            lambda r, scale, *_: f"{round(r, 2) * scale:.4f}", covariance=True),
        "printing/small_as_zero.csv": ",x,y,z\nx,1,0.97,0\ny,0.97,1,-0.28\nz,0,-0.28,1\n",
        "printing/float32.csv": indefinite_print(lambda r, *_: str(numpy.float32(r))),
        "printing/float32_slow.csv": indefinite_print(lambda r, *_: str(float(numpy.float32(r))), n=8),
        "printing/step_of_five.csv": "#: name: Table 2\n#: description: Coefficients are rounded to the nearest 0.05.\n"
                                     + "i,j,correlation\n" + lines(
            ([str(i), str(j), ["1.00", "0.85", "0.35"][abs(i - j)]] for i in range(3) for j in range(3)), ","),
        "printing/asymmetric_noise.csv": "x,y\n1,-0.8164965809277261\n-0.8164965809277278,1\n",
        "printing/unit_at_four_decimals.csv": ",x,y,z\nx,1\ny,0.0123,1\nz,-1.0000,0.0123,1\n",
        "statements/exact_but_correlated.csv":
            "key,value,uncertainty,x,y,z\nx,7,0,1\ny,4.5,0.2,0.95,1\nz,1.5,0.3,0.64,0.38,1\n",
        "statements/zero_variance.csv": ",x,y,z\nx,9.00,2.00,0.00\ny,2.00,5.00,0.03\nz,0.00,0.03,0.00\n",
        "statements/tiny_eigenvalue.csv": ",x,y,z\nx,1\ny,1e-200,1\nz,0,-1,1\n",
        "statements/suspect_q1_q6.csv": slipped_covariance(),
        "statements/barely_invalid.csv": indefinite_print(lambda r, scale, *_: f"{r * scale / 1e3:.12e}", 5, True),
        "statements/variances.txt": "0.006 0.002\n0.002 0.0006\n",
        "misread/distribution_column.csv":
            "name,value,uncertainty,distribution\nb,1,0.5,normal\na,3.57,0.2,rectangular\n"}


def write_files(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def write_published(folder):
    write_releases(folder / "codata")
    return write_files(folder, {
        "pdg/listings/rpp2017-list-K-plus-minus.pdf": pdf(CITATION.format(2017) + FIT.replace("-34", "-33")),
        "pdg/listings/rpp2024-list-tau.pdf": pdf(CITATION.format(2024) + FIT + "\f" + BEYOND_ROUNDING),
        "pdg/listings/rpp2024-list-w-boson.pdf": pdf(CITATION.format(2024) + "W MASS\n"),
        "reports/CODATA_RMP2016.pdf": pdf(REPORT),
        **{"hepdata/ins1477814-ATLAS-ttbar/" + name: text for name, text in record().items()}})
