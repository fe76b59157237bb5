"""Downloads, against a server on loopback. Every command here names that server with --base-url."""

import re
import ssl
import subprocess
import time
from pathlib import Path

import pytest

from mirror import ARCHIVE, CURRENT, PAIR, Mirror, pair_page
from support import BAD_PDG_TABLE, STANDING_IN, query, run, run_json

LISTING = ARCHIVE + "allascii_2010.txt"
FROM_A_REPORT = [] if STANDING_IN else ["1986"]


def fetch(server, *args, **options):
    return run("fetch", "--base-url", server.url, "--back-off", "0.01", "--timeout", "1", "--retries", "2", *args,
               **options)


def releases(name):
    return [release for (release,) in query("constaudit.db", "SELECT release FROM provenance "
                                            "WHERE table_name = ? AND is_current ORDER BY 1", name)]


def test_one_command_brings_the_whole_history_and_a_second_transfers_nothing(mirror):
    run("run", "--fetch", "--base-url", mirror.url)
    assert releases("listing") == [*FROM_A_REPORT, *map(str, range(1998, 2023, 4))]
    assert releases("inputs:rydberg") == ["2014"]
    assert releases("full") == [str(year) for year in range(1998, 2019, 4)]
    assert releases(BAD_PDG_TABLE) == ["2024"] and releases("K-plus-minus fit") == ["2017"]
    assert query("constaudit.db", "SELECT DISTINCT r_text FROM correlations WHERE release = '2022' "
                 "AND a = 'me' AND b = 'alphinv'") == [(mirror.matrix["me"]["alphinv"],)]
    assert all(headers["User-Agent"].startswith("constaudit/") for *_, headers in mirror.log)
    mirror.log.clear()
    assert run_json("run", "--fetch", "--base-url", mirror.url, "--fail-on", "new")["loaded"] == []
    assert mirror.log and mirror.transferred() == []


def test_a_new_release_is_found_without_a_new_build(mirror):
    mirror.pages[ARCHIVE + "allascii_2022.txt"] = mirror.pages[CURRENT]
    mirror.pages[CURRENT] = mirror.pages[CURRENT].replace(b"2022 CODATA", b"2026 CODATA")
    mirror.release = "2026"
    fetch(mirror, "--from", "nist")
    assert releases("listing")[-2:] == ["2022", "2026"]


def stall(request):
    request.reply(200, b"x", length=1000)
    time.sleep(20)


FAULTS = {
    "404": (lambda request: request.reply(404), "404"),
    "429": (lambda request: request.reply(429), "429"),
    "500": (lambda request: request.reply(500), "500"),
    "cut body": (lambda request: request.reply(200, request.server.pages[LISTING][:30_000], length=38_878),
                 "8878 bytes"),
    "stall": (stall, "too slow"),
    "redirect loop": (lambda request: request.reply(302, Location=LISTING), "redirects"),
    "redirect to a file": (lambda request: request.reply(302, Location=Path("local.txt").resolve().as_uri()), "file"),
    "error page": (lambda request: request.reply(200, b"<html><body>Maintenance until 2030</body></html>"), "web page"),
    "other release": (lambda request: request.reply(200, request.server.pages[CURRENT]), "expected the 2010"),
    "too large": (lambda request: request.reply(200, b"x", length=2**31), "256 MiB"),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_failed_file_is_not_stored_and_stops_nothing_else(mirror, name):
    fault, cause = FAULTS[name]
    Path("local.txt").write_bytes(mirror.pages[LISTING])
    mirror.faults[LISTING] = [fault] * 20
    errors = fetch(mirror, "--quiet", status=2).stderr.splitlines()
    assert len(errors) == 1 and LISTING in errors[0] and cause in errors[0]
    assert releases("listing") == [*FROM_A_REPORT, "1998", "2002", "2006", "2014", "2018", "2022"]
    assert releases("tau fit") == ["2024"]
    mirror.faults.clear()
    fetch(mirror, "--from", "nist")
    assert "2010" in releases("listing")


def test_passing_faults_are_retried_and_retry_after_is_honoured(mirror):
    mirror.faults[LISTING] = [FAULTS["cut body"][0], lambda request: request.reply(429, Retry_After=2)]
    fetch(mirror, "--from", "nist")
    *_, refused, served = (moment for path, _, moment, _ in mirror.log if path == LISTING)
    assert served - refused >= 2 and "2010" in releases("listing")


def test_requests_keep_their_distance(mirror):
    fetch(mirror, "--from", "pdg", "--edition", "2024", "--delay", "0.3")
    moments = [moment for _, _, moment, _ in mirror.log]
    assert len(moments) == 3 and all(later - earlier >= 0.3 for earlier, later in zip(moments, moments[1:]))


@pytest.mark.parametrize("page", [b"", pair_page("0.5", "2018"), b"<html>Server busy</html>", pair_page("1.5")])
def test_a_bad_pair_page_is_never_stored_as_a_number(mirror, page):
    mirror.faults[PAIR] = [lambda request: request.reply(200, page)] * 9
    assert "CCValue" in fetch(mirror, "--from", "nist", status=2).stderr
    assert query("constaudit.db", "SELECT count(*) FROM fetched_pairs") == [(0,)]


def test_all_pairs_are_resumed_where_they_stopped(mirror):
    kept = (b"electron mass  ", b"proton mass  ", b"muon mass  ", b"Rydberg constant  ", b"inverse fine")
    mirror.pages[CURRENT] = b"\n".join(  # all the others are made exact, to keep the pairs few
        line if number < 11 or line.startswith(kept) or not line else line[:85] + b"(exact)"
        for number, line in enumerate(mirror.pages[CURRENT].split(b"\n")))

    def serve(request):
        second, first = re.findall(r"[?=](\w+)(?:\||$)", request.path)
        request.reply(200, pair_page(mirror.matrix[second][first]))

    mirror.faults[PAIR] = [serve] * 4 + [FAULTS["500"][0]] * 99
    assert "6 pair pages remain" in fetch(mirror, "--from", "nist", "--all-pairs", status=2).stderr
    assert "2022" not in releases("full")
    mirror.faults.clear()
    mirror.log.clear()
    fetch(mirror, "--from", "nist", "--all-pairs")
    assert len(mirror.transferred()) == 6
    rows = query("constaudit.db", "SELECT a, b, r FROM correlations WHERE release = '2022' AND table_name = 'full'")
    assert len(rows) == 25 and all(r == float(mirror.matrix[a][b]) for a, b, r in rows)


def test_a_hepdata_record_by_its_id(mirror):
    fetch(mirror, "--from", "hepdata", "--record", "ins1477814")
    assert query("constaudit.db", "SELECT source, release, title LIKE 'Table 13: Full covariance%' FROM provenance "
                 "WHERE kind = 'covariance'") == [("HEPData", "ins1477814", 1)]


def test_sources_are_described_in_data(mirror):
    mirror.pages["/moved/ins1.tgz"] = mirror.pages["/record/ins1477814?format=yaml"]
    Path("sources").write_text(f"constaudit catalogue 1\n[source]\nname = ours\nformat = hepdata\nbase = {mirror.url}\n"
                               "record = /moved/{record}.tgz\nrecords = ins1\n")
    fetch(mirror, "--sources", "sources")
    assert mirror.transferred() == ["/moved/ins1.tgz"]


def test_a_proxy_is_honoured(mirror, published):
    origin = Mirror(published).start()
    fetch(origin, "--from", "hepdata", "--record", "ins1477814", env={"http_proxy": mirror.url})
    origin.shutdown()
    assert origin.log == [] and len(mirror.transferred()) == 1


def test_an_untrusted_certificate_is_refused(mirror, published):
    subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=127.0.0.1",
                    "-keyout", "key.pem", "-out", "certificate.pem"], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("certificate.pem", "key.pem")
    server = Mirror(published)
    server.socket = context.wrap_socket(server.socket, server_side=True)
    server.url = server.url.replace("http:", "https:")
    result = fetch(server.start(), "--from", "hepdata", "--record", "ins1477814", status=2)
    server.shutdown()
    assert "certificate" in result.stderr and server.log == []


def test_a_long_retry_after_stops_that_source_and_no_other(mirror):
    mirror.faults[LISTING] = [lambda request: request.reply(429, Retry_After=3600)]
    assert "3600" in fetch(mirror, status=2).stderr
    assert [path for path, *_ in mirror.log if not re.match(r"/\d{4}/", path)][-1] == LISTING
    assert releases("tau fit") == ["2024"]


def test_a_particle_that_an_index_lacks_is_named_and_no_match_at_all_fails(mirror):
    some = fetch(mirror, "--from", "pdg", "--edition", "2024", "--particle", "tau,tua")
    assert "tua" in some.stderr and releases("tau fit") == ["2024"]
    assert "tua" in fetch(mirror, "--from", "pdg", "--edition", "2024", "--particle", "tua", status=2).stderr
    mirror.pages["/2024/listings/contents_listings.html"] = b"<html><a href='elsewhere.pdf'>moved</a></html>"
    assert "2024" in fetch(mirror, "--from", "pdg", "--edition", "2024", status=2).stderr


@pytest.mark.parametrize("timeout, status", [(1, 2), (30, 0)])
def test_each_source_has_its_own_time_out(mirror, timeout, status):
    record = "/record/ins1477814?format=yaml"

    def slowly(request):
        time.sleep(4 if status == 0 else 20)
        request.reply(200, mirror.pages[record])

    mirror.faults[record] = [slowly]
    Path("sources").write_text(f"constaudit catalogue 1\n[source]\nname = ours\nformat = hepdata\nbase = {mirror.url}\n"
                               f"timeout = {timeout}\nrecord = /record/{{record}}?format=yaml\nrecords = ins1477814\n")
    run("fetch", "--sources", "sources", "--base-url", mirror.url, "--retries", "0", status=status)
