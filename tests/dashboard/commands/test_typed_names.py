"""Any name can be typed, and a basket is made in each market's own currency."""

import pytest

from dashboard.cli import main
from dashboard.series.recipes import typed_recipe
from dashboard.workspace.state import Workspace

FOODS = {"Oil; refined": 30, "Maize / white": 10, "Salt": 5}


def prices(currencies):
    rows = (
        f"2023-{month:02d}-15,{market},{food},KG,{currency},{price + month % 3}\n"
        for market, currency, months in currencies
        for food, price in FOODS.items()
        for month in months
    )
    return f"date,market,commodity,unit,currency,price\n{''.join(rows)}".encode()


YEAR = range(1, 13)
PLAIN = prices([("Ash", "KES", YEAR), ("Box", "KES", YEAR)])


def made(kind, text, content=PLAIN):
    (workspace := Workspace()).add("prices.csv", content)
    return workspace.add_recipe(typed_recipe(kind, text)).datasets


@pytest.mark.parametrize(
    ("kind", "text", "last"),
    [
        ("basket", "B: Oil; refined=2; Maize / white=1", 70),
        ("basket", 'B: "Oil; refined"=2; Salt=1', 65),
        ("ratio", "R: Maize / white / Salt", 2),
        ("ratio", 'R: Oil; refined / "Maize / white"', 3),
        ("median", "M: Oil; refined", 30),
    ],
)
def test_a_recipe_takes_any_name(kind, text, last):
    assert made(kind, text)[0].prices.iloc[-1] == last


def test_a_market_with_another_currency_gets_its_basket_in_that():
    markets = [
        ("Ash", "SOS", YEAR),
        ("Box", "SOS", YEAR),
        ("Fir", "SOS", [1, 2]),
        ("Fir", "SLS", YEAR),
    ]
    baskets = made("basket", "B: Salt=1; Maize / white=2", prices(markets))
    assert [(each.market, each.unit, each.has_stopped) for each in baskets] == [
        ("Ash", "SOS", False),
        ("Box", "SOS", False),
        ("Fir", "SLS", False),
    ]


@pytest.mark.parametrize(
    ("flags", "code", "printed"),
    [
        (["--where", "commodity=Oil; refined; market=Ash"], 0, "Oil; refined"),
        (["--labels", 'commodity="Oil; refined"'], 0, "2 current series"),
        (["--group-by", "Commodity"], 0, "By Commodity"),
        (["--group-by", "Colour"], 1, "No series has the label Colour"),
    ],
)
def test_filters_and_groups(tmp_path, capsys, flags, code, printed):
    (path := tmp_path / "prices.csv").write_bytes(PLAIN)
    assert bool(main(["run", "watchlist", str(path), *flags])) == code
    assert printed in "".join(capsys.readouterr())
