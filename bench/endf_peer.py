"""Counts the negative eigenvalues of the covariances in a folder of ENDF files, with the package endf and NumPy.

The package parses MF33. For MF31, MF32 and MF35 it has only the records. Unlike constaudit, this proves nothing.
"""

import gzip
import io
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import endf  # type: ignore[import]
import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float64]
Term = tuple[Array, Array, Array]  # the edges of the rows and of the columns, and the numbers


def symmetric(upper: Array, n: int) -> Array:
    matrix = np.zeros((n, n))
    matrix[np.triu_indices(n)] = upper
    return matrix + np.triu(matrix, 1).T


def terms_of(subsection: dict[str, Any]) -> Iterator[Term]:
    for term in subsection["ni_subsections"]:
        if term["LB"] == 5:
            n = term["NE"] - 1
            yield term["Ek"], term["Ek"], symmetric(term["Fkk"], n) if term["LS"] else term["Fkk"].reshape(n, n)
        elif term["LB"] == 6:
            yield term["ER"], term["EC"], term["Fkl"].reshape(len(term["ER"]) - 1, -1)
        elif term["LB"] == 1:  # the package splits the one table of pairs in two, even within a pair
            edges, heights = (np.concatenate([term[a], term[b]]) for a, b in
                              ((("Ek", "Fl"), ("Fk", "El")) if term["NP"] % 2 else (("Ek", "El"), ("Fk", "Fl"))))
            yield edges, edges, np.diag(heights[:-1])


def summed(pairs: dict[tuple[int, int], list[Term]]) -> Array:
    edges: dict[int, list[Array]] = {}
    for pair, terms in pairs.items():
        for side, mt in enumerate(pair):
            edges.setdefault(mt, []).extend(term[side] for term in terms)
    starts = {mt: np.unique(np.concatenate(grids))[:-1] for mt, grids in edges.items()}
    blocks = {(a, b): np.zeros((len(starts[a]), len(starts[b]))) for a in starts for b in starts}
    for (a, b), terms in pairs.items():
        for rows, columns, numbers in terms:
            cells = np.ix_(np.searchsorted(rows, starts[a], "right"), np.searchsorted(columns, starts[b], "right"))
            blocks[a, b] += np.pad(numbers, 1)[cells]
        blocks[b, a] = blocks[a, b].T
    return np.block([[blocks[a, b] for b in starts] for a in starts])


def reactions(sections: dict[int, dict[str, Any]], mat: int) -> Iterator[Array]:
    pairs = {(mt, part["MT1"]): terms for mt, section in sections.items() for part in section["subsections"]
             if part["MAT1"] in (0, mat) and (terms := list(terms_of(part)))}
    yield from (summed({pair: terms}) for pair, terms in pairs.items() if pair[0] == pair[1])
    if joined := {mt for pair in pairs if pair[0] != pair[1] for mt in pair}:
        yield summed({pair: terms for pair, terms in pairs.items() if pair[0] in joined})


def spectra(text: str) -> Iterator[Array]:
    file = io.StringIO(text)
    for _ in range(endf.records.get_head_record(file)[4]):
        head, numbers = endf.records.get_list_record(file)
        yield symmetric(numbers[head[5]:], head[5] - 1)


def compact(text: str) -> Iterator[Array]:
    """Only of a first range in the R-matrix form, as the large ones of the reference data are."""
    file = io.StringIO(text)
    *_, formalism, head = [endf.records.get_cont_record(file) for _ in range(4)]
    if formalism[3] == 7 and head[3] == 2:
        for _ in range(1 + 2 * head[4]):
            endf.records.get_list_record(file)
        # The package's get_intg_record puts all the integers of a line in one cell.
        _, _, digits, n, lines, _ = endf.records.get_cont_record(file)
        lower = np.zeros((n, n))
        for _ in range(lines):
            line = file.readline()
            row, first = int(line[:5]) - 1, int(line[5:10]) - 1
            starts = range(11, 66 - digits, digits + 1)[:row - first]
            lower[row, first:first + len(starts)] = [endf.records.int_endf(line[k:k + digits + 1]) for k in starts]
        lower = (lower + np.sign(lower) / 2) / 10 ** digits
        yield lower + lower.T + np.eye(n)


def matrices(path: Path) -> Iterator[Array]:
    material = endf.Material(io.StringIO(gzip.decompress(path.read_bytes()).decode()))
    texts = material.section_text
    yield from reactions({mt: material[mf, mt] for mf, mt in texts if mf == 33}, material.MAT)
    yield from reactions({mt: endf.mf33.parse_mf33(io.StringIO(texts[mf, mt])) for mf, mt in texts if mf == 31},
                         material.MAT)
    for (mf, _), text in texts.items():
        yield from spectra(text) if mf == 35 else compact(text) if mf == 32 else ()


def main() -> None:
    for path in sorted(Path(sys.argv[1]).glob("*.gz")):
        for matrix in matrices(path):
            rows = np.flatnonzero(np.diag(matrix) > 0)
            spread = np.sqrt(np.diag(matrix)[rows])
            values = np.linalg.eigvalsh(matrix[np.ix_(rows, rows)] / np.outer(spread, spread))
            print(path.name, len(rows), np.count_nonzero(values < 0), values[:1])


if __name__ == "__main__":
    main()
