"""The price outlook of a whole file."""

from dataclasses import dataclass, field

import pandas as pd

from engine.price_outlook.doubts import failure_cautions, strains_of
from engine.price_outlook.file import File
from engine.price_outlook.record import backtest, with_basis
from engine.price_outlook.result import Result
from engine.price_outlook.settings import Settings
from engine.price_outlook.usual_year import usual_year

# Whether a range has failed does not depend on the horizons that are shown.
_CHECKED_HORIZONS = (1, 3, 6, 12)


@dataclass(frozen=True)
class Panel:
    """A Result's `forecasts` and `alerts` for many series, each with `series` and `date` columns.

    `problems` gives the reason for each series that is left out of them. `reasons` holds those,
    and one for every other series whose last price has no reading.
    """

    forecasts: pd.DataFrame
    alerts: pd.DataFrame
    problems: dict[str, str]
    series_cautions: dict[str, tuple[str, ...]]
    settings: Settings
    notes: tuple[str, ...]
    _file: File = field(repr=False)
    cautions: tuple[str, ...] = ()

    @property
    def reasons(self) -> dict[str, str]:
        return self._file.data.unread | self.problems

    def of(self, name: str, settings: Settings | None = None) -> Result:
        """One series as its file informs it, quickly. One that was left out raises its reason.

        `settings` may ask for other horizons and quantiles, or the other tail.
        """
        settings, data = settings or self.settings, self._file.data
        own, pool = self._file.tables_of(name)
        checked = tuple(sorted({*settings.horizons, *_CHECKED_HORIZONS}))
        record = backtest(own.scores(checked), checked)
        shown = record[record["horizon"].isin(settings.horizons)].reset_index(drop=True)
        alerts = own.alerts(settings.tail).drop(columns="series").set_index("date")
        origins = own.ranges.origins
        return Result(
            forecasts=own.forecasts(settings).drop(columns="series"),
            outlook=own.outlook(settings).drop(columns="series"),
            alerts=alerts,
            season=usual_year(alerts["price"]),
            budgets=own.budgets(settings.horizons).drop(columns="series"),
            backtest=with_basis(shown, pool.record(settings.horizons)),
            settings=settings,
            notes=data.notes[name],
            cautions=data.cautions[name] + failure_cautions(record),
            reason=data.unread.get(name, ""),
            other_markets=int(origins.other_markets[-1]),
            trust=float(own.ranges.trust[-1]),
            strains=strains_of(origins),
        )
