"""From a publisher's address to its file, by way of the page or catalogue that points to it."""

import html
import json
import re
from urllib.parse import urljoin, urlsplit

from dashboard.publishers import client
from dashboard.publishers.catalog import PUBLISHERS, SWITCH, Download, is_allowed
from engine.errors import InputError
from engine.progress import Progress

_PINK_SHEET_LINK = re.compile(
    r"""href=["']([^"']*CMO-Historical-Data-Monthly\.xlsx)["']""", re.IGNORECASE
)
_WEB_PAGE = re.compile(
    rb"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|error)", re.IGNORECASE
)


def fetch(download: Download, progress: Progress | None = None) -> bytes:
    if not is_allowed():
        raise InputError(f"Downloads are turned off by {SWITCH}, so download the file by hand.")
    publisher = PUBLISHERS[download.publisher]
    address = publisher.address.format(code=download.code)
    try:
        if download.publisher == "pink-sheet":
            address = _pink_sheet_address(address)
        elif download.publisher == "wfp":
            address = _wfp_address(address)
        content = client.get(address, progress)
    except client.NotFoundError:
        if not download.code:
            raise
        raise InputError(
            f"The publisher has nothing for “{download.code}”. If you typed that, check its "
            "spelling; otherwise the file has moved, so download it by hand."
        ) from None
    if _WEB_PAGE.match(content.removeprefix(b"\xef\xbb\xbf")):
        advice = (
            f"check the code “{download.code}”"
            if download.publisher == "fred"
            else "try again later"
        )
        raise InputError(
            f"{urlsplit(address).hostname} sent a web page and not the data, so {advice}."
        )
    return content


def _pink_sheet_address(page: str) -> str:
    """It is looked up each time, since an old link still answers, with old prices."""
    found = _PINK_SHEET_LINK.search(client.get(page).decode(errors="replace"))
    return _within(found and urljoin(page, html.unescape(found[1])), "worldbank.org")


def _wfp_address(catalogue: str) -> str:
    """It is looked up each time, since the catalogue reuses its ids."""
    reply = client.get(catalogue)
    try:
        resources = json.loads(reply)["result"]["resources"]
        found = next(each["url"] for each in resources if each["name"].endswith(" - Food Prices"))
    except (ValueError, LookupError, TypeError, AttributeError, StopIteration, RecursionError):
        found = None
    return _within(found, "data.humdata.org")


def _within(address: object, domain: str) -> str:
    if not isinstance(address, str) or not re.match(
        rf"https://([\w-]+\.)*{re.escape(domain)}/", address
    ):
        raise InputError(
            f"{domain} does not list the file where it used to, so download it by hand."
        )
    return address
