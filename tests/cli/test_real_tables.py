"""check, on every reference file, against figures that were computed apart from the program."""

import csv
import gzip
import io
import re
import shutil
import tarfile
import zipfile
from fractions import Fraction
from pathlib import Path

import numpy
import openpyxl
import pytest

from slips import slips
from support import (BAD_PDG_TABLE, STANDING_IN, check, codes, from_triangle, query, read_corrcoef, read_square,
                     rows_of, run, run_json)

CENSUS = {"1998": (189718, 1000022, 109), "2002": (207911, 426182, 113), "2006": (140171, 1210365, 136),
          "2010": (188784, 956815, 137), "2014": (131715, 700093, 137), "2018": (31489, 107089, 99),
          "2022": (23905, 67353, 99)}


def test_every_expected_figure_is_matched_with_a_certificate(data):
    for row in rows_of(data / "expected.csv"):
        table = check(data / row["file"], status=int(row["verdict"] == "indefinite"))
        assert (table["n"], table["verdict"], table["inertia"]["negative"], table["inertia"]["zero"]) == (
            int(row["n"]), row["verdict"], int(row["negative"]), int(row["zero"])), row
        assert table["min_eigenvalue"] == pytest.approx(float(row["min_eigenvalue"]), rel=1e-6, abs=0), row
        assert (table["rounding"] or "") == row["rounding"], row
        if row["rounding"]:
            assert table["rounding_detail"]["valid_matrix" if row["rounding"] == "explains" else "vectors"], row


def test_the_census_of_each_release(data):
    for release, expected in CENSUS.items():
        (path,) = data.glob(f"codata/*/corr*{release}*")
        subsets = check(path, "--checks", "subsets")["subsets"]
        assert (subsets["triples"], subsets["quadruples"], subsets["distinct_rows"]) == expected


def test_the_certificates_of_a_whole_release_hold_against_the_file_itself(published):
    path = published / "codata/nist/corrcoef1998.txt"
    table, published = check(path), read_corrcoef(path)
    matrix = [[Fraction(published[a, b]) for b in table["quantities"]] for a in table["quantities"]]
    v = [int(entry) for entry in table["witness"]]
    assert sum(v[i] * entry * v[j] for i, row in enumerate(matrix) for j, entry in enumerate(row)) < 0
    valid = from_triangle(table["rounding_detail"]["valid_matrix"])
    assert max(abs(x - r) for rows in zip(valid, matrix) for x, r in zip(*rows)) < Fraction(5, 10_000)
    assert numpy.linalg.eigvalsh(numpy.array(valid, dtype=float))[0] > -1e-12
    assert table["eigenvalues"] == pytest.approx(numpy.linalg.eigvalsh(numpy.array(matrix, dtype=float)), abs=1e-11)


def test_abdallah_06a_is_beyond_rounding(data):
    table = check(data / "pdg/parsed/rpp2024-list-tau.ABDALLAH06A.csv")
    detail = table["rounding_detail"]
    assert 2.6 < float(detail["change_at_least"]) < float(detail["change_at_most"]) < 2.8
    assert [(entry["quantities"], entry["rounding"]) for entry in table["subsets"]["worst"]] == [
        (["(2)", "(3)", "(4)", "(5)"], "cannot_explain"), (["(7)", "(8)", "(9)"], "explains")]
    assert detail["unexplained_quantities"] == [["(2)", "(3)", "(4)", "(5)"]]


def test_a_changed_coefficient_of_2014_is_the_first_suspect(published):
    for slip in slips((published / "codata/nist/corrcoef2014.txt").read_text(), 40):
        Path("changed.txt").write_text(slip.text)
        table = check("changed.txt", "--checks", "rounding")
        assert table["rounding"] == "cannot_explain", slip.pair
        first = table["rounding_detail"]["suspects"][0]
        assert {table["quantities"][first["row"]], table["quantities"][first["column"]]} == slip.pair
        assert float(first["low"]) <= slip.published <= float(first["high"])


def stored_matrix(name):
    return {(a, b): Fraction(r) for a, b, r in query(
        "constaudit.db", "SELECT a, b, r_text FROM correlations WHERE release || ' ' || table_name = ?", name)}


def test_pdg_listings_give_exactly_the_parsed_matrices(data):
    loaded = run_json("ingest", data / "pdg/listings", data / "pdg/excerpts")["loaded"]
    names = {f"{table['release']} {table['table_name']}" for table in loaded if table["source"] == "PDG"}
    for path in data.glob("pdg/parsed/*.csv"):
        edition, particle, block = re.fullmatch(r"rpp(\d+)-(?:list-)?(.*)\.(\w+)\.csv", path.name).groups()
        name = f"{edition} {particle} " + re.sub(r"(?<=[a-zA-Z])(?=\d)", " ", block.replace("fit1", "fit"))
        labels, matrix = read_square(path)
        assert stored_matrix(name) == {(a, b): entry / matrix[0][0]
                                       for a, row in zip(labels, matrix) for b, entry in zip(labels, row)}, name
        names.remove(name)
    assert not names


def test_pdg_labels_are_resolved_to_modes_with_their_fitted_values(data, database):
    rows = query(database, "SELECT key, name, value, uncertainty FROM constants WHERE table_name = 'tau fit'")
    assert len(rows) == 46 and all(name for _, name, _, _ in rows)
    assert ("x14", "π⁻ π⁰ ντ", 0.2549, 0.0009) in rows
    assert sum(value for _, _, value, _ in rows) == pytest.approx(1, abs=0.002)  # the fit's own constraint
    assert ("singular_by_construction",) in query(database, "SELECT code FROM findings WHERE table_name = 'tau fit'")


def test_the_bad_table_is_found_from_the_pdf_with_no_flags(published):
    tables = run_json("check", published / "pdg/listings/rpp2024-list-tau.pdf", status=1)["tables"]
    assert [table["name"] for table in tables if table["rounding"] == "cannot_explain"] == [BAD_PDG_TABLE]


def test_a_listing_with_no_matrix_says_so(published):
    result = run("check", published / "pdg/listings/rpp2024-list-w-boson.pdf", status=2)
    assert "this PDG listing has no correlation matrix" in result.stderr


def test_hepdata_blocks_and_values_get_no_eigenvalues(data):
    block = check(data / "hepdata/ins1750330-ATLAS-ttbar-ljets/Table1014.yaml", status=2)
    assert (codes(block), block["eigenvalues"], block["verdict"]) == ({"off_diagonal_block"}, [], None)
    assert check(data / "hepdata/ins1850855-STAR-dijet/Table11SupplementalMaterial.csv")["n"] == 7
    run("run", data / "hepdata", "--fail-on", "error")
    matrices = sum(row["file"].startswith("hepdata") for row in rows_of(data / "expected.csv"))
    assert query("constaudit.db", "SELECT count(verdict) FROM audit_summary WHERE source = 'HEPData'") == [
        (matrices + 1,)]


@pytest.mark.parametrize("archive", ["zip", "gztar"])
def test_a_hepdata_record_reads_the_same_from_its_archive(published, archive):
    folder = published / "hepdata/ins1477814-ATLAS-ttbar"
    packed = shutil.make_archive("HEPData-ins1477814-v1-yaml", archive, folder.parent, folder.name)
    assert run_json("check", packed, status=1)["tables"] == run_json("check", folder, status=1)["tables"]


def test_values_come_from_a_second_file(data):
    table = check(data / "other/LEP-SLD.csv", "--values", data / "other/LEP-SLD.values.csv")
    assert [value["printed_decimals"] for value in table["thresholds"]["values"]] == [4, 9, 4, 4, 4, 4, 4, 4]


def test_codata_tables_as_printed_read_as_their_correlations(data):
    for path in data.glob("codata/printed/*_as_printed.csv"):
        assert check(path)["eigenvalues"] == check(str(path).replace("as_printed", "corr"))["eigenvalues"]


def test_only_picks_constants_by_key_and_through_aliases(published):
    table = check(published / "codata/nist/corrcoef2010.txt", "--only", "e,h,me,alphinv")
    assert table["quantities"] == ["e", "h", "me", "alphinv"]
    assert table["eigenvalues"] == pytest.approx([-4.51912e-5, -5.92939e-6, 1.00022, 2.99983], rel=5e-6)


CLEAN = ",a,b,c\na,1,-0.588,-0.480\nb,-0.588,1,0.993\nc,-0.480,0.993,1\n"


def essence(table):
    return {field: table[field] for field in ("quantities", "eigenvalues", "published_digits", "rounding")}


def test_compressed_files_and_standard_input():
    clean = essence(check("-", input=CLEAN))
    Path("t.csv.gz").write_bytes(gzip.compress(CLEAN.encode()))
    with zipfile.ZipFile("t.zip", "w") as archive:
        archive.writestr("t.csv", CLEAN)
    with tarfile.open("t.tar", "w") as archive:
        member = tarfile.TarInfo("t.csv")
        member.size = len(CLEAN)
        archive.addfile(member, io.BytesIO(CLEAN.encode()))
    assert [essence(check(name)) for name in ("t.csv.gz", "t.zip", "t.tar")] == [clean] * 3


@pytest.mark.parametrize("number_format, noise", [("General", 1e-16), ("0.000", 4e-4), ("0.0%", 4e-4),
                                                  ("0.00E+00", 4e-4), ("#,##0.000;[Red]-0.000", 4e-4),
                                                  (r'_(* #,##0.000_);_(* \(#,##0.000\);_(* "-"??_);_(@_)', 4e-4)])
def test_a_workbook_is_read_as_its_cells_show(number_format, noise):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the fit"])
    sheet = book.create_sheet("Fit")
    for i, row in enumerate(csv.reader(CLEAN.splitlines())):
        for j, text in enumerate(row):
            cell = sheet.cell(i + 3, j + 2, float(text) + noise * (i != j) if i and j else text or None)
            cell.number_format = number_format
    book.save("t.xlsx")
    shown = CLEAN.replace("0.480", "0.48") if number_format == "General" else CLEAN
    assert essence(check("t.xlsx")) == essence(check("-", input=shown))


def test_the_largest_reference_matrix_is_proved(data):
    table = check(data / "invalid/bccd16.csv.gz", "--checks", "spectrum")
    assert table["inertia"] == {"negative": 5, "zero": 0, "positive": 3245}
    assert sum(table["eigenvalues"]) == pytest.approx(3250)


def test_a_pdf_named_like_an_option_or_a_command_is_only_a_file(published):
    shutil.copy(published / "pdg/listings/rpp2017-list-K-plus-minus.pdf", "-x $(touch hit).pdf")
    assert check("./-x $(touch hit).pdf")["n"] == (4 if STANDING_IN else 8)
    assert not Path("hit").exists()


def test_mirrored_cells_that_differ_only_in_print_get_a_verdict():
    matrix = numpy.array([[1, 0.3], [numpy.nextafter(0.3, 1), 1]])
    numpy.savetxt("noisy.txt", matrix)
    Path("columns.txt").write_text("     a  b\na 36.324103 -633.09721\nb -633.097208 15360.79983\n")
    for name in ("noisy.txt", "columns.txt"):
        table = check(name, status=0)
        assert table["verdict"] == "positive_definite" and "symmetrized" in codes(table)
    assert codes(check("-", input="1,0.5\n0.54,1\n", status=1)) == {"not_symmetric"}


def test_a_gap_between_mirrored_cells_is_written_as_the_cells_are():
    gaps = {"40,27.9\n17.9,90\n": "10", "40,27.90\n17.40,90\n": "10.5", "4e13,3e12\n1e12,9e13\n": "2e12"}
    for text, gap in gaps.items():
        table = check("-", "--kind", "covariance", input=text, status=1)
        assert f"a gap of {gap}," in table["findings"][0]["message"]


@pytest.mark.parametrize("within", [0.6, 0.05, 1.2])
def test_a_large_table_of_groups_has_the_eigenvalues_that_numpy_finds(within):
    """Rows that can be exchanged are set aside exactly. With 1.2, the lowest eigenvalue is one of theirs."""
    random = numpy.random.default_rng(3)
    between = numpy.triu(random.uniform(0.1, 0.3, (12, 12)).round(2), 1)
    between += between.T + numpy.diag((within + random.uniform(0, 0.2, 12)).round(2))
    groups = numpy.append(random.integers(0, 10, 450), [10, 11])
    scale = random.integers(1, 5, 12)[groups]
    matrix = between[numpy.ix_(groups, groups)]
    numpy.fill_diagonal(matrix, 1)
    numpy.savetxt("groups.csv", matrix * numpy.outer(scale, scale), "%.2f", ",")
    table = check("groups.csv", "--kind", "covariance", "--checks", "spectrum")
    expected = numpy.linalg.eigvalsh(matrix)
    assert table["eigenvalues"] == pytest.approx(expected, abs=1e-9)
    assert table["inertia"]["negative"] == sum(expected < 0)
    if table["witness"]:
        witness = numpy.array(table["witness"], dtype=float) * scale
        assert witness @ matrix @ witness < 0
