"""Who the server answers, asked of one that the test starts on this computer."""

import http.client
import sys

import pytest

from dashboard.cli import main
from testbed.browser import ROOT, serving

LAX = """[server]
enableCORS = false
enableXsrfProtection = false
allowedHosts = ["*"]
corsAllowedOrigins = ["http://other.example"]
"""
HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture(autouse=True)
def no_warming(monkeypatch):
    """Its thread would outlive the test, and fit samples while later tests count their fits."""
    monkeypatch.setattr("dashboard.commands.serve._warm", lambda: None)


def opens_a_session(address, host, origin):
    connection = http.client.HTTPConnection(address.removeprefix("http://"), timeout=30)
    headers = HANDSHAKE | {"Host": host, "Origin": f"http://{origin}"}
    connection.request("GET", "/_stcore/stream", headers=headers)
    status = connection.getresponse().status
    connection.close()
    return status == 101


def test_only_this_computers_names_open_a_session_whatever_the_users_settings(
    tmp_path, monkeypatch
):
    (tmp_path / ".streamlit").mkdir()
    (tmp_path / ".streamlit/config.toml").write_text(LAX)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    # To judge a foreign origin Streamlit looks up this computer's addresses, over the network.
    offline = (
        "from streamlit import net_util as n; n.get_external_ip = n.get_internal_ip = lambda: None"
        "; from dashboard.cli import main; main()"
    )
    with serving([sys.executable, "-c", offline], cwd=tmp_path) as (address, _):
        assert opens_a_session(address, "localhost", "localhost")
        assert not opens_a_session(address, "other.example", "other.example")
        assert not opens_a_session(address, "localhost", "other.example")


@pytest.mark.parametrize(("host", "allowed"), [("0.0.0.0", "*"), ("desk.example", "desk.example")])
def test_a_host_that_is_asked_for_is_allowed(host, allowed, monkeypatch):
    flags = []
    monkeypatch.setattr("dashboard.commands.serve._check_address", lambda host, port: None)
    monkeypatch.setattr("streamlit.web.cli.main", lambda given, **more: flags.extend(given))
    assert main(["--host", host]) == 0
    assert f"--server.allowedHosts={allowed}" in flags


def test_streamlit_does_not_ask_the_internet_for_this_computers_address(monkeypatch):
    from streamlit import net_util
    from streamlit.web import cli, server

    monkeypatch.setattr(net_util, "get_external_ip", lambda: "asked")
    monkeypatch.setattr(cli, "main", lambda *args, **kwargs: None)
    assert main(["--no-browser"]) == 0
    assert server.server_util.net_util.get_external_ip() is None
