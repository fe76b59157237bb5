"""The report in each format."""

import csv
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from support import BAD_PDG_TABLE, ROOT, files_of, query, run, run_json, system_tool

HOSTILE = ["<script>alert(1)</script>", "=1+1", r"\input{x}", "a|b", "../x", "'; DROP TABLE files; --", "![i](x) 中"]


def pdf_pages(path):
    text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, text=True, check=True).stdout
    return text.split("\f")[:-1]


def compile_latex(report):
    shutil.copy(report / "report.tex", "alone.tex")
    for _ in range(2):
        log = subprocess.run([system_tool("pdflatex"), "-halt-on-error", "-no-shell-escape", "alone.tex"],
                             capture_output=True, stdin=subprocess.DEVNULL, encoding="latin-1", check=False)
        assert log.returncode == 0, log.stdout[-2000:]
    return log.stdout


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = system_tool("chromium")
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
                 "disable-component-update", "disable-sync", "disable-dev-shm-usage",
                 "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"):
        options.add_argument("--" + flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium will not start as root without it
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(service=Service(system_tool("chromedriver")), options=options) as driver:
        yield driver


def open_page(browser, path):
    """Returns the addresses that the page asked for."""
    browser.get("about:blank")
    browser.get_log("performance")
    browser.get(path.resolve().as_uri())
    events = (json.loads(entry["message"])["message"] for entry in browser.get_log("performance"))
    return [event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"]


def test_the_page_sorts_and_filters_with_no_error_and_no_request(history, browser):
    page = history / "report/report.html"
    assert [url for url in open_page(browser, page) if not url.startswith("data:")] == [page.as_uri()]
    table = browser.find_element(By.CSS_SELECTOR, "table.sortable")

    def titles():
        return [a.text for a in table.find_elements(By.CSS_SELECTOR, "td > a:first-child") if a.is_displayed()]

    smallest = table.find_element(By.XPATH, ".//button[. = 'Smallest eigenvalue']")
    smallest.click()
    assert titles()[:3] == [f"CODATA {year}, whole matrix" for year in (2002, 1998, 2010)]
    smallest.click()
    assert titles()[0] == "CODATA 2018, selected constants"
    table.find_element(By.XPATH, "../preceding-sibling::input[1]").send_keys("2006 whole")
    assert titles() == ["CODATA 2006, whole matrix"]
    assert table.find_element(By.XPATH, "../preceding-sibling::output[1]").text == "1 of 14 rows"
    assert set(browser.execute_script(  # every long table has a filter
        "return [...document.querySelectorAll('.listing:has(tbody tr:nth-child(13))')]"
        ".map(listing => listing.previousElementSibling.tagName)")) == {"OUTPUT"}
    assert browser.get_log("browser") == []
    assert page.stat().st_size < 5e6


@pytest.mark.parametrize("width", [360, 1200])
def test_nothing_on_the_page_is_clipped_and_its_links_lead_somewhere(history, browser, width):
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                            {"width": width, "height": 700, "deviceScaleFactor": 1, "mobile": False})
    open_page(browser, history / "report/report.html")
    assert browser.execute_script("return document.documentElement.scrollWidth") <= width
    assert browser.execute_script("return [...document.querySelectorAll('.listing, figure')]"
                                  ".filter(e => e.scrollWidth > e.clientWidth).map(e => e.textContent)") == []
    assert browser.execute_script("const links = [...document.querySelectorAll('a[href^=\"#\"]')];"
                                  "return links.length && links.every(a => document.getElementById(a.hash.slice(1)))")
    sizes = browser.execute_script("return [...document.querySelectorAll('figure svg')].filter(svg => svg.clientWidth)"
                                   ".map(svg => 8 * svg.clientWidth / svg.viewBox.baseVal.width)")
    assert len(sizes) == len(browser.find_elements(By.TAG_NAME, "figure")) and min(sizes) > 9.5  # pixels of type
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_each_table_links_to_its_folder_and_its_source(history, browser):
    open_page(browser, history / "report/report.html")
    links = browser.execute_script("return [...document.links].map(a => [a.textContent, a.getAttribute('href')])")
    assert all((history / "report" / target).exists() for _, target in links if not target.startswith(("#", "https:")))
    for title, folder, source in (
            ("CODATA 2010, selected constants", "codata-2010-selected", "https://doi.org/10.1103/RevModPhys.84.1527"),
            ("CODATA 2010, whole matrix", "codata-2010-full", "https://physics.nist.gov/cuu/Constants/"),
            ("GUM 1995, H.2", "gum-1995-h-2", "bundle/tables/gum-1995-h-2/result.json")):
        assert links[links.index([title, f"bundle/tables/{folder}/"]) + 1] == ["source", source]
    assert [target for _, target in links].count("#lookup") == 2  # in the summary, and in the contents
    browser.execute_script("scrollTo(0, document.body.scrollHeight)")
    browser.find_element(By.CSS_SELECTOR, "a.to-contents").click()
    assert abs(browser.execute_script("return document.querySelector('nav').getBoundingClientRect().top")) < 50


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_all_text_stands_out_from_the_page(history, browser, scheme):
    def luminance(colour):
        channels = [int(part) / 255 for part in re.findall(r"\d+", colour)[:3]]
        return sum(weight * (c / 12.92 if c < 0.04045 else ((c + 0.055) / 1.055)**2.4)
                   for weight, c in zip((0.2126, 0.7152, 0.0722), channels))

    browser.execute_cdp_cmd("Emulation.setEmulatedMedia",
                            {"features": [{"name": "prefers-color-scheme", "value": scheme}]})
    open_page(browser, history / "report/report.html")
    papers, inks = browser.execute_script(
        "const all = (query, key) => [...document.querySelectorAll(query)].map(e => getComputedStyle(e)[key]);"
        "return [[...all('body, input, select', 'backgroundColor'), ...all('svg > rect', 'fill')],"
        "        [...all('main :not(svg, svg *)', 'color'), ...all('svg text', 'fill')]]")
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": []})
    for paper in map(luminance, set(papers)):
        assert (paper < 0.1) == (scheme == "dark")
        for ink in map(luminance, set(inks)):
            assert (max(ink, paper) + 0.05) / (min(ink, paper) + 0.05) >= 4.5  # WCAG's level AA


def test_a_figure_for_a_phone_has_every_label_of_the_wide_one(history, browser):
    open_page(browser, history / "report/report.html")
    figures = browser.execute_script(
        "return [...document.querySelectorAll('figure:has(svg + svg)')].map(figure =>"
        "[...figure.querySelectorAll('svg')].map(svg => [...svg.querySelectorAll('text')].map(t => t.textContent)))")
    assert len(figures) >= 6
    for wide, narrow in figures:
        names = [label for label in wide if not re.fullmatch(r"−?(10−?\d+|\d)", label)]  # ticks may be fewer
        assert [name for name in names if not any(label.endswith(name) for label in narrow)] == []


@pytest.mark.parametrize("name", [BAD_PDG_TABLE, "CODATA:2010:full", "1998:selected", "tau fit"])
def test_a_notice_is_one_page(database, name):
    (page,) = pdf_pages(run_json("report", "--notice", name, "--db", database)["notice"])
    assert all(part in page for part in ("The claim", "What it assumes", "The numbers", "How to check", "would fix it"))
    assert not Path("report/report.pdf").exists()


def test_a_notice_promises_no_safe_digits_for_a_singular_table(database):
    run("report", "--notice", "CODATA:2010:full", "--db", database)
    text = next(Path("report").glob("notice-*.md")).read_text()
    assert "As some of its quantities are functions of the others, no number of decimals is safe" in text


def test_a_notices_sum_can_be_redone_by_hand():
    Path("ours.csv").write_text(",a,b,c\na,1,0.90,0.90\nb,0.90,1,-0.90\nc,0.90,-0.90,1\n")
    run("run", "ours.csv", ROOT / "examples/result.csv")
    run("report", "--notice", "ours")
    text = next(Path("report").glob("notice-*.md")).read_text().replace("−", "-")
    a, b, c = map(int, re.search(r"= \((-?\d+), (-?\d+), (-?\d+)\)", text).groups())
    stated = float(re.search(r"yet it is (-[\d.]*\d)", text)[1])
    assert stated == pytest.approx(a * a + b * b + c * c + 1.8 * (a * b + a * c - b * c))
    assert "nothing to tell" in run("report", "--notice", "result", status=2).stderr
    assert "could be" in run("report", "--notice", "selected", status=2).stderr


def test_the_faults_of_a_copy_are_not_charged_to_the_publisher():
    Path("theirs.csv").write_text("1\n0.90,1\n0.90,-0.90,1\n")
    run("run", "theirs.csv", "--source", "Lab", "--release", "1", "--copied-by", "a student")
    summary = " ".join(pdf_pages("report/report.pdf")[0].split())
    assert "Whoever collected a copy: compare it with the original (Lab 1, theirs)" in summary
    assert "Authors of a table" not in summary and "collected by a student" in Path("report/report.md").read_text()
    assert ("third_party_copy",) in query("constaudit.db", "SELECT code FROM findings WHERE source = 'Lab'")
    run("verify", "report")


def test_a_list_that_leaves_out_pairs_is_not_charged_to_its_authors():
    Path("sparse.csv").write_text("a,b,0.5\nb,c,0.1\n")
    Path("torn.csv").write_text("a,b,0.5\nb,a,0.4\nb,c,0.1\n")
    assert "incomplete" in run("run", "sparse.csv").stdout
    summary = " ".join(pdf_pages("report/report.pdf")[0].split())
    assert "1 incomplete table" in summary and "there is an error" not in summary and "Authors of" not in summary
    assert "--missing-zero" in Path("report/report.md").read_text().replace("\\", "").split("Method and limits")[-1]
    run("run", "torn.csv")
    summary = " ".join(pdf_pages("report/report.pdf")[0].split())
    assert "1 incomplete table" in summary and "In 1, there is an error" in summary


def test_a_release_with_only_values_says_that_nothing_was_audited(published):
    run("run", published / "codata/nist/allascii_2022.txt")
    assert "No table of correlations was loaded for 2022, so" in Path("report/report.md").read_text()


def test_the_terminal_accounts_for_every_table_and_for_a_missing_threshold():
    shown = " ".join(run("run").stdout.split())
    matrices, others, groups = map(int, re.search(
        r"has (\d+) matrices, besides (\d+) tables with no complete matrix and (\d+) selections", shown).groups())
    assert f"({matrices + others} tables stored, 0 files unchanged, {matrices + others + groups} audited)" in shown
    assert "Where the threshold is none, the matrix is singular by construction" in shown
    assert "at least to first order, so no ordinary number of decimals is safe" in shown


def test_a_thousand_tables_take_fifteen_pages_and_a_screenful():
    for k in range(1000):
        Path(f"in/record{k // 10}").mkdir(parents=True, exist_ok=True)
        Path(f"in/record{k // 10}/table{k}.csv").write_text(f"1\n0.{k:03},1\n0.100,0.200,1\n")
        if k % 10 == 0:
            Path(f"in/record{k // 10}/README").write_text("About this record.\n")
    result = run("run", "in")
    assert len((result.stdout + result.stderr).splitlines()) <= 40
    pages = pdf_pages("report/report.pdf")
    assert len(pages) <= 15 and "100 files with no matrix" in " ".join(pages[0].split())
    skipped = Path("report/bundle/skipped.csv").read_text()
    assert skipped.count("/README: ") == 100 and str(Path.cwd()) not in skipped
    run("verify", "report")


def test_the_pdf_has_one_page_of_summary_and_a_true_table_of_contents(history):
    pages = pdf_pages(history / "report/report.pdf")
    first = " ".join(pages[0].split())
    assert all(part in first for part in ("What is wrong", "Does it matter", "what to use instead", "What we ask"))
    assert pages[1].split()[0] == "Contents"
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
    entries = re.findall(r"(?m)^ *(\d+\.\d+) +(\S.*?) +(\d+)$", pages[1])
    assert "The table for CODATA 2022" in [title for _, title, _ in entries] and len(pages) <= 15
    assert all(re.search(rf"{number} +{re.escape(title)}", pages[int(page) - 1]) for number, title, page in entries)
    assert "(A4)" in subprocess.run(["pdfinfo", history / "report/report.pdf"], capture_output=True, text=True).stdout


def test_the_report_states_what_the_database_holds(history):
    text = (history / "report/report.md").read_text().replace("\xa0", " ")
    assert "negative eigenvalue in every release from 1986 to 2014" in text
    assert f"compare it with your own records (PDG 2024, {BAD_PDG_TABLE})" in text
    assert "(e, h, mₑ, α⁻¹)" in text and "**−4.51912 × 10⁻⁵**" in text and "alphinv" not in text
    assert "as recovered by constaudit, to the digits that the printed numbers pin down" in text
    assert "0.24 in 2010" in text and "| The main adjustment of CODATA 2018 | 103 | 62 | 31.57 | 41 |" in text
    assert all((history / "report" / path).is_file() for path in re.findall(r"!\[.*\]\((.*)\)", text))


def test_the_latex_compiles_alone_and_nothing_sticks_out(history):
    assert "Overfull" not in compile_latex(history / "report")
    assert not any("U+" in page for page in pdf_pages("alone.pdf"))


def test_the_same_database_and_date_give_the_same_bytes(catalogue):
    for folder, zone in (("a", "UTC"), ("b", "Asia/Tokyo")):
        run("report", "--out", folder, env={"SOURCE_DATE_EPOCH": "1700000000", "TZ": zone})
    assert files_of(Path("a")) == files_of(Path("b"))
    assert "2023-11-14" in Path("a/report.md").read_text()


def test_a_run_reports_from_memory_what_report_reads_from_the_database(published):
    run("run", published / "codata/nist", published / "pdg/listings", "--out", "a", "--date", "2030-01-02")
    run("report", "--out", "b", "--date", "2030-01-02")
    assert files_of(Path("a")) == files_of(Path("b"))


def test_title_author_date_and_selection_are_options(catalogue):
    run("report", "--title", "Our audit", "--organisation", "Our centre", "--date", "2030-01-02", "--source", "CODATA",
        "--release", "2006,2010")
    text = Path("report/report.md").read_text()
    assert text.startswith("# Our audit\n\nOur centre · 2030-01-02")
    assert "CODATA 2006" in text and "CODATA 2014" not in text and "CLEO" not in text
    run("verify", "report")


def test_a_report_replaces_only_its_own_files(catalogue):
    Path("report/notes.txt").write_text("mine")
    Path("report/report.html").unlink()
    assert run_json("run")["report"]["written"]
    assert Path("report/notes.txt").read_text() == "mine" and Path("report/report.html").exists()
    Path("report/figures/photo.png").write_text("mine")
    before = files_of(Path("report"))
    assert "holds other files" in run("report", "--title", "Another", status=2).stderr
    assert files_of(Path("report")) == before


def test_labels_stay_text_in_every_format_and_file_name(browser):
    with open("in.csv", "w", newline="") as file:  # equal correlations of −0.2: only all seven together are invalid
        csv.writer(file).writerow(["", *HOSTILE])
        csv.writer(file).writerows([a, *(1 if a == b else -0.21 for b in HOSTILE)] for a in HOSTILE)
    run("run", "in.csv", "--source", HOSTILE[0], "--release", HOSTILE[4], "--name", HOSTILE[2], "--title", HOSTILE[0],
        "--out", "out/report")
    report = Path("out/report")
    assert os.listdir("out") == ["report"] and all(re.fullmatch(r"[a-z0-9./-]+", name) for name in files_of(report))

    open_page(browser, report / "report.html")
    assert all(label in browser.find_element(By.TAG_NAME, "main").text for label in HOSTILE)
    assert len(browser.find_elements(By.TAG_NAME, "script")) == 1 and browser.get_log("browser") == []

    compile_latex(report)
    for pdf in (report / "report.pdf", "alone.pdf"):
        assert all(label in "".join(pdf_pages(pdf)) for label in HOSTILE[:5])
    markdown = (report / "report.md").read_text()
    assert "<script>" not in markdown and "a|b" not in markdown and r"a\|b" in markdown and "![i]" not in markdown

    run("repair", "in.csv", "-o", report / "repaired.csv")
    cells = {cell for path in report.rglob("*.csv") for row in csv.reader(path.open()) for cell in row}
    assert {"'=1+1", "-0.21"} <= cells and not any(cell.startswith("=") for cell in cells)
    assert run_json("check", report / "repaired.csv")["tables"][0]["quantities"] == HOSTILE
    run("verify", report)
