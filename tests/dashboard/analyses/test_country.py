"""What the Watchlist says and draws of a country, on real files."""

from dataclasses import replace
from functools import cache

import pytest

from dashboard.analyses.watchlist.country import index, places, story
from dashboard.presentation.language import ENGLISH
from engine import country, data
from testbed.countries import simulated_country
from tests.reference import shared_path


@cache
def summed(file):
    return country.run(data.read_all(shared_path(f"{file}.csv.gz", "markets")).series)


def names_on(chart):
    return [text for trace in chart.figure.data for text in trace.get("text", ())]


def test_zimbabwes_one_camp_is_named_and_not_its_region():
    told = story.headline(ENGLISH, summed("countries/wfp_zwe"))
    assert "gather in Tongogara" in told
    assert "Manicaland" not in told


@pytest.mark.parametrize(
    ("file", "parts"),
    [
        ("countries/wfp_nga", ["16 markets in Borno and Yobe.", "12 of the file's 14 regions"]),
        ("wfp_kenya", ["13 markets in North Eastern, Nyanza and Rift Valley.", "(Kakuma)"]),
    ],
)
def test_the_first_line_says_how_little_of_the_country_is_covered(file, parts):
    first, *_ = story.highlights(ENGLISH, summed(file))
    assert all(part in first for part in parts)


def test_a_whole_country_gets_one_short_line_and_few_markets_are_named():
    whole = country.run(simulated_country(1)[0])
    assert next(story.highlights(ENGLISH, whole)).endswith("from 18 markets in 6 regions.")
    few = {n: replace(p, region="") for n, p in simulated_country(1, 72, 1, 2)[0].items()}
    told = next(story.highlights(ENGLISH, country.run(few)))
    assert told.endswith("from 2 markets (Market 0.0 and Market 0.1).")


def test_a_five_year_figure_through_other_items_is_called_rough():
    assert "That is rough" in " ".join(story.highlights(ENGLISH, summed("countries/wfp_nga")))


def test_the_map_spans_all_the_files_markets_and_names_places():
    chart = places.chart(ENGLISH, summed("countries/wfp_nga"), is_imaginary=False)
    (west, east), (south, north) = (chart.figure.layout[a]["range"] for a in ("xaxis", "yaxis"))
    assert (west < 3.4 < east, south < 6.5 < north) == (True, True)  # Lagos, which has stopped
    assert {"Jakusko", "Borno", "Lagos"} <= set(names_on(chart))


def test_a_log_axis_says_so_and_has_whole_numbers():
    axis = index.chart(ENGLISH, summed("countries/wfp_zwe")).figure.layout["yaxis"]
    assert (axis["type"], axis["minorloglabels"]) == ("log", "complete")
    assert axis["title"]["text"].endswith("on a log scale")
