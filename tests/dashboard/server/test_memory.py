"""A session that stays open must not hold on to series that its work has let go."""

import gc
import weakref

from streamlit.testing.v1 import AppTest

from dashboard.screen import session
from sample_data.catalog import COUNTRY


def data_page():
    from dashboard.screen.uploads import read_arrivals
    from dashboard.views import data

    read_arrivals()
    data.show()


def test_an_open_page_holds_no_series_and_reads_work_that_was_put_away_again():
    page = AppTest.from_function(data_page, default_timeout=120).run()
    work = session._desks.of(page.session_state["browser-key"])[0].workspace
    work.add("a.csv", COUNTRY.path.read_bytes())
    series = [weakref.ref(each) for each in work.datasets().values() if not each.is_sample]
    assert not page.run().exception
    work.put_away()
    gc.collect()
    assert not any(each() for each in series)
    assert not page.run().exception
    assert len(work.files["a.csv"].datasets) == len(series)
