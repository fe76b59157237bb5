"""A loopback stand-in for NIST, PDG and HEPData, which serves the published files at the real paths."""

import hashlib
import io
import re
import tarfile
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

from support import rows_of

CURRENT = "/cuu/Constants/Table/allascii.txt"
ARCHIVE = "/cuu/Constants/ArchiveASCII/"
KEYS = "/cgi-bin/cuu/Category?view=html&All+values.x=80&All+values.y=11"
PAIR = "/cgi-bin/cuu/CCValue?"


def pair_page(r, release="2022"):
    return (f"<html><body><b>Correlation&nbsp;coefficient <i>r</i> of the above two quantities:</b><br>"
            f"<i>r</i>&nbsp;=&nbsp;{r}<p>Source: {release} CODATA recommended values</body></html>").encode()


def site_pages(data):
    pages = {ARCHIVE + path.name: path.read_bytes() for path in data.glob("codata/nist/*")}
    pages[CURRENT] = pages.pop(ARCHIVE + "allascii_2022.txt")
    pages[ARCHIVE + "corrcoef2018"] = pages.pop(ARCHIVE + "corrcoef2018.txt")
    pages[KEYS] = "<html>\xa0".encode("latin-1") + "".join(
        f'<a href="/cgi-bin/cuu/Value?{row["key"]}|search_for=all!">  {row["name"]} </a>'
        for row in rows_of(data / "codata/web2022/keys2022.csv")).encode("latin-1")
    for path in data.glob("pdg/listings/*"):
        folder = f"/{path.name[3:7]}/listings/"
        pages[folder + path.name] = path.read_bytes()
        pages[folder + "contents_listings.html"] = (pages.get(folder + "contents_listings.html", b"<html>")
                                                    + f'<a href="../listings/{path.name}">x</a>'.encode())
    for path in [*data.glob("reports/codata86.pdf"), data / "reports/CODATA_RMP2016.pdf"]:  # 1986 has no stand-in
        pages["/cuu/pdf/" + path.name] = path.read_bytes()
    record = io.BytesIO()
    with tarfile.open(fileobj=record, mode="w:gz") as archive:
        archive.add(data / "hepdata/ins1477814-ATLAS-ttbar", "HEPData-ins1477814-v1-yaml")
    pages["/record/ins1477814?format=yaml"] = record.getvalue()
    return pages


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"  # thousands of pair pages share one connection
    disable_nagle_algorithm = True

    def log_message(self, *args):
        pass

    def reply(self, status, body=b"", length=None, **headers):
        self.server.log.append((self.path, status, time.monotonic(), self.headers))
        self.send_response(status)
        if self.close_connection:
            self.send_header("Connection", "close")
        for name, value in {"Content-Length": length or len(body), **headers}.items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        self.wfile.write(body)

    def do_GET(self):
        self.path = self.path.removeprefix("http://" + urlsplit(self.path).netloc)  # as a proxy sees it
        faults = self.server.faults.get(PAIR if self.path.startswith(PAIR) else self.path)
        if faults:
            self.close_connection = True  # or a cut body would be a stall
            return faults.pop(0)(self)
        pair = re.fullmatch(re.escape(PAIR) + r"(\w+)\|ShowSecond=Browse&First=(\w+)", self.path)
        body = (pair_page(self.server.matrix[pair[1]][pair[2]], self.server.release) if pair
                else self.server.pages.get(self.path))
        if body is None:
            return self.reply(404)
        tag = f'"{hashlib.sha256(body).hexdigest()}"'
        return self.reply(304) if self.headers["If-None-Match"] == tag else self.reply(200, body, ETag=tag)


class Mirror(ThreadingHTTPServer):
    """`faults` holds, by path, what to do instead for the next requests."""

    def __init__(self, data):
        super().__init__(("127.0.0.1", 0), Handler)
        self.pages = site_pages(data)
        self.matrix = {row["key"]: row for row in rows_of(data / "codata/web2022/corr2022_matrix.csv")}
        self.release = "2022"
        self.faults = {}
        self.log = []
        self.url = f"http://127.0.0.1:{self.server_port}"

    def start(self):
        threading.Thread(target=self.serve_forever, kwargs={"poll_interval": 0.01}, daemon=True).start()
        return self

    def handle_error(self, request, client_address):
        pass  # the client hangs up on a stall

    def transferred(self):
        return [path for path, status, *_ in self.log if status == 200]
