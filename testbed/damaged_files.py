"""Sound files in every format, and random damage to them."""

import gzip
import io
import random
import re
import struct
import zipfile
from contextlib import suppress

import numpy as np
import pandas as pd
import xlsxwriter

from engine.data import InputError, read_all
from engine.data.repairs.curve import repaired_curve
from engine.data.transforms.returns import log_returns

Rows = list[list[str | float]]
_SECTOR, _END, _FREE = 512, -2, -1
_NUMBERS = (b"0", b"-1", b"16384", b"1048576", b"4294967295", b"1e999", b"99999999999999999999")


def zipped(members: dict[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def xlsx(rows: Rows, note: tuple[int, int] | None = None) -> bytes:
    """`note` is the row and the column, from 0, of one more cell."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": pd.Timestamp("2024-01-01")})
        sheet = book.add_worksheet()
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row)
        if note:
            sheet.write(*note, "note")
    return file.getvalue()


def ods(rows: Rows, note: tuple[int, int] | None = None) -> bytes:
    def cell(value: str | float) -> str:
        if isinstance(value, str):
            text = f"<text:p>{value}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    if note:
        body += (
            f'<table:table-row table:number-rows-repeated="{note[0] - len(rows)}">'
            "<table:table-cell/></table:table-row><table:table-row>"
            f'<table:table-cell table:number-columns-repeated="{note[1]}"/>{cell("note")}'
            "</table:table-row>"
        )
    content = (
        '<office:document-content><office:body><office:spreadsheet><table:table table:name="S">'
        f"{body}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    return zipped(
        {
            "mimetype": b"application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": b"<manifest:manifest/>",
            "content.xml": content.encode(),
        }
    )


def xls(rows: Rows, note: tuple[int, int] | None = None) -> bytes:
    """The least that is an Excel 97 workbook, since no library that we use writes one."""

    def record(kind: int, content: bytes = b"") -> bytes:
        return struct.pack("<HH", kind, len(content)) + content

    def cell(row: int, column: int, value: str | float) -> bytes:
        place = struct.pack("<HHH", row, column, 0)
        if isinstance(value, str):
            return record(0x204, place + struct.pack("<HB", len(value), 0) + value.encode())
        return record(0x203, place + struct.pack("<d", value))

    def start(kind: int) -> bytes:
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def book(sheet_offset: int) -> bytes:
        return (
            start(5) + record(0x85, struct.pack("<IHBB", sheet_offset, 0, 1, 0) + b"S") + record(10)
        )

    cells = [cell(i, j, value) for i, row in enumerate(rows) for j, value in enumerate(row)]
    cells += [cell(*note, "note")] if note else []
    extent = record(0x200, struct.pack("<IIHH2x", 0, len(rows), 0, len(rows[0])))
    return _compound_file(book(len(book(0))) + start(16) + extent + b"".join(cells) + record(10))


def _compound_file(stream: bytes) -> bytes:
    def entry(name: str, kind: int, child: int, start: int, size: int) -> bytes:
        fields = (name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, -1, -1, child, start, size)
        return struct.pack("<64sHBBiii36xiQ", *fields)

    sectors = max(8, -(-len(stream) // _SECTOR))
    chains = [-3, _END, *range(3, sectors + 2), _END]
    header = struct.pack("<8s16xHHHHH10x", bytes.fromhex("d0cf11e0a1b11ae1"), 62, 3, 65534, 9, 6)
    header += struct.pack("<9i", 1, 1, 0, 4096, _END, 0, _END, 0, 0).ljust(468, b"\xff")
    table = struct.pack("<128i", *chains, *[_FREE] * (128 - len(chains)))
    names = entry("Root Entry", 5, 1, _END, 0) + entry("Workbook", 2, -1, 2, sectors * _SECTOR)
    return header + table + names.ljust(_SECTOR, b"\0") + stream.ljust(sectors * _SECTOR, b"\0")


def sound_files() -> dict[str, bytes]:
    walk = np.round(80 * np.exp(np.random.default_rng(0).normal(0, 0.02, 48).cumsum()), 2)
    days = pd.bdate_range("2023-01-02", periods=48)
    plain = pd.DataFrame({"date": days.strftime("%Y-%m-%d"), "price": walk})
    rows: Rows = [list(plain), *plain.to_numpy().tolist()]
    long = plain.assign(date=days[::4].repeat(4).strftime("%m/%d/%Y"), market=list("ABCD") * 12)
    long = long.assign(unit="KG", currency="KES", priceflag=["actual"] * 44 + ["forecast"] * 4)
    bars = plain.assign(open=walk, high=walk + 1, low=walk - 1).rename(columns={"price": "close"})
    curve = long[["date", "price"]].assign(contract=["CLK23", "CLM23", "CLN23", "CLQ23"] * 12)
    months = pd.date_range("2020-01", periods=12, freq="MS").month_name()
    across = pd.DataFrame(walk.reshape(4, 12), pd.Index(range(2020, 2024), name="Year"), months)
    parts = across.assign(Annual=80.5).rename_axis(columns="Month").stack().rename("Value")
    keys = across.T.set_axis([f"EUR,{month}" for month in months]).rename_axis("unit,geo\\time")
    csv = plain.to_csv(index=False).encode()
    return {
        "csv": csv,
        "semicolons": bars.to_csv(index=False, sep=";", decimal=",").encode("utf-16"),
        "long": long.to_csv(index=False).replace("A,", "東京,").encode("cp932"),
        "curve": curve.to_csv(index=False).encode(),
        "months across": across.to_csv().encode(),
        "months and years": parts.to_csv().encode(),
        "keys in a cell": keys.to_csv(sep="\t").encode(),
        "fixed width": plain.to_string(index=False).encode(),
        "html": plain.to_html(index=False).encode(),
        "gzip": gzip.compress(csv, mtime=0),
        "zip": zipped({"prices.csv": csv}),
        "parquet": plain.assign(date=days).to_parquet(),
        "xlsx": xlsx(rows),
        "xls": xls(rows),
        "ods": ods(rows),
    }


def damaged(data: bytes, chance: random.Random) -> bytes:
    """Inside an archive more often than not, since its checksums catch damage from outside."""
    if data.startswith(b"PK") and chance.random() < 0.7:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        (name,) = chance.choices(list(members), [len(one) for one in members.values()])
        return zipped(members | {name: damaged(members[name], chance)})
    for _ in range(chance.randint(1, 3)):
        data = _spoilt(data, chance)
    return data


def _spoilt(data: bytes, chance: random.Random) -> bytes:
    i, j = sorted(chance.randrange(len(data) + 1) for _ in range(2))
    size = min(chance.choice([1, 4, 32, 512]), j - i)
    match chance.randrange(7):
        case 0:
            return data[:j]
        case 1:
            return data[:i] + data[i + size :]
        case 2:
            return data[:i] + chance.randbytes(min(size, 4)) + data[i + min(size, 4) :]
        case 3:
            return (
                data[:i]
                + data[j - size : j]
                + data[i + size : j - size]
                + data[i : i + size]
                + data[j:]
            )
        case 4:
            return data[:j] + data[i:]
        case 5:
            return (
                data[:i]
                + chance.choice([b"\0", b"\xff", b'"', b"\n", b","]) * size
                + data[i + size :]
            )
    return data[:i] + re.sub(rb"\d+", chance.choice(_NUMBERS), data[i:], count=1)


def outcome(data: bytes) -> str:
    """What was read also goes through the repairs, as it would on its way to a model."""
    try:
        file = read_all(data)
    except InputError:
        return "refused"
    for prices in file.series.values():
        with suppress(InputError):
            log_returns(prices.series)
    if file.curve is not None:
        repaired_curve(file.curve.frame)
    return "read"
