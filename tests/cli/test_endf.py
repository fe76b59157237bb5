"""Covariances in ENDF-6 files: the sums, their boxes, and what is charged."""

import json
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from endf_files import (block, compact, cont, derived, listed, reaction, rectangle, resonances, spectra, square, steps,
                        triangle, write)
from support import check, codes, from_triangle, is_positive_definite, read_square, redo_hashes, run, run_json

EDGES = [1e-5, 1e3, 1e6, 2e7]
VALID = [[0.04, 0.01, 0], [0.01, 0.09, 0.02], [0, 0.02, 0.01]]
WRONG = [[0.01, 0.009, 0.009], [0.009, 0.01, -0.009], [0.009, -0.009, 0.01]]


def alone(*terms, mt=16, **more):
    return {(33, mt): reaction(block(mt, *terms, **more))}


def tables_of(path, *flags):
    return {table["name"].split(" ", 1)[1]: table for table in run_json("check", path, *flags, status=(0, 1))["tables"]}


def finding(table, code):
    (found,) = [found for found in table["findings"] if found["code"] == code]
    return found


def errors(table):
    return {found["code"] for found in table["findings"] if found["severity"] == "error"}


def bundled(path, part):
    """The folder of one table in a bundle that `verify` accepts."""
    run("ingest", path)
    run("audit", status=(0, 1))
    run("report", status=(0, 1))
    run("verify", "report/bundle")
    (folder,) = [result.parent for result in Path("report/bundle/tables").glob("*/result.json")
                 if json.loads(result.read_text())["name"].endswith(part)]
    return folder


def singular(random, n, scale=1.0):
    factor = random.normal(size=(n, max(1, n // 3))) * random.uniform(0.01, 0.3, size=(n, 1)) * scale
    return factor @ factor.T


def test_every_kind_of_term_is_summed_exactly_on_the_union_of_the_grids():
    path = write(alone(triangle([1, 3, 5], [[0.04, 0.01], [0.01, 0.09]]), steps(1, [2, 4, 6], [0.001, 0.002]),
                       steps(2, [1, 2, 6], [0.1, -0.2]), steps(3, [1, 6], [0.03], ([1, 6], [0.5])),
                       steps(4, [1, 4, 6], [0.5, 0.25], ([1, 3, 6], [0.1, 0.3])), square([4, 6], [[0.007]])))

    def covariance(e, f):
        total = Fraction("0.015") + Fraction("0.1" if e < 2 else "-0.2") * Fraction("0.1" if f < 2 else "-0.2")
        if e < 5 and f < 5:
            total += Fraction("0.01" if (e < 3) != (f < 3) else "0.04" if e < 3 else "0.09")
        if (e < 4) == (f < 4):
            total += Fraction("0.009" if e >= 4 else "0.001" if min(e, f) >= 2 else "0")
            total += Fraction(1, 2 if e < 4 else 4) * Fraction(1 if e < 3 else 3, 10) * Fraction(1 if f < 3 else 3, 10)
        return total
    labels, matrix = read_square(bundled(path, "MF33 MT16") / "table.csv")
    assert labels == [f"MT16 {e}..{e + 1} eV" for e in range(1, 6)]
    assert matrix == [[covariance(e, f) for f in range(1, 6)] for e in range(1, 6)]


def test_the_box_of_a_sum_is_the_sum_of_the_boxes():
    """The terms nearly cancel, so the digits of the sum say nothing of its rounding."""
    table = check(write(alone(triangle([1, 2, 3], [[1.234567, 1.234568], [1.234568, 1.234567]]),
                              triangle([1, 3], [[-1.234561]]))))
    assert (table["verdict"], table["rounding"], errors(table)) == ("indefinite", "explains", set())
    assert Fraction(table["rounding_detail"]["box"]["radius"]) == Fraction("1e-6")


def test_a_field_with_a_long_exponent_has_a_wider_box():
    table = check(write(alone(triangle([1, 2, 3], [[1.000003e-8, 1.00001e-10], [1.00001e-10, 1.00001e-12]]))))
    radius = from_triangle(table["rounding_detail"]["box"]["radius"])
    assert radius[0] == [Fraction("5e-15"), Fraction("5e-16")] and table["rounding"] == "explains"


def test_no_honest_matrix_is_charged_and_a_flipped_sign_is():
    random = np.random.default_rng(27)
    honest, flipped = {}, {}
    for mt in range(51, 81):
        digits, scale = [(7, 1), (6, 1), (7, 1e-4), (4, 1), (7, 1e-3)][mt % 5]
        grids = [np.sort(random.choice(np.arange(1, 16), size=random.integers(5, 12), replace=False))
                 for _ in range(1 + mt % 3)]
        matrices = [singular(random, len(grid) - 1, scale) for grid in grids]
        honest |= alone(*(triangle(grid, matrix, digits) for grid, matrix in zip(grids, matrices)), mt=mt)
        spread = random.uniform(0.01, 0.3, size=len(grids[0]) - 1) * scale
        tight = np.outer(spread, spread)
        tight[0, 1] *= -1
        flipped |= alone(triangle(grids[0], tight, digits), mt=mt)
    tables = tables_of(write(honest)).values()
    assert sum(table["verdict"] == "indefinite" for table in tables) > 20
    assert all(not errors(table) and table["rounding"] in (None, "explains") for table in tables)
    assert [errors(table) for table in tables_of(write(flipped)).values()] == [{"beyond_rounding"}] * 30


def test_a_term_made_from_rounded_correlations_is_not_charged_in_a_sum():
    covariance = singular(np.random.default_rng(1), 12)
    spread = np.sqrt(np.diag(covariance))
    rounded = np.round(covariance / np.outer(spread, spread), 3) * np.outer(spread, spread)
    table = check(write(alone(triangle(range(1, 14), rounded), steps(2, [1, 7, 13], [0.01, 0.02]))))
    assert table["min_eigenvalue"] < -1e-4 and table["rounding"] == "explains"
    assert "correlations rounded to as few as 3 decimals" in table["printing"]


def test_an_error_has_a_certificate_that_verify_accepts_and_a_box_that_it_guards():
    folder = bundled(write(alone(triangle(EDGES, WRONG), steps(1, [1e-5, 1, 2e7], [1e-4, 1e-4]))), "MF33 MT16")
    result = json.loads((folder / "result.json").read_text())
    assert errors(result) == {"beyond_rounding"}
    assert "'MT16 1e6..2e7 eV'" in finding(result, "beyond_rounding")["message"]
    _, matrix = read_square(folder / "table.csv")
    radius = from_triangle(result["rounding_detail"]["box"]["radius"])
    vectors = [[int(x) for x in v] for v in result["rounding_detail"]["vectors"]]
    dual = {(i, j): sum(v[i] * v[j] for v in vectors) for i in range(4) for j in range(4)}
    assert sum(z * matrix[i][j] + abs(z) * radius[i][j] for (i, j), z in dual.items()) < 0

    carried = result["printing_notes"]["carried"]
    for change in ({"ways": [way | {"radius": ["0", "0 0", "0 0 0", "0 0 0 0"]} for way in carried["ways"]]},
                   {"ways": [way | {"radius": ["1"]} for way in carried["ways"]]}, {"ways": []},
                   {"open_rows": [0, 1, 2, 3]}, {"open_rows": [9]}):
        notes = result["printing_notes"] | {"carried": carried | change}
        (folder / "result.json").write_text(json.dumps(result | {"printing_notes": notes}))
        redo_hashes(Path("report/bundle"))
        run("verify", "report/bundle", status=1)


@pytest.mark.parametrize("terms, more, named", [
    ([steps(0, [1e6, 2e7], [1e-9])], {}, "LB=0"), ([steps(8, [1e6, 2e7], [1e-9])], {}, "LB=8"),
    ([steps(9, [1e6, 2e7], [1e-9])], {}, "LB=9"), ([], {"nc": [derived(1e6, 2e7)]}, "LTY=0")])
def test_no_error_is_charged_that_an_omitted_term_could_cure(terms, more, named):
    beyond_range = [[0.01, 0, 0.02], [0, 0.01, 0], [0.02, 0, -0.01]]
    for matrix in (WRONG, beyond_range):
        table = check(write(alone(triangle(EDGES, matrix), *terms, **more)))
        assert not errors(table) and "partial_sum_indefinite" in codes(table)
        assert named in finding(table, "terms_left_out")["message"]


def test_a_fault_that_no_omitted_term_touches_is_still_an_error():
    matrix = np.zeros((5, 5))
    matrix[:3, :3], matrix[3:, 3:] = WRONG, [[0.01, 0.05], [0.05, 0.01]]
    path = write(alone(triangle([*EDGES, 3e7, 4e7], matrix), steps(0, [1e-5, 2e7, 4e7], [0, 1e-9])))
    result = json.loads((bundled(path, "MF33 MT16") / "result.json").read_text())
    assert errors(result) == {"beyond_rounding"}
    assert finding(result, "beyond_rounding")["quantities"] == result["keys"][:3]


def test_resonance_parameters_could_cure_capture_but_not_a_threshold_reaction():
    sections = alone(triangle(EDGES, WRONG), mt=102) | alone(triangle(EDGES, WRONG))
    tables = tables_of(write(sections | {(32, 151): resonances(compact([[], [10], [0, 0]]))}))
    assert not errors(tables["MF33 MT102"]) and "MF32" in finding(tables["MF33 MT102"], "terms_left_out")["message"]
    assert errors(tables["MF33 MT16"]) == {"beyond_rounding"}


def test_a_fault_is_not_charged_where_the_cross_section_is_zero():
    def above(threshold):
        cross_section = cont() + cont(n1=1, n2=2) + [f"{2:11d}{2:11d}"] + listed([threshold, 0, 2e7, 1])[1:]
        return check(write(alone(triangle(EDGES, WRONG)) | {(3, 16): cross_section}))
    assert not errors(above(1e3)) and errors(above(999)) == {"beyond_rounding"}


def test_valid_reactions_can_be_invalid_together():
    def pair(covariance):
        cross = rectangle([1e6, 2e7], [1e-5, 1e3, 2e7], [[0, covariance]])
        return {(33, 2): reaction(block(2, steps(1, EDGES, [0.01] * 3)), block(102, cross)),
                (33, 102): reaction(block(102, steps(1, [1e-5, 1e3, 2e7], [0.04, 0.04])))}
    assert tables_of(write(pair(0.012)))["MF33 all reactions"]["min_eigenvalue"] == pytest.approx(0.4)
    tables = tables_of(write(pair(0.03)))
    assert [table["verdict"] for table in tables.values()] == ["positive_definite"] * 2 + ["indefinite"]
    fault = finding(tables["MF33 all reactions"], "beyond_rounding")
    assert fault["quantities"] == ["MT2 1e6..2e7 eV", "MT102 1000..2e7 eV"]
    bundled("fe56.endf", "MF33 all reactions")


def test_a_square_term_must_be_symmetric_but_for_its_last_digit():
    def table(mirror):
        return check(write(alone(square([1, 2, 3], [[0.0412345, 0.0123456], [mirror, 0.0912345]]))))
    assert table(0.0123457)["verdict"] == "positive_definite" and errors(table(0.02)) == {"not_symmetric"}


def test_a_covariance_without_a_variance_is_named():
    table = check(write(alone(triangle(EDGES, [[0, 0.01, 0], [0.01, 0.04, 0.01], [0, 0.01, 0.04]]))))
    assert table["n"] == 2 and "MT16 1e-5..1000 eV" in finding(table, "covariance_without_variance")["message"]


def test_the_rows_of_a_spectrum_must_sum_to_zero():
    centring = np.eye(8) - 1 / 8
    raw = singular(np.random.default_rng(35), 8, 0.1)
    ranges = [triangle(range(1, 10), matrix, lb=7, c1=k, c2=k + 1)
              for k, matrix in enumerate([centring @ raw @ centring, raw])]
    tables = tables_of(write({(35, 18): spectra(*ranges)}))
    assert ["rows_do_not_sum_to_zero" in codes(tables[f"MF35 MT18 range {k}"]) for k in (1, 2)] == [False, True]
    assert not any(map(errors, tables.values()))


@pytest.mark.parametrize("digits", range(2, 7))
def test_compact_correlations_are_read_at_the_middle_of_their_step(digits):
    random = np.random.default_rng(digits)
    factor = random.normal(size=(21, 4))
    factor /= np.linalg.norm(factor, axis=1, keepdims=True)
    cut = np.trunc(factor @ factor.T * 10 ** digits).astype(int)
    general = cont(1e-5, 1, 1, 3) + cont(0, 0.5, 0, 1) + cont(n1=1) + listed([1, 0.5, 1, 1, 0, 0, 0.1], 1, 0, 1)
    table = check(write({(32, 151): resonances(general, compact([row[:i] for i, row in enumerate(cut)], digits))}))
    middles = (cut + np.sign(cut) / 2) / 10 ** digits
    np.fill_diagonal(middles, 1)
    assert table["eigenvalues"] == pytest.approx(np.linalg.eigvalsh(middles), abs=1e-9)
    assert table["rounding"] == "explains" and table["keys"][4] == "GN of resonance 2 at 20 eV"
    assert "MF32 MT151 (LCOMP=1)" in finding(table, "sections_not_read")["message"]


def test_wrong_compact_correlations_are_an_error_and_are_repaired_in_that_form():
    path = write({(32, 151): resonances(compact([[], [90], [90, -90]]))})
    assert errors(json.loads((bundled(path, "MF32 MT151") / "result.json").read_text())) == {"beyond_rounding"}
    run("repair", path, "-o", "out.csv", "--digits", 2)
    _, matrix = read_square("out.csv")
    assert is_positive_definite(matrix) and all(abs(matrix[i][j]) * 100 % 1 == 0.5 for i in range(3) for j in range(i))


@pytest.mark.parametrize("scale", [1, 1e-5])
def test_a_repair_is_valid_in_the_digits_of_a_field(scale):
    random = np.random.default_rng(5)
    path = write(alone(triangle(range(1, 14), singular(random, 12, scale)),
                       triangle([1, 5, 13], singular(random, 2, scale / 30))) | alone(triangle(EDGES, VALID), mt=4))
    run("repair", path, "--table", "MT16", "-o", "out.csv")
    cells = [cell for line in Path("out.csv").read_text().splitlines()[1:] for cell in line.split(",")[1:]]
    for cell in cells:
        assert len(re.sub(r"e.*|\D", "", cell).strip("0")) <= (7 if abs(float(cell)) >= 1e-9 else 6), cell
    assert len(cells) == 144 and is_positive_definite(read_square("out.csv")[1])
    assert "ENDF holds" in run("repair", path, "--table", "MT16", "-o", "out.csv", "--digits", 9, status=2).stderr


def test_stated_digits_replace_the_box_but_not_the_omitted_terms():
    path = write(alone(triangle(EDGES, WRONG), steps(8, EDGES, [1e-9] * 3)))
    table = check(path, "--digits", 3)
    assert "as stated" in table["printing"] and "partial_sum_indefinite" in codes(table)
