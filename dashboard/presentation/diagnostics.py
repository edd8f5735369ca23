"""Charts of residuals that more than one page draws."""

import pandas as pd

from dashboard.presentation import charts
from dashboard.presentation.figure import Figure


def autocorrelation_figure(correlations: pd.Series, band: float, lag_title: str) -> Figure:
    """Bars by lag, over the band of ±`band` that white noise stays within."""
    figure = charts.figure("Autocorrelation", lag_title, height=320)
    ends = [correlations.index[0] - 0.5, correlations.index[-1] + 0.5]
    figure.add_traces(charts.band(ends, [-band] * 2, [band] * 2, "95% band", charts.GREY))
    figure.add_trace(charts.bars(correlations.index, correlations, "Autocorrelation"))
    figure.update_layout(bargap=0.5, yaxis_hoverformat=".3f")
    return figure
