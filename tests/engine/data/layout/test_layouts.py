"""One small file for each kind of layout. The numbers are made up; the layouts are real."""

import datetime

import pytest

from engine import data
from tests.price_files import assert_same, by_date, noted, text, walk, workbook

DAYS = {"2024-01-12": 61.5, "2024-01-15": 62.25, "2024-01-16": 60.75}
MONTHS = {"2023-11-01": 61.5, "2023-12-01": 62.25, "2024-01-01": 60.75}

DAILY = {
    "no header": "2024-01-12,61.5\n2024-01-15,62.25\n2024-01-16,60.75",
    "date last, newest first": "p,d\n60.75,2024-01-16\n62.25,2024-01-15\n61.5,2024-01-12",
    "row numbers": ",date,wti\n0,2024-01-12,61.5\n1,2024-01-15,62.25\n2,2024-01-16,60.75",
    "R without a corner": '"wti"\n"2024-01-12",61.5\n"2024-01-15",62.25\n"2024-01-16",60.75',
    "R row names": '"date" "x"\n"1" 2024-01-12 61.5\n"2" 2024-01-15 62.25\n"3" 2024-01-16 60.75',
    "dated title": "2024-02-01\nDate,P\n2024-01-12,61.5\n2024-01-15,62.25\n2024-01-16,60.75",
    "dated title with a number": (
        "01/02/2024,3\nDate,P\n2024-01-12,61.5\n2024-01-15,62.25\n2024-01-16,60.75"
    ),
    "terminal header block": """Security,CL1 Comdty
Start Date,01/12/2024 00:00
End Date,01/16/2024 00:00
Period,D
Currency,USD
,
Date,PX_LAST,PX_VOLUME
01/16/2024,60.75,#N/A N/A
01/15/2024,62.25,1200
01/12/2024,61.5,1300""",
    "central bank with flags": """;BBEX3.D.XAU.USD.EA.AC.C05;BBEX3.D.XAU.USD.EA.AC.C05_FLAGS
;Goldpreis in London / 1 Feinunze = ... USD;
Einheit;USD;
Dimension;Eins;
Stand vom;17.01.2024 10:12:01 Uhr;
2024-01-12;61,5;
2024-01-13;.;Kein Wert vorhanden
2024-01-14;.;Kein Wert vorhanden
2024-01-15;62,25;
2024-01-16;60,75;
;Bemerkung: 1 Feinunze = 31,1 g;""",
    "statistical data exchange": """KEY,FREQ,TIME_PERIOD,OBS_VALUE,OBS_STATUS,DECIMALS,UNIT_MULT
EXR.D.X,D,2024-01-12,61.5,A,4,0
EXR.D.X,D,2024-01-15,62.25,P,4,0
EXR.D.X,D,2024-01-16,60.75,A,4,0""",
    "two ways to write the date": """"DATE","TIME PERIOD","Oil (FM.B.U2)"
"2024-01-12","12 Jan 2024","61.5"
"2024-01-15","15 Jan 2024","62.25"
"2024-01-16","16 Jan 2024","60.75"
""",
    "year, month and day": "Year,Month,Day,P\n2024,1,12,61.5\n2024,1,15,62.25\n2024,1,16,60.75",
    "day, month name and year": (
        "Día;Mes;Año;Precio\n12;enero;2024;61,5\n15;enero;2024;62,25\n16;enero;2024;60,75"
    ),
    "broker's digits": """<TICKER>;<PER>;<DATE>;<TIME>;<OPEN>;<HIGH>;<LOW>;<CLOSE>;<VOL>
BZ;D;20240112;000000;61;63;60;61.5;10
BZ;D;20240115;000000;61;63;60;62.25;10
BZ;D;20240116;000000;61;63;60;60.75;10""",
    "lowest, highest and modal price": """Sl no.,Market Name,Min Price (Rs),Max Price (Rs),\
Modal Price (Rs),Price Date
1,Agra,60,63,61.5,12 Jan 2024
2,Agra,60,64,62.25,15 Jan 2024
3,Agra,59,63,60.75,16 Jan 2024""",
    "price with its change": """Fecha;Precio;Var. %;Volumen
12/01/2024;61,5 €;0,5%;1.200
15/01/2024;62,25 €;1,2%;1.300
16/01/2024;60,75 €;-2,4%;900""",
    "markdown": """| Date | Price |
|---|---:|
| 2024-01-12 | $61.50 |
| 2024-01-15 | $62.25 |
| 2024-01-16 | $60.75 |""",
    "spaces in names": "Date Brent spot price\n2024-01-12 61.5\n2024-01-15 62.25\n2024-01-16 60.75",
    "spaces in dates": "Date Price\nJan 12, 2024 61.5\nJan 15, 2024 62.25\nJan 16, 2024 60.75",
    "spaces and times": (
        "Date Price\n2024-01-12 00:00 61.5\n2024-01-15 00:00 62.25\n2024-01-16 00:00 60.75"
    ),
    "spaces and decimal commas": "Datum Kurs\n12.01.2024 61,5\n15.01.2024 62,25\n16.01.2024 60,75",
    "decimal commas without quotes": (
        "date,price\n2024-01-12,61,5\n2024-01-15,62,25\n2024-01-16,60,75"
    ),
    "rows in one quoted cell": (
        '"Date,""P"""\n"2024-01-12,""61.5"""\n"2024-01-15,""62.25"""\n"2024-01-16,""60.75"""'
    ),
    "commas saved with semicolons": (
        "Date,P;;\n2024-01-12,61.5;;\n2024-01-15,62.25;;\n2024-01-16,60.75;;"
    ),
    "semicolons saved with commas": (
        "Datum;Kurs,\n12.01.2024;61,5\n13.01.2024;,\n15.01.2024;62,25\n16.01.2024;60,75"
    ),
    "protected cells": 'Date,P\n="2024-01-12",="61.5"\n="2024-01-15",62.25\n="2024-01-16",60.75',
    "header on two lines": (
        'Date,"Price\n(USD, spot)"\n2024-01-12,61.5\n2024-01-15,62.25\n2024-01-16,60.75'
    ),
    "stray quotes": (
        '"Prices\nDate,Item,P\n2024-01-12,5" pipe,61.5\n2024-01-15,5" pipe,62.25\n'
        '2024-01-16,5" pipe,60.75'
    ),
    "header repeated on each page": (
        "Date,P\n2024-01-12,61.5\nPage 2\nDate,P\n2024-01-15,62.25\n2024-01-16,60.75"
    ),
    "remark on one row": (
        "Date,P,Comment\n2024-01-12,61.5,\n2024-01-15,62.25,strike\n2024-01-16,60.75,"
    ),
    "rolling contract": (
        "Date,Symbol,Settle\n2024-01-12,CLG24,61.5\n2024-01-15,CLG24,62.25\n2024-01-16,CLH24,60.75"
    ),
    "one column across": "Item,2024-01-12,2024-01-15,2024-01-16\nWheat,61.5,62.25,60.75",
    "web page": """<html><body><table><tr><td>Menu</td></tr></table><table>
<tr><th colspan=2>Preços</th></tr><tr><th>Data</th><th>À&nbsp;vista</th>
<tr><td>12/01/2024<td>61,5<tr><td>15/01/2024<td>62,25<tr><td>16/01/2024<td><b>60,75</b>
</table></body></html>""",
    "Excel's XML": """<?xml version="1.0"?><Workbook><Worksheet ss:Name="Oil"><Table>
<Row><Cell><Data ss:Type="DateTime">2024-01-12T00:00:00.000</Data></Cell>
<Cell ss:Index="3"><Data ss:Type="Number">61.5</Data></Cell></Row>
<Row><Cell><Data>2024-01-15T00:00:00.000</Data></Cell><Cell/><Cell><Data>62.25</Data></Cell></Row>
<Row><Cell><Data>2024-01-16T00:00:00.000</Data></Cell><Cell/><Cell><Data>60.75</Data></Cell></Row>
</Table></Worksheet></Workbook>""",
}

MONTHLY = {
    "year and month": "year,month,p\n2023,11,61.5\n2023,12,62.25\n2024,1,60.75",
    "year written once": "Jahr;Monat;Preis\n2023;November;61,5\n;Dezember;62,25\n2024;Januar;60,75",
    "year on its own row": "Mois;Prix\n2023;\nnov.;61,5\ndéc.;62,25\n2024;\njanv.;60,75",
    "year on the first month": "Month,P\n2023 Nov,61.5\nDec,62.25\n2024 Jan,60.75",
    "periods with a yearly mean": """series_id\tyear\tperiod\tvalue\tfootnote_codes
APU01\t2023\tM11\t61.5\t
APU01\t2023\tM12\t62.25\t
APU01\t2023\tM13\t59\t
APU01\t2024\tM01\t60.75\tP""",
    "codes beside names": """Domain Code,Area Code (M49),Area,Item Code (CPC),Item,Year Code,Year,\
Months Code,Months,Unit,Value,Flag
PP,404,Kenya,0112,Maize,2023,2023,7011,November,LCU,61.5,A
PP,404,Kenya,0112,Maize,2023,2023,7012,December,LCU,62.25,A
PP,404,Kenya,0112,Maize,2023,2023,7021,Annual value,LCU,59,A
PP,404,Kenya,0112,Maize,2024,2024,7001,January,LCU,60.75,E""",
    "years and quarters above months": """"Title","Bread, 800g"
"CDID","CZOH"
"Unit","Pence"
"Release date","14-02-2024"
"Important notes",
"2023","59"
"2023 Q4","60"
"2023 NOV","61.5"
"2023 DEC","62.25"
"2024 JAN","60.75"
""",
    "periods across with flags": (
        "freq,unit,geo\\TIME_PERIOD\t2023-10 \t2023-11 \t2023-12 \t2024-01 \n"
        "M,EUR,FR\t: \t61.5 \t62.25 e\t60.75 p"
    ),
    "months across under years": ",2023,,2024\n,Nov,Dec,Jan\nWheat,61.5,62.25,60.75",
    "months across with a mean": """Year,Jan,Feb,Oct,Nov,Dec,Annual,HALF1
2023,,,,61.5,62.25,59,58
2024,60.75,,,,,,""",
    "numbered months across": """rok;1;2;3;4;5;6;7;8;9;10;11;12
2023;;;;;;;;;;;61,5;62,25
2024;60,75""",
    "Roman months across": "Rok;I;II;III;X;XI;XII\n2023;;;;;61,5;62,25\n2024;60,75",
    "years across, months down": "Mes;2023;2024\nEnero;;60,75\nNoviembre;61,5\nDiciembre;62,25",
    "fixed width with gaps": """Year    Jan    Feb    Nov    Dec
2021
2023                61.50  62.25
2024  60.75""",
    "several rows of descriptions": """G1 COMMODITY PRICES
Title,Rural prices
Description,Index of rural prices
Frequency,Monthly
Units,"Index, 2022/23=100"

Publication date,01-Feb-2024
Series ID,GRCPRCAD
Nov-2023,61.5
Dec-2023,62.25
Jan-2024,60.75""",
    "month and year apart by spaces": "Month Price\nNov 2023 61.5\nDec 2023 62.25\nJan 2024 60.75",
    "seasons": " SEAS  YR  ANOM\n  OND 2023  61.50\n  NDJ 2023  62.25\n  DJF 2024  60.75",
    "year on January, newest first": (
        "Month,P\nJan 2024,60.75\nDec,62.25\nNov,61.5\nOct,\nJan 2023,"
    ),
    "crop years": """Marketing year,Sep,Oct,Nov,Dec,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug
2022/23,,,,,,,,,,,,-999
2023/24,,,61.5,62.25,60.75""",
    "the measure's name beside each period": (
        '"vara","Pris 2023M11","Pris 2023M12","Pris 2024M01"\n"Vete",61.5,62.25,60.75'
    ),
    "coded missing values": "date,p\n2023-10,-999\n2023-11,61.5\n2023-12,62.25\n2024-01,60.75",
}


@pytest.mark.parametrize("kind", DAILY)
def test_daily_layouts(kind):
    prices = data.read_prices(text(DAILY[kind]))
    assert (by_date(prices), prices.frequency) == (DAYS, "daily")


@pytest.mark.parametrize("kind", MONTHLY)
def test_monthly_layouts(kind):
    prices = data.read_prices(text(MONTHLY[kind]))
    assert (by_date(prices), prices.frequency) == (MONTHS, "monthly")


def values(file):
    return {name: list(one.series) for name, one in file.series.items()}


def test_any_header_row_names_a_column():
    file = text(
        "Commodity,PALUM,PBANSOP",
        "Commodity.Description,Aluminum,Bananas",
        "Data Type,USD,USD",
        "Frequency,Monthly,Monthly",
        "1990M1,1528,560.5",
        "1990M2,1454,640.25",
    )
    for name in ("PBANSOP", "Bananas", " bananas "):
        assert list(data.read_prices(file, name).series) == [560.5, 640.25]


def test_groups_above_repeated_names():
    file = text(
        ",Wheat,,Maize,", "Date,Retail,Farm,Retail,Farm", "2024-01,1,2,3,4", "2024-02,5,6,7,8"
    )
    assert values(data.read_all(file)) == {
        "Wheat, Retail": [1, 5],
        "Wheat, Farm": [2, 6],
        "Maize, Retail": [3, 7],
        "Maize, Farm": [4, 8],
    }


def test_each_series_keeps_the_dates_beside_it():
    file = text(
        "CL1 Comdty,,,CO1 Comdty,",
        "Date,PX_LAST,,Date,PX_LAST",
        "2024-01-12,72.5,,2024-01-12,78.25",
        "2024-01-16,72.25,,2024-01-15,78.5",
        ",,,2024-01-16,78.75",
    )
    assert by_date(data.read_prices(file, "CL1 Comdty")) == {
        "2024-01-12": 72.5,
        "2024-01-16": 72.25,
    }
    assert by_date(data.read_prices(file, "CO1 Comdty"))["2024-01-15"] == 78.5


def test_countries_down_and_years_across():
    file = text(
        '"Data Source","Indicators",',
        '"Last Updated Date","2024-06-28",',
        '"Country Name","Country Code","Indicator Name","2020","2021","2022",',
        '"Kenya","KEN","Food prices","101.5","","110.25",',
        '"Mali","MLI","Food prices","99","104","112",',
    )
    kenya = {"2020-01-01": 101.5, "2022-01-01": 110.25}
    assert by_date(data.read_prices(file, where={"Country Name": "Kenya"})) == kenya
    assert by_date(data.read_prices(file, "Kenya")) == kenya
    assert list(data.read_all(file).series) == ["Kenya", "Mali"]


def test_years_across_with_a_letter():
    file = text("Area Code,Area,Y2020,Y2021,Y2022", "114,Kenya,1.5,2.5,3.5", "133,Mali,4,5,6")
    assert values(data.read_all(file)) == {"Kenya": [1.5, 2.5, 3.5], "Mali": [4, 5, 6]}


def test_headings_tell_repeated_rows_apart():
    file = text("Item,Jan-24,Feb-24", "Wheat,,", "Lima,1,2", "Cusco,3,4", "Rice,,", "Lima,5,6")
    assert values(data.read_all(file)) == {
        "Rice, Lima": [5, 6],
        "Wheat, Cusco": [3, 4],
        "Wheat, Lima": [1, 2],
    }


def test_stacked_tables_under_titles():
    block = "{}\nDate,Price\n2024-01-15,{}\n2024-01-16,{}\n"
    file = text(block.format("Wheat", 1, 2), block.format("Maize", 3, 4))
    assert values(data.read_all(file)) == {"Maize": [3, 4], "Wheat": [1, 2]}


def test_a_second_table_is_not_joined_to_the_first():
    file = text("Date,A,B", "2024-01-15,1,2", "2024-01-16,1,2", "Date,B,A", "2024-01-17,2,1")
    first = data.read_prices(file, "A")
    assert list(first.series) == [1, 1]
    assert noted(first, "Another table starts in row 4")
    assert by_date(data.read_prices(file, "A", header_row=4)) == {"2024-01-17": 1}


def test_a_gap_in_fixed_width_text_keeps_its_column():
    file = text(
        "Date         Crude oil   Gas oil",
        "2024-01-12       61.50     90.10",
        "2024-01-15                 91.20",
        "2024-01-16       60.75     92.30",
    )
    assert values(data.read_all(file)) == {
        "Crude oil": [61.5, 60.75],
        "Gas oil": [90.1, 91.2, 92.3],
    }


def test_names_that_sound_like_bars_are_separate_series():
    names = ["High protein wheat", "Low sulphur fuel", "Open market rice", "LNG", "Rice, 5%"]
    file = text(f"date;{';'.join(names)}", "2024-01;9;5;7;1;2", "2024-02;9;6;7;1;2")
    assert list(data.read_all(file).series) == names


def test_rows_wider_than_the_header_are_refused():
    file = text("date,a,b", "2024-01-15,61,5,70", "2024-01-16,62,25,71,5")
    with pytest.raises(data.InputError, match="Row 2 has more fields"):
        data.read_all(file)


def test_a_row_cut_off_by_a_broken_download_is_left_out():
    prices = data.read_prices(
        b"date,a,b\n2024-01-12,61.5,1\n2024-01-15,62.25,1\n2024-01-16,60.75,1\n2024-01-17,6", "a"
    )
    assert by_date(prices) == DAYS
    assert noted(prices, "middle of row 5")


def test_totals_are_left_out_with_a_note():
    prices = data.read_prices(text(DAILY["no header"], "Average,61.5"))
    assert by_date(prices) == DAYS
    assert noted(prices, "row 4, “Average”")


def test_the_sheet_with_the_data_is_found():
    series = walk()
    file = workbook(
        Notes=[["Released", datetime.date(2024, 1, 5), 3]],
        Oil=[[], [None, "Date", "Brent"], *([None, *row] for row in series.items())],
        Gas=[["Date", "Henry Hub"], *(series / 10).items()],
    )
    whole = data.read_all(file)
    assert whole.summary == "Sheet Oil, 60 days, 1 series, decimal point"
    assert noted(whole, "To read Gas instead")
    assert_same(whole.series["Brent"].series, series)
    assert_same(data.read_prices(file, "Henry Hub").series, series / 10)
    assert_same(data.read_prices(file, sheet="gas").series, series / 10)


@pytest.mark.parametrize(
    "rows",
    [
        [["Date,P"], ["2024-01-12,61.5"], ["2024-01-15,62.25"], ["2024-01-16,60.75"]],
        [["Datum;P"], ["12.01.2024;61", 5], ["15.01.2024;62", 25], ["16.01.2024;60", 75]],
    ],
)
def test_a_csv_file_opened_in_the_wrong_locale_and_saved_as_a_workbook(rows):
    assert by_date(data.read_prices(workbook(Sheet=rows))) == DAYS


def test_overrides_of_the_layout():
    file = text(
        "a,b,c", "ordered,shipped,price", "2024-01-02,2024-02-15,5", "2024-01-03,2024-02-16,6"
    )
    assert by_date(data.read_prices(file)) == {"2024-01-02": 5, "2024-01-03": 6}
    for name in ("shipped", "Column B"):
        assert by_date(data.read_prices(file, date_column=name)) == {
            "2024-02-15": 5,
            "2024-02-16": 6,
        }
    assert list(data.read_all(file, header_row=2).series) == ["price"]
    assert list(data.read_all(file, header_row=1).series) == ["c"]
    assert list(data.read_all(file, header_row=0).series) == ["Column C"]


@pytest.mark.parametrize(
    "lines",
    [
        ["Rok;Kwartał;Cena", "2023;III;1", "2023;IV;2", "2024;I;3"],
        ["Rok;I;II;III;IV", "2023;;;1;2", "2024;3"],
        ["Year,Q1,Q2,Q3,Q4", "2023,,,1,2", "2024,3"],
    ],
)
def test_quarters(lines):
    assert by_date(data.read_prices(text(*lines))) == {
        "2023-07-01": 1,
        "2023-10-01": 2,
        "2024-01-01": 3,
    }


def test_days_down_and_months_across():
    file = text("Year,Day,Jan,Feb,Mar", "2023,1,1,3,4", "2023,30,2,,5")
    dates = ["2023-01-01", "2023-01-30", "2023-02-01", "2023-03-01", "2023-03-30"]
    assert by_date(data.read_prices(file)) == dict(zip(dates, range(1, 6), strict=True))


def test_markets_visited_in_turn_are_told_apart_and_weekdays_are_not():
    series = walk(40)
    rows = [f"{date:%F},{date:%A},{price}" for date, price in series.items()]
    assert_same(data.read_prices(text("tarehe,siku,bei", *rows)).series, series)
    rows = [f"{d:%F},{'AB'[i % 2]},{p * (1 + i % 2)}" for i, (d, p) in enumerate(series.items())]
    assert list(data.read_all(text("tarehe,soko,bei", *rows)).series) == ["A", "B"]
