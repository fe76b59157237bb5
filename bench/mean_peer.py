"""What a researcher would write: the weighted mean of correlated data, from their dense covariance."""

import sys

import numpy

if __name__ == "__main__":
    data, pairs = (numpy.loadtxt(name, str, delimiter=",") for name in sys.argv[1:])
    position = {label: k for k, label in enumerate(data[1:, 0])}
    values, uncertainties = data[1:, 1:].astype(float).T
    r = numpy.eye(len(values))
    for a, b, entry in pairs:
        r[position[a], position[b]] = r[position[b], position[a]] = float(entry)
    weights = numpy.linalg.solve(r * numpy.outer(uncertainties, uncertainties), numpy.ones(len(values)))
    print(weights @ values / weights.sum(), weights.sum() ** -0.5)
