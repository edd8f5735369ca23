"""Tables of thousands of series, and a cluster to share them out on."""

import gc

import numpy as np
import pandas as pd
import pytest
from distributed import Client

from engine import data, watchlist
from engine.data import limits
from tests.simulated import random_walk


def table_of(markets):
    rows = (f"2024-0{month}-15,M{n},{n + month}\n" for month in (1, 2) for n in range(markets))
    return f"date,market,price\n{''.join(rows)}".encode()


@pytest.mark.slow
def test_more_series_than_sixteen_bits_can_number_keep_their_own_prices():
    series = data.read_all(table_of(66_000)).series
    assert len(series) == 66_000
    assert all(each.series.values[0] == int(each.market[1:]) + 1 for each in series.values())


def test_the_limit_on_series():
    with pytest.raises(data.InputError, match="100,001 series, over the limit of 100,000"):
        data.read_all(table_of(limits.MOST_SERIES + 1))
    assert gc.isenabled()


def test_a_long_list_reports_on_every_stage():
    told = []
    series = dict.fromkeys(map(str, range(1000)), random_walk(6, "MS"))
    series["long"] = random_walk(120, "MS")
    watchlist.run(series, progress=lambda *each: told.append(each), history=False)
    shares, steps = zip(*told, strict=True)
    assert (np.diff(shares) >= 0).all()
    assert shares[-1] == 1
    assert {step.split()[0] for step in steps} == {"Looked", "Forecasting", "Reading", "Checked"}


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_watchlist():
    series = {str(seed): random_walk(200, "MS", seed, sd=0.05) for seed in range(60)}
    # The scheduler always answers health checks, and would take the dashboard's port for them.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": scheduler}
    with Client(n_workers=1, threads_per_worker=2, **local) as client:
        shared_out = watchlist.run(series, executor=client.get_executor())
        done = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)
    assert done > 1
    own = watchlist.run(series)
    pd.testing.assert_frame_equal(shared_out.table, own.table)
    pd.testing.assert_frame_equal(shared_out.statuses, own.statuses)
