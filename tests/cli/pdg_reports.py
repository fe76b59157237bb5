"""A made-up report in the format of PDG's fit program, with its first fit done by SciPy."""

import numpy as np
from scipy.optimize import least_squares

NODES = {"X001R1": ([(1, 1)], []), "X001R2": ([(2, 1), (3, 0.5)], []), "X001R3": ([(3, 1)], [(1, 1), (2, 1)])}
# node, document, value, statistical error up and down, systematic error
MEASUREMENTS = [("X001R1", "ROE", 0.50, 0.010, 0.010, 0.005), ("X001R1", "DOE", 0.54, 0.010, 0.020, 0),
                ("X001R1", "OLD", 0.40, 0.200, 0.200, 0), ("X001R2", "POE", 0.41, 0.010, 0.010, 0.010),
                ("X001R3", "POE", 0.23, 0.010, 0.010, 0)]
CORRELATION = -0.35  # of the last two


def first_fit():
    """The fractions, their covariance and χ²."""
    values, up, down, systematic = np.array([row[2:] for row in MEASUREMENTS]).T
    up, down, r = np.hypot(up, systematic), np.hypot(down, systematic), np.eye(5)
    r[3, 4] = r[4, 3] = CORRELATION

    def fitted(free):
        a, b, c = *free, 1 - sum(free)
        return np.array([a, a, a, b + c / 2, c / (a + b)])

    free = [0.4, 0.3]
    for _ in range(30):
        errors = down + (up - down) * np.clip((fitted(free) - values + down) / (up + down), 0, 1)
        factor = np.linalg.cholesky(r * np.outer(errors, errors))
        fit = least_squares(lambda x: np.linalg.solve(factor, values - fitted(x)), free, jac="3-point", xtol=1e-14)
        free = fit.x
    to_all = np.array([[1, 0], [0, 1], [-1, -1]])
    return [*free, 1 - sum(free)], to_all @ np.linalg.inv(fit.jac.T @ fit.jac) @ to_all.T, 2 * fit.cost


def inputs():
    yield from ["THIS REPORT WAS PRODUCED ON 01-Jan-2030 AT 12:00:00", "", " | X(1) |     Algorithm:   BR", "",
                " INPUT PARAMETERS", " COUNT PAR_CODE PARAM.           SEED ", " ----- -------- -------- ------------ "]
    yield from (f"{k:6} {'X001' if k == 1 else '':8} {k:<8} 3.000000E+01  X --> mode {k}" for k in (1, 2, 3))
    yield from ["", " INPUT NODES", " NODE# NODE    EQ ADJ. UN. COUNT PAR_CODE PARAM.  SUM COEFFICIENT COEFF-EXTRA  ",
                " ----- ------- -- -------- ----- -------- ------- --- ----------- ------------ "]
    for number, (node, sums) in enumerate(NODES.items(), 1):
        head, name = f"{number:6} {node:7} {'/' if sums[1] else '+':3} 1.", f"ratio {number}"
        for which, terms in enumerate(sums, 1):
            for parameter, coefficient in terms:
                yield f"{head:26}{number:6} X001     {parameter:<7} {which:3}  {coefficient:.4E}{'':14}{name}"
                head = name = ""
    yield from ["", " INPUT MEASUREMENTS",
                " COUNT NODE    DOCUMENT ID      #  VALUE      STAT. ERR. SYST. ERR.   CLUMP TYPE  ",
                " ----- ------- --------------   - ----------------------------------  ----- ------"]
    for number, (node, document, value, up, down, systematic) in enumerate(MEASUREMENTS, 1):
        yield (f"{number:6} {node:7} {document:11} 29      {value:.4E} {'+-' if up == down else ' +'}{up:.2E}"
               + (f" +-{systematic:.2E}" if systematic else ""))
        if up != down:
            yield f"{'':47}-{down:.2E}"
    yield from ["", " INPUT CORRELATIONS BETWEEN MEASUREMENTS (PERCENT)", "", " INDEX   1", "     *  M  4", " M  4* ",
                f" M  5*{100 * CORRELATION:6.1f}", ""]


def report():
    fractions, covariance, chi_squared = first_fit()
    errors = np.sqrt(np.diag(covariance))
    percent = 100 * covariance / np.outer(errors, errors)
    return "\n".join([
        *inputs(), " FIRST FIT", "   NUMBER OF DATA POINTS =        5", "   NUMBER OF PARAMETERS =         3",
        f"   FINAL CHISQUARE = {chi_squared:17.2f} FOR   3 DF", "   EXTRA FITS FOR ERRORS:     None", "",
        " RESULTS FOR PARAMETERS", "     CODE&PARAM.   VALUE   ERROR   +ERROR   -ERROR   UNITS SCALE",
        "     -----------",
        *(f"{k + 1:4} X001 {k + 1}  {fractions[k]:.6E}  {errors[k]:.4E}    1.  1.00  X --> mode {k + 1}"
          for k in range(3)),
        "", " CORRELATIONS BETWEEN FITTED PARAMETERS (PERCENT).", "", "     *   P 1   P 2",
        *(f"  P {i + 1}*" + "".join(f"{entry:6.1f}" for entry in percent[i, :i]) for i in range(3)), ""])
