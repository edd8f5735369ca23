"""How to read and prepare a file. The names in READING and EXPIRY are the reader's overrides."""

from dashboard.presentation.options import Choice, Day, Filters, Flag, Number, Option, Texts
from engine.data import Overrides


def _automatic_or(*values: str) -> dict[str | None, str]:
    return {None: "Automatic"} | {value: value.capitalize() for value in values}


PREPARATION: tuple[Option, ...] = (
    Day("start", "From", "The first date that every page uses."),
    Day("end", "To", "The last date that every page uses.", ends=True),
    Choice(
        "reduce_to",
        "Frequency",
        "Reduce the prices to one for each longer period.",
        choices={None: "As in the file"}
        | {name: name.capitalize() for name in ("weekly", "monthly", "quarterly", "annual")},
    ),
    Choice(
        "reduce_by",
        "Price of each period",
        "Averages move less than last prices, so they understate the risk of a single date.",
        "last",
        choices={"last": "Last", "mean": "Average"},
    ),
    Flag(
        "repair",
        "Repair faults",
        "Such as a change of unit, a frozen feed or a bad quote. Each repair is told, and the file "
        "is never altered.",
        True,
    ),
    Flag(
        "without_rolls",
        "Take out futures rolls",
        "For a front-month price that jumps each time it moves to the next contract.",
        False,
    ),
    Option(
        "unit",
        "Unit of the price",
        "Its money and what that buys, such as $/bbl or cents/bu. It names prices and sums of "
        "money. Sums in cents or pence are shown in dollars or pounds.",
    ),
    Filters(
        "series_units",
        "Unit of each series",
        "The same for single series of a file: wti=$/bbl; corn=cents/bu.",
        {},
    ),
    Choice(
        "use_as",
        "Use as",
        "A price index or a climate index is offered beside a price, and is not analysed itself.",
        choices={
            None: "Automatic",
            "price": "Prices",
            "deflator": "Price index, to deflate by",
            "climate": "Climate index",
        },
    ),
)

READING: tuple[Option, ...] = (
    Option("member", "File in the zip", "The file of a zip archive that holds the prices."),
    Option("sheet", "Sheet", "The sheet of a workbook that holds the prices."),
    Number.of(
        Overrides,
        "header_row",
        "Header row",
        "The row with the columns' names, counted from 1. Use 0 if there is none.",
        slider=False,
    ),
    Option("date_column", "Date column", "Its header, or its letter as in “Column C”."),
    Choice(
        "date_order",
        "Date order",
        "Whether 01/02/03 starts with the day, the month or the year.",
        choices=_automatic_or("day first", "month first", "year first"),
    ),
    Choice(
        "decimal",
        "Decimal mark",
        "1,234.5 has a decimal point, and 1.234,5 a decimal comma.",
        choices=_automatic_or("point", "comma"),
    ),
    Texts("columns", "Columns", "The columns to read as prices, by their headers.", ()),
    Filters("where", "Filters", "Keep the rows that match: market=Nairobi; commodity=Maize.", {}),
    Choice(
        "values",
        "The values are",
        "Returns are made into an index that starts at 100.",
        "prices",
        choices={
            "prices": "Prices",
            "returns": "Log returns, as decimals",
            "percent returns": "Log returns, in percent",
            "simple returns": "Simple returns, as decimals",
            "simple percent returns": "Simple returns, in percent",
            "yearly inflation rates": "Inflation, in percent a year",
        },
    ),
    Choice(
        "conflicts",
        "Different prices for one date",
        "What to keep where a date comes twice with different prices.",
        choices={
            None: "Ask",
            "first": "Keep the first",
            "last": "Keep the last",
            "mean": "Take their mean",
            "drop": "Drop the date",
        },
    ),
    Texts(
        "exclude",
        "Excluded dates",
        "Dates or spans to leave out, of all series or of one: 2020-04-20; "
        "dap: 1960-01-01..1966-12-01.",
        (),
    ),
    Choice(
        "separator",
        "Separator",
        "What stands between the cells of a text file.",
        choices=_automatic_or("comma", "semicolon", "tab", "bar", "space"),
    ),
    Option("encoding", "Encoding", "Set it if accents look wrong: utf-8, cp1252, cp1250, gb18030."),
    Option(
        "time_zone",
        "Time zone",
        "The market's zone, such as Asia/Tokyo, for times that are in UTC or name a zone.",
    ),
    Day(
        "dated_from",
        "Date of the first row",
        "For a file without dates, whose rows are trading days.",
    ),
)

EXPIRY: tuple[Option, ...] = (
    Number.of(
        Overrides,
        "expiry_months_before",
        "Months before delivery",
        "For a curve without expiry dates: 0 if a contract expires in its delivery month, 1 if in "
        "the month before.",
        slider=False,
    ),
    Number.of(
        Overrides,
        "expiry_day",
        "Day of that month",
        "The day that expiry is counted from. 31 is the month's last day.",
        slider=False,
    ),
    Number.of(
        Overrides,
        "expiry_days_before",
        "Business days earlier",
        "WTI expires 3 business days before day 25 of the month before delivery.",
        slider=False,
    ),
    Option(
        "contract_months",
        "Listed months",
        "The letters of the delivery months, from FGHJKMNQUVXZ: HKNUZ for corn.",
    ),
)

OPTIONS = (*READING, *EXPIRY, *PREPARATION)
