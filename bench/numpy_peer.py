"""What a researcher would write: read each file, and print its smallest eigenvalue."""

import sys

import numpy
from numpy.typing import NDArray


def read_corrcoef(path: str) -> NDArray[numpy.float64]:
    positions: dict[str, int] = {}
    rows, columns, values = [], [], []
    with open(path, encoding="ascii") as file:
        for line in file:
            words = line.split()
            if len(words) == 3 and words[1] != "---":
                rows.append(positions.setdefault(words[0], len(positions)))
                columns.append(positions.setdefault(words[1], len(positions)))
                values.append(float(words[2]))
    matrix = numpy.zeros((len(positions), len(positions)))
    matrix[rows, columns] = values
    return matrix


if __name__ == "__main__":
    for name in sys.argv[1:]:
        table = numpy.loadtxt(name, delimiter=",") if ".csv" in name else read_corrcoef(name)
        print(name, numpy.linalg.eigvalsh(table)[0])
