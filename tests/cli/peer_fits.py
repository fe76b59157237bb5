"""Runs other programs on random linear fits. For each it gives the text that the program printed, and the
numbers that it computed.

    python3 peer_fits.py PROGRAM SEED COUNT

writes them as JSON. It is a script so that the Python packages can also be those of another interpreter.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy

POINTS = 40
IDENTIFIERS = ["a", "b", "c0", "x1", "e2", "mean", "sigma", "value", "err", "p_10", "tau_2", "slope_of_the_line",
               "amplitude_of_peak_1", "amplitude_of_peak_2", "background", "N_sig", "fixed", "k"]
LABELS = IDENTIFIERS + ["Mean 1", "Mean 2", "peak height", "bin 0.5", "2nd order", "B(e)", "m, pole", "x-offset"]


class Problem:
    """y = design @ truth + noise. The parameters differ in size, and are correlated weakly or strongly."""

    def __init__(self, random, pool):
        n = int(random.choice([2, 3, 4, 6, 9, 13]))
        self.names = [str(name) for name in random.choice(pool, n, replace=False)]
        scales = 10.0 ** random.integers(-3, 4, n)
        shared = random.normal(size=(POINTS, 1)) * random.choice([0, 1, 8])
        self.design = (random.normal(size=(POINTS, n)) + shared * random.normal(size=n)) / scales
        self.truth = random.uniform(1, 9, n) * random.choice([-1, 1], n) * scales
        self.y = self.design @ self.truth + random.normal(size=POINTS)
        self.is_fixed = [k >= 2 and random.random() < 0.3 for k in random.permutation(n)]
        self.free = [k for k in range(n) if not self.is_fixed[k]]


def outcome(text, names, values, covariance):
    return {"text": text, "names": list(names), "values": None if values is None else list(map(float, values)),
            "covariance": numpy.asarray(covariance, dtype=float).tolist()}


def iminuit_fits(random):
    from iminuit import Minuit
    problem = Problem(random, LABELS)
    fit = Minuit(lambda p: numpy.sum((problem.y - problem.design @ p) ** 2), problem.truth, name=problem.names)
    fit.errordef = 1
    fit.fixed = problem.is_fixed
    fit.migrad().hesse()
    free = problem.free
    for text in (str(fit), f"{fit.params}\n{fit.covariance.correlation()}"):
        yield outcome(text, [problem.names[k] for k in free], numpy.array(fit.values)[free],
                      numpy.array(fit.covariance)[numpy.ix_(free, free)])


def lmfit_fits(random):
    import lmfit
    problem = Problem(random, IDENTIFIERS)
    start = lmfit.Parameters()
    for name, value, is_fixed in zip(problem.names, problem.truth, problem.is_fixed):
        start.add(name, value, vary=not is_fixed)
    start.add("twice", expr=f"2 * {problem.names[problem.free[0]]}")
    fit = lmfit.minimize(lambda p: problem.y - problem.design @ [p[name].value for name in problem.names], start)
    ways = [{"min_correl": 0}, {"min_correl": 0, "sort_pars": True}]
    if hasattr(lmfit.printfuncs, "correl_table"):
        ways.append({"correl_mode": "table"})
    for way in ways:
        yield outcome(lmfit.fit_report(fit, **way), fit.var_names, [fit.params[name].value for name in fit.var_names],
                      fit.covar)


def pandas_fits(random):
    import pandas
    problem = Problem(random, LABELS)
    frame = pandas.DataFrame(problem.design, columns=problem.names)
    if random.random() < 0.2:
        frame.columns = range(len(problem.names))
    with pandas.option_context("display.max_columns", None, "display.width", int(random.choice([60, 80, 200]))):
        for text in (str(frame.corr()), frame.corr().to_string(), frame.corr().to_csv()):
            yield outcome(text, map(str, frame.columns), None, frame.cov())


def output_of(command, script, problem):
    """What a program prints, and the rows of numbers that it writes to the file `truth`."""
    with tempfile.TemporaryDirectory() as folder:
        numpy.savetxt(Path(folder, "data"), numpy.column_stack([problem.design, problem.y]))
        text = subprocess.run(command, input=script, cwd=folder, check=True, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, encoding="utf-8").stdout
        return text, numpy.loadtxt(Path(folder, "truth"))


def gnuplot_fits(random):
    """gnuplot takes few independent variables, so the model looks its row up in an array."""
    problem = Problem(random, IDENTIFIERS)
    n = len(problem.names)
    free = [problem.names[k] for k in problem.free]
    script = [f"array D[{problem.design.size}] = [{', '.join(map(str, problem.design.ravel().tolist()))}]",
              *(f"{name} = {float(value)}" for name, value in zip(problem.names, problem.truth)),
              "f(x) = " + " + ".join(f"{name} * D[int(x) * {n} + {k + 1}]" for k, name in enumerate(problem.names)),
              "set fit covariancevariables limit 1e-12",
              f"fit f(x) 'data' using 0:{n + 1} via {', '.join(free)}", "set print 'truth'",
              *(f"print {a}, " + ", ".join(f"FIT_COV_{a}_{b}" for b in free) for a in free)]
    text, rows = output_of(["gnuplot"], "\n".join(script) + "\n", problem)
    cut = [name[:15] for name in free]
    names = [name if name not in cut[:k] else f"{name} (2)" for k, name in enumerate(cut)]
    yield outcome(text, names, rows[:, 0], rows[:, 1:])


def r_fits(random):
    problem = Problem(random, LABELS)
    script = f"""
        options(width = {random.choice([70, 80, 200])})
        data <- as.matrix(read.table("data"))
        x <- data[, -ncol(data)]
        colnames(x) <- c({", ".join(map(json.dumps, problem.names))})
        fit <- {random.choice(["lm", "glm"])}(data[, ncol(data)] ~ x - 1)
        write.table(cbind(coef(fit), vcov(fit)), "truth", row.names = FALSE, col.names = FALSE)
        print(summary(fit, correlation = TRUE))
        cat("\\f")
        print(vcov(fit))
        cat("\\f")
        print(unname(cov2cor(vcov(fit))))"""
    text, rows = output_of(["R", "--vanilla", "--no-echo"], script, problem)
    summary, named, bare = text.split("\f")
    names = ["x" + name for name in problem.names]
    yield outcome(summary, names, rows[:, 0], rows[:, 1:])
    yield outcome(named, names, None, rows[:, 1:])
    yield outcome(bare, [str(k + 1) for k in range(len(names))], None, rows[:, 1:])


if __name__ == "__main__":
    fits = {"iminuit": iminuit_fits, "lmfit": lmfit_fits, "pandas": pandas_fits, "gnuplot": gnuplot_fits,
            "R": r_fits}[sys.argv[1]]
    generator = numpy.random.default_rng(int(sys.argv[2]))
    json.dump([result for _ in range(int(sys.argv[3])) for result in fits(generator)], sys.stdout)
