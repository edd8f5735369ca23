"""One polite HTTPS request, whose every failure is one sentence."""

import ssl
import time
from typing import Any
from urllib.parse import urljoin, urlsplit

import requests
import truststore
from requests.adapters import HTTPAdapter
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from dashboard.version import __version__
from engine.data.limits import MEGABYTE, MOST_BYTES
from engine.errors import InputError
from engine.progress import Progress, report

PAUSES = (1.0, 3.0)
"""Seconds before each further try."""

TIME_LIMITS = (10, 30)
"""Seconds to connect, and between two parts of a reply."""

_LONGEST_PAUSE, _LONGEST_DOWNLOAD = 15, 600
_MOST_REDIRECTS = 5
_THROTTLED = (202, 429)
_CHUNK = 64 * 1024
# FRED is reported to stall on a browser's name and on a bare one of ours, but not on this form.
_HEADERS = {"User-Agent": f"{requests.utils.default_user_agent()} commodity-risk/{__version__}"}


class NotFoundError(InputError):
    """The publisher has no such file."""


class _SystemTrust(HTTPAdapter):
    """Trusts the system's certificates too: an office that inspects TLS puts its own there."""

    def build_connection_pool_key_attributes(self, *args: Any, **kwargs: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*args, **kwargs)
        return host, {**pool, "ssl_context": truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)}


class _PassingError(InputError):
    """A failure that another try may not meet, after at least `pause` seconds."""

    def __init__(self, message: str, pause: float = 0) -> None:
        super().__init__(message)
        self.pause = pause


def get(address: str, progress: Progress | None = None) -> bytes:
    """Proxies and certificates follow the usual environment variables, such as HTTPS_PROXY."""
    for pause in PAUSES:
        try:
            return _get_once(address, progress)
        except _PassingError as error:
            if error.pause > _LONGEST_PAUSE:
                raise
            report(progress, 0, "Trying again")
            time.sleep(max(pause, error.pause))
    return _get_once(address, progress)


def _get_once(address: str, progress: Progress | None) -> bytes:
    host = urlsplit(address).hostname
    try:
        with requests.Session() as session:
            session.mount("https://", _SystemTrust())
            for _ in range(_MOST_REDIRECTS + 1):
                _require_public_https(address, host)
                with session.get(
                    address,
                    headers=_HEADERS,
                    timeout=TIME_LIMITS,
                    stream=True,
                    allow_redirects=False,
                ) as reply:
                    if not reply.is_redirect:
                        return _body(reply, host, progress)
                    address = urljoin(address, reply.headers["Location"])
    except requests.exceptions.SSLError:
        raise InputError(
            f"The certificate of {host} could not be verified, so nothing was taken."
        ) from None
    except (requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError):
        raise _PassingError(f"The reply from {host} was cut off, so try again.") from None
    except requests.RequestException:
        raise _PassingError(
            f"Could not reach {host} in time, so check the connection or the proxy."
        ) from None
    except InputError:
        raise
    except ValueError:  # an address that cannot be parsed
        pass
    raise InputError(f"{host} redirects without end or to no address, so try again later.")


def _require_public_https(address: str, asked: str | None) -> None:
    parts = urlsplit(address)
    name = (parts.hostname or "").rstrip(".")
    is_named = "." in name and name.rpartition(".")[2].isalpha() and not name.endswith(".localhost")
    if parts.scheme != "https" or not is_named:
        raise InputError(
            f"{asked} led to an address that is not a public HTTPS one, so it was not followed."
        )


def _seconds_to_wait(retry_after: str) -> float:
    """The header holds either seconds or a date."""
    try:
        return Retry().parse_retry_after(retry_after)
    except (InvalidHeader, OverflowError, ValueError):
        return 0


def _check_size(size: int, host: str | None) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"The file at {host} is over the limit of {MOST_BYTES // MEGABYTE} MB, so download it "
            "by hand, and upload it compressed with gzip or with its oldest years deleted."
        )


def _body(reply: requests.Response, host: str | None, progress: Progress | None) -> bytes:
    status, pause = reply.status_code, _seconds_to_wait(reply.headers.get("Retry-After", ""))
    if status in _THROTTLED:
        raise _PassingError(f"{host} is limiting requests, so try again in a few minutes.", pause)
    if status == requests.codes.not_found:
        raise NotFoundError(f"{host} has no such file, so download it by hand from their site.")
    if status != requests.codes.ok:
        message = f"{host} answered with error {status}, so try again later."
        raise _PassingError(message, pause) if status >= 500 else InputError(message)
    stated = reply.headers.get("Content-Length", "")
    size = int(stated) if stated.isdecimal() else 0
    _check_size(size, host)
    content, deadline = bytearray(), time.monotonic() + _LONGEST_DOWNLOAD
    for chunk in reply.iter_content(_CHUNK):
        content += chunk
        _check_size(len(content), host)
        if time.monotonic() > deadline:
            raise InputError(f"The download from {host} took too long, so try again later.")
        report(
            progress,
            len(content) / (size or MOST_BYTES),
            f"{len(content) / MEGABYTE:.1f} MB from {host}",
        )
    # With no length and no chunks, a dropped connection looks like the end, but for a broken line.
    is_framed = size or "chunked" in reply.headers.get("Transfer-Encoding", "").lower()
    is_rows = b"\0" not in content[:1024] and content[:1] not in b"<{"
    if not content or (not is_framed and is_rows and not content.endswith(b"\n")):
        raise _PassingError(f"The reply from {host} was cut off, so try again.")
    return bytes(content)
