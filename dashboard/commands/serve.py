"""Open the dashboard."""

import argparse
import socket
from pathlib import Path

from engine.errors import InputError

_APP = Path(__file__).parents[1] / "app.py"


def execute(given: argparse.Namespace) -> int:
    flags = [f"--server.address={given.host}", f"--server.headless={given.no_browser}"]
    _check_address(given.host, given.port)
    if given.port is not None:
        flags.append(f"--server.port={given.port}")

    from streamlit.web.cli import main as streamlit

    streamlit(["run", str(_APP), *flags], standalone_mode=False)
    return 0


def _check_address(host: str, port: int | None) -> None:
    """Streamlit would answer a bad address with a traceback."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port or 0), family=family).close()
    except (OSError, OverflowError):
        place = host if port is None else f"{host}, port {port}"
        raise InputError(
            f"Cannot listen on {place}: it is in use, or not an address of this computer. "
            "Choose another with --port or --host."
        ) from None
