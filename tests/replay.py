"""The publishers, played by a proxy on this computer that answers everything itself.

It ends each HTTPS tunnel with a certificate of its own, and never opens a connection, so the real
hosts are not called.
"""

import contextlib
import json
import ssl
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import trustme

from dashboard.publishers.catalog import PUBLISHERS

STORE = "https://files.example/signed"
WFP_FILE = "https://data.humdata.org/dataset/1/resource/2/download/prices.csv"
PINK_SHEET = "https://thedocs.worldbank.org/en/doc/1/related/CMO-Historical-Data-Monthly.xlsx"


def address_of(publisher, code=""):
    return PUBLISHERS[publisher].address.format(code=code)


def reply(body=b"", status=200, **headers):
    """`Content_Length=None` leaves the length out."""
    headers = {"Content_Length": len(body)} | headers
    return status, {k.replace("_", "-"): str(v) for k, v in headers.items() if v is not None}, body


class Replay:
    """`replies` holds a list for each address, whose last entry repeats."""

    def __init__(self):
        self.replies, self.requests, self.environment = {}, [], {}

    def answer(self, address, *replies):
        self.replies[address] = [
            each if isinstance(each, tuple) else reply(each) for each in replies
        ]

    def country(self, slug, *replies):
        resources = [
            {"name": f"{slug} - Markets", "url": "https://data.humdata.org/markets.csv"},
            {"name": f"{slug} - Food Prices", "url": WFP_FILE},
        ]
        listed = {"success": True, "result": {"resources": resources}}
        self.answer(address_of("wfp", slug), json.dumps(listed).encode())
        self.answer(WFP_FILE, reply(status=302, Location=STORE))
        self.answer(STORE, *replies)

    def pink_sheet(self, *replies):
        other = PINK_SHEET.replace("Monthly", "Annual")
        self.answer(
            address_of("pink-sheet"), f'<html><a href="{other}"><a href="{PINK_SHEET}">'.encode()
        )
        self.answer(PINK_SHEET, *replies)


@contextlib.contextmanager
def replaying(folder):
    replay, authority = Replay(), trustme.CA()

    class Handler(BaseHTTPRequestHandler):
        def do_CONNECT(self):
            self.send_response(200)
            self.end_headers()
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            authority.issue_cert(self.path.partition(":")[0]).configure_cert(context)
            with (
                contextlib.suppress(OSError),
                context.wrap_socket(self.connection, server_side=True) as tunnel,
            ):
                Handler(tunnel, self.client_address, self.server)

        def do_GET(self):
            address = f"https://{self.headers['Host']}{self.path}"
            replay.requests.append((address, self.headers["User-Agent"]))
            waiting = replay.replies.get(address) or [reply(b'{"success": false}', 404)]
            status, headers, body = waiting.pop(0) if len(waiting) > 1 else waiting[0]
            if status is None:  # a server that hangs, until the client gives up
                self.rfile.read(1)
                return
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    authority.cert_pem.write_to_path(folder / "authority.pem")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        proxy = f"http://127.0.0.1:{server.server_port}"
        replay.environment = dict.fromkeys(("HTTPS_PROXY", "https_proxy"), proxy)
        replay.environment |= dict.fromkeys(("NO_PROXY", "no_proxy"), "127.0.0.1")
        replay.environment["REQUESTS_CA_BUNDLE"] = str(folder / "authority.pem")
        replay.environment["COMMODITY_RISK_DOWNLOADS"] = "on"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield replay
        finally:
            server.shutdown()
