"""Open the dashboard."""

import argparse
import gc
import json
import socket
import threading
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from dashboard.server.memory import share_heaps
from engine.errors import InputError

_APP = Path(__file__).parents[1] / "app.py"
_EVERY_ADDRESS = ("0.0.0.0", "::", "")
_CHECKOUT_CONFIG = _APP.parents[1] / ".streamlit" / "config.toml"
_WHEEL_CONFIG = _APP.parent / ".streamlit" / "config.toml"


def execute(given: argparse.Namespace) -> int:
    # Streamlit looks in the working folder, which need not be the checkout.
    config = _WHEEL_CONFIG if _WHEEL_CONFIG.exists() else _CHECKOUT_CONFIG
    flags = list(_as_flags(tomllib.loads(config.read_text(encoding="utf-8"))))
    flags += [f"--server.address={given.host}", f"--server.headless={given.no_browser}"]
    # Listening on every address is asked for to be reached under any name.
    flags.append(f"--server.allowedHosts={'*' if given.host in _EVERY_ADDRESS else given.host}")
    _check_address(given.host, given.port)
    if given.port is not None:
        flags.append(f"--server.port={given.port}")

    share_heaps()
    from streamlit import net_util
    from streamlit.web.cli import main as streamlit

    # Streamlit would ask a service on the internet for this computer's address, unasked.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    gc.set_threshold(50_000)  # the default spends a fifth of a large file's time in collections
    threading.Thread(target=_warm, daemon=True).start()
    streamlit(["run", str(_APP), *flags], standalone_mode=False)
    return 0


def _warm() -> None:
    from dashboard.server.warming import warm_pages  # slow, so not in the server's way

    warm_pages()


def _as_flags(table: Mapping[str, Any], prefix: str = "--") -> Iterator[str]:
    for name, value in table.items():
        if isinstance(value, Mapping):
            yield from _as_flags(value, f"{prefix}{name}.")
        elif isinstance(value, list) and prefix == "--server.":  # the theme's lists go as JSON
            yield from (f"{prefix}{name}={item}" for item in value)
        else:
            yield f"{prefix}{name}={value if isinstance(value, str) else json.dumps(value)}"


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
