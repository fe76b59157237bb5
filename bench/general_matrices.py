"""Writes seeded correlation matrices of 2000 rows, at three decimals, into the working folder."""

import numpy
from numpy.typing import NDArray

ROWS = 2000


def write(name: str, correlations: NDArray[numpy.float64]) -> None:
    lower = numpy.tril(correlations, -1).round(3)
    numpy.savetxt(f"{name}.csv", lower + lower.T + numpy.eye(ROWS), fmt="%.3f", delimiter=",")


def main() -> None:
    random = numpy.random.default_rng(1)

    def sample(observations: int, common: float = 0) -> NDArray[numpy.float64]:
        own = random.standard_normal((ROWS, observations))
        return numpy.asarray(numpy.corrcoef(own + common * random.standard_normal(observations)))

    write("definite", sample(3 * ROWS))
    # Rounding leaves many eigenvalues near zero, and a common factor makes the largest one dwarf them.
    write("indefinite by rounding", sample(ROWS // 2, common=1))
    write("indefinite at random", random.uniform(-1, 1, (ROWS, ROWS)))


if __name__ == "__main__":
    main()
