import numpy as np
import pandas as pd
import pytest

from engine.data import InputError, read_all, read_prices
from engine.data.calendar.frequency import infer_frequency
from engine.data.reading.series import between
from engine.data.text.units import unit_in
from tests.reference import shared_path

LONG = b"""date,admin1,market,market_id,latitude,commodity,unit,priceflag,currency,price,usdprice
2024-01-15,Coast,Mombasa,191,-4.05,Maize,90 KG,actual,KES,4000,31
2024-02-15,Coast,Mombasa,191,-4.05,Maize,90 KG,aggregate,KES,4100,32
2024-03-15,Coast,Mombasa,191,-4.05,Maize,90 KG,forecast,KES,0,0
2024-01-15,Rift,Nakuru,192,-0.3,Milk,L,actual,KES,60,0.5
2024-02-15,Rift,Nakuru,192,-0.3,Milk,L,actual,KES,62,0.5
"""


def test_a_long_table_tells_what_each_series_is():
    maize, milk = read_all(LONG).series.values()
    assert (maize.unit, maize.commodity, maize.market) == ("KES/90 kg", "Maize", "Mombasa")
    assert maize.labels == {
        "admin1": "Coast",
        "market": "Mombasa",
        "commodity": "Maize",
        "unit": "90 KG",
        "currency": "KES",
    }
    assert (milk.unit, milk.labels["priceflag"]) == ("KES/L", "actual")
    assert read_prices(LONG, "usdprice", {"market": "Nakuru"}).unit == "USD/L"
    last = between(maize, "2024-02-01", None)
    assert (last.unit, last.labels, last.frequency) == (maize.unit, maize.labels, "monthly")


def test_forecasts_are_counted_and_never_prices():
    maize = read_prices(LONG, "price", {"market": "Mombasa"})
    assert maize.series.tolist() == [4000, 4100]
    assert "Left out 1 row flagged as a forecast under priceflag." in maize.notes
    with pytest.raises(InputError, match="forecasts are not prices"):
        read_prices(LONG, "price", {"priceflag": "forecast"})


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("($/mt)", "$/mt"),
        ("WTI Spot Price FOB (Dollars per Barrel)", "Dollars per Barrel"),
        ("Modal Price (Rs./Quintal)", "Rs./Quintal"),
        ("CORN - PRICE RECEIVED, MEASURED IN $ / BU", "$/BU"),
        ("Index (2010=100)", "2010=100"),
        ("À vista R$", "R$"),
        ("Close/Last", ""),
        ("Maize (white)", ""),
        ("EUR/USD", ""),
    ],
)
def test_the_unit_in_a_header(header, unit):
    assert unit_in(header) == unit


def test_the_pink_sheet_has_a_row_of_units():
    series = read_all(shared_path("world_bank_pink_sheet_2026.xlsx", "exports")).series
    assert (series["Urea"].unit, series["Crude oil, Brent"].unit) == ("$/mt", "$/bbl")
    assert all(one.unit for one in series.values())


def test_kenya_is_monthly_however_thin_its_series():
    file = read_all(shared_path("wfp_kenya.csv.gz", "markets"))
    assert file.summary.startswith("239 months, 2,604 series")
    assert {one.frequency for one in file.series.values()} == {"monthly"}
    assert all(one.unit and one.commodity and one.market for one in file.series.values())


def test_skipped_months_are_not_quarters():
    months = np.datetime64("2020-01") + np.cumsum([0, 3, 4, 5, 3, 7, 4])
    assert infer_frequency(pd.DatetimeIndex(months)) == "monthly"


@pytest.mark.parametrize(
    ("commodity", "kind"),
    [
        ("Wage (non-qualified labour)", "wage"),
        ("Main d'œuvre", "wage"),
        ("Exchange rate (unofficial)", "rate"),
        ("Tipo de cambio", "rate"),
        ("Terms of trade (wage/maize)", "ratio"),
        ("CPIAUCSL", "index"),
        ("FAO Food Price Index", "price"),
        ("Rice (ration)", "price"),
    ],
)
def test_a_series_is_known_by_its_commodity(commodity, kind):
    rows = "".join(f'2020-0{month}-15,Eyl,"{commodity}",{month}0\n' for month in range(1, 7))
    assert read_prices(f"date,market,commodity,price\n{rows}".encode()).kind == kind


def test_a_market_has_its_country_its_region_and_its_coordinates():
    header = "Fecha;País;Departamento;Mercado;Latitud;Longitud;Producto;Moneda;Precio\n"
    places = ("Perú;Lima;Callao;-12,05;-77,12", "Perú;;Promedio;0;0")
    rows = (f"2020-0{m}-15;{place};Arroz;PEN;{m},5\n" for m in range(1, 7) for place in places)
    callao, average = read_all((header + "".join(rows)).encode()).series.values()
    assert (callao.country, callao.region, callao.currency) == ("Perú", "Lima", "PEN")
    assert callao.coordinates == (-77.12, -12.05)
    assert (average.region, average.coordinates) == ("", None)


def test_a_climate_index_is_known_without_the_dashboard():
    oni = read_prices(shared_path("oni.csv"))
    assert (oni.kind, oni.findings) == ("climate", ())
