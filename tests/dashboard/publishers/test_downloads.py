import gzip
import json
import re
import socket
import sys
import time
from email.utils import formatdate

import pytest

from dashboard.cli import main
from dashboard.publishers import client
from dashboard.publishers.catalog import asked
from dashboard.series.recipes import typed_recipe
from dashboard.workspace.refreshing import take
from dashboard.workspace.state import Workspace
from engine.errors import InputError
from sample_data.catalog import SAMPLES
from tests.dashboard.presenting import compute
from tests.reference import shared_path
from tests.replay import STORE, WFP_FILE, address_of, reply

DECEMBER = next(each for each in SAMPLES if "country" in each.file).path.read_bytes()
AUGUST = DECEMBER[: DECEMBER.index(b"2025-09-15")]
COUNTRY = asked("wfp", "Côte d'Ivoire")


@pytest.fixture(autouse=True)
def _no_waiting(monkeypatch):
    monkeypatch.setattr(client, "PAUSES", (0, 0))
    monkeypatch.setattr(client, "TIME_LIMITS", (5, 1))


@pytest.mark.parametrize(
    ("publisher", "code", "file", "folder", "series"),
    [
        ("wfp", "nicaragua", "wfp_nicaragua.csv.gz", "markets", 94),
        ("pink-sheet", "", "world_bank_pink_sheet_2026.xlsx", "exports", 71),
        ("fred", "DCOILBRENTEU", "fred_brent_new.csv", "exports", 1),
        ("eia-wti", "", "eia_wti_daily.xls", "exports", 1),
        ("noaa-oni", "", "oni.ascii.txt", "data", 1),
    ],
)
def test_each_publishers_real_file(replay, publisher, code, file, folder, series):
    content = shared_path(file, folder).read_bytes()
    if publisher == "wfp":
        replay.country(code, gzip.decompress(content))
    elif publisher == "pink-sheet":
        replay.pink_sheet(content)
    else:
        replay.answer(address_of(publisher, code), content)
    workspace = Workspace()
    take(workspace, asked(publisher, code.lower()), compute)
    (read,) = workspace.uploads.values()
    assert len(read.datasets) == series
    assert ", downloaded on 20" in read.source.credit
    assert all(
        re.fullmatch(r"python-requests/\S+ commodity-risk/\S+", agent)
        for _, agent in replay.requests
    )


def test_a_refresh_keeps_the_settings_and_says_what_is_new(replay):
    replay.country("cote-d-ivoire", AUGUST, DECEMBER)
    workspace = Workspace()
    take(workspace, COUNTRY, compute)
    workspace.reread(COUNTRY.file, {"start": "2022-01-01"})
    workspace.add_recipe(typed_recipe("median", "National: Maize"))
    workspace.stored("cvar")["level"] = 0.99
    news = take(workspace, COUNTRY, compute)
    assert "4 months added (September 2025 to December 2025). Now on alert: " in news
    assert "Northgate (simulated), Maize" in set(
        workspace.news[COUNTRY.file].changes.frame["Series"]
    )
    national = workspace.datasets()["National"].prices.index
    assert (national[0].year, national[-1].month) == (2022, 12)
    assert workspace.stored("cvar")["level"] == 0.99
    assert "nothing is new" in take(workspace, COUNTRY, compute)


def test_an_alert_that_ended_is_told(replay):
    fallen = b"2026-01-15,North,Drywell (simulated),-30.0,-26.1,Maize,KG,LCU,48\n"
    replay.country("cote-d-ivoire", DECEMBER, DECEMBER + fallen)
    workspace = Workspace()
    take(workspace, COUNTRY, compute)
    assert "Back to normal: Drywell (simulated), Maize." in take(workspace, COUNTRY, compute)


def test_throttling_that_passes_is_waited_out(replay):
    replay.country("cote-d-ivoire", reply(status=202), reply(status=503), DECEMBER)
    assert "70 series" in take(Workspace(), COUNTRY, compute)


@pytest.mark.parametrize(
    ("address", "answer", "message", "tries"),
    [
        (STORE, reply(status=202), "is limiting requests", 3),
        (STORE, reply(status=429, Retry_After=3600), "is limiting requests", 1),
        (STORE, reply(status=429, Retry_After="Fri, 01 Jan 2100 00:00:00 GMT"), "is limiting", 1),
        (STORE, reply(b"<Error>expired", 403), "answered with error 403", 1),
        (STORE, reply(status=500), "answered with error 500", 3),
        (STORE, reply(status=None), "Could not reach data.humdata.org in time", 3),
        (STORE, reply(b"<!DOCTYPE html><p>Sorry"), "sent a web page and not the data", 1),
        (STORE, reply(b"Service is down\n"), "could not be read", 1),
        (STORE, reply(DECEMBER[:9000], Content_Length=len(DECEMBER)), "was cut off", 3),
        (STORE, reply(DECEMBER[:-3], Content_Length=None), "was cut off", 3),
        (STORE, reply(AUGUST), "to 2025-08-15, older than those held to 2025-12-15", 1),
        (STORE, reply(Content_Length=110 * 2**20), "100 MB, so download it by hand", 1),
        (
            STORE,
            reply(gzip.compress(bytes(101 * 2**20), 1), Content_Encoding="gzip"),
            "limit of 100",
            1,
        ),
        (WFP_FILE, reply(status=302, Location="http://127.0.0.1/"), "not a public HTTPS one", 1),
        (WFP_FILE, reply(status=302, Location="https://127.0.0.1/"), "not a public HTTPS one", 1),
        (WFP_FILE, reply(status=302, Location=WFP_FILE), "redirects without end", 6),
        (
            address_of("wfp", COUNTRY.code),
            reply(b'{"success": false}', 404),
            "nothing for “cote",
            1,
        ),
        (address_of("wfp", COUNTRY.code), reply(b"<html>"), "does not list the file", 1),
        (
            address_of("wfp", COUNTRY.code),
            reply(
                json.dumps(
                    {"result": {"resources": [{"name": "A - Food Prices", "url": STORE}]}}
                ).encode()
            ),
            "does not list the file",
            1,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and " " in value else "",
)
def test_each_failure_is_told_and_the_old_prices_stay(replay, address, answer, message, tries):
    replay.country("cote-d-ivoire", DECEMBER)
    workspace = Workspace()
    take(workspace, COUNTRY, compute)
    replay.requests.clear()
    replay.answer(address, answer)
    with pytest.raises(
        InputError, match=f"^{COUNTRY.file}: .*{message}.*The prices already held are kept"
    ):
        take(workspace, COUNTRY, compute)
    assert workspace.uploads[COUNTRY.file].source.content == DECEMBER
    assert [asked_for for asked_for, _ in replay.requests].count(address) == tries


def test_a_date_to_retry_after_is_waited_for(replay, monkeypatch):
    waits = []
    monkeypatch.setattr(client.time, "sleep", waits.append)
    soon = formatdate(time.time() + 12, usegmt=True)
    replay.country("cote-d-ivoire", reply(status=429, Retry_After=soon), DECEMBER)
    take(Workspace(), COUNTRY, compute)
    assert 2 < max(waits) <= 12


@pytest.mark.skipif(sys.platform != "linux", reason="Only there does a variable name the store")
def test_a_certificate_that_only_the_system_trusts_is_accepted(replay, monkeypatch):
    replay.country("cote-d-ivoire", DECEMBER)
    monkeypatch.setenv("SSL_CERT_FILE", replay.environment["REQUESTS_CA_BUNDLE"])
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", client.requests.certs.where())
    assert "70 series" in take(Workspace(), COUNTRY, compute)


@pytest.mark.parametrize(
    ("typed", "slug"),
    [
        ("Tanzania", "united-republic-of-tanzania"),
        ("Syria", "syrian-arab-republic"),
        ("Sri", "sri-lanka"),
        ("Côte d’Ivoire", "cote-d-ivoire"),
        ("Moldova", "republic-of-moldova"),
        ("Türkiye", "turkiye"),
        ("venezuela", "venezuela-bolivarian-republic-of"),
        ("Guinea", "guinea"),
        ("Niger", "niger"),
        ("Dominica", "dominica"),
    ],
)
def test_a_country_is_found_as_people_type_it(typed, slug):
    assert asked("wfp", typed).code == slug


def test_words_that_fit_several_countries_are_refused():
    with pytest.raises(InputError, match="South Africa and South Sudan"):
        asked("wfp", "South")


def test_offline_and_an_unknown_certificate(replay, monkeypatch):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", client.requests.certs.where())
    with pytest.raises(InputError, match=r"certificate of www\.eia\.gov could not be verified"):
        take(Workspace(), asked("eia-gas"), compute)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        for name in ("HTTPS_PROXY", "https_proxy"):
            monkeypatch.setenv(name, f"http://127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(InputError, match=r"Could not reach www\.eia\.gov"):
            take(Workspace(), asked("eia-gas"), compute)


def test_an_unknown_fred_code_and_one_that_is_no_code(replay):
    replay.answer(address_of("fred", "NOPE"), b"\n<html>Not found")
    with pytest.raises(InputError, match="check the code “NOPE”"):
        take(Workspace(), asked("fred", "nope"), compute)
    with pytest.raises(InputError, match="takes a series code"):
        asked("fred", "A&b=1")


def test_one_setting_turns_downloads_off(replay, capsys):
    assert main(["--no-downloads", "get", "pink-sheet"]) == 1
    assert "Downloads are turned off" in capsys.readouterr().err
    assert replay.requests == []


def test_a_scheduled_job_refreshes_a_file_and_its_source_reaches_the_report(
    replay, tmp_path, capsys
):
    replay.country("kenya", AUGUST, DECEMBER, AUGUST)
    get = ["get", "wfp", "Kenya", "--to", str(tmp_path / "k.csv")]
    assert [main(get) for _ in range(3)] == [0, 0, 1]
    assert "4 months added" in capsys.readouterr().out
    assert (tmp_path / "k.csv").read_bytes() == DECEMBER
    assert main(["run", "watchlist", get[-1], "--bulletin", str(tmp_path / "b.html")]) == 0
    assert "Data Exchange (CC BY 3.0 IGO), downloaded on" in (tmp_path / "b.html").read_text(
        "utf-8"
    )


def test_a_scheduled_job_refreshes_a_project(replay, tmp_path, capsys):
    replay.country("kenya", AUGUST, DECEMBER)
    project = str(tmp_path / "p.zip")
    assert main(["get", "wfp", "kenya", "--project", project]) == 0
    assert main(["get", "--project", project]) == 0
    assert main(["run", "watchlist", project, "--fail-on-alert"]) == 4
    assert "in December 2025 than a year before" in capsys.readouterr().out
