"""The price outlook of a whole file."""

from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from engine.errors import InputError
from engine.price_outlook.coefficients import Coefficients
from engine.price_outlook.preparation import Prepared
from engine.price_outlook.ranges import Origins
from engine.price_outlook.record import backtest, with_basis
from engine.price_outlook.result import Result
from engine.price_outlook.settings import Settings
from engine.price_outlook.tables import Tables
from engine.price_outlook.usual_year import usual_year


@dataclass(frozen=True)
class File:
    """What was known in every month of every series. No setting changes it."""

    data: Prepared
    origins: Origins
    coefficients: Coefficients

    @property
    def shown(self) -> set[str]:
        return self.data.notes.keys() - self.data.problems.keys()

    @cached_property
    def tables(self) -> Tables:
        return Tables(self.origins, self.data.names, self.shown, self.coefficients)

    def tables_of(self, name: str) -> Tables:
        if name not in self.shown:
            raise InputError(self.data.problems.get(name, f"There is no series {name}."))
        origins = self.origins.only(self.data.names.index(name))
        return Tables(origins, self.data.names, [name], self.coefficients)

    def pooled_record(self, horizons: tuple[int, ...]) -> pd.DataFrame:
        for horizon in set(horizons) - self._records.keys():
            self._records[horizon] = backtest(self.tables.scores([horizon]), (horizon,))
        return pd.concat([self._records[horizon] for horizon in horizons], ignore_index=True)

    @cached_property
    def _records(self) -> dict[int, pd.DataFrame]:
        return {}


@dataclass(frozen=True)
class Panel:
    """A Result's `forecasts` and `alerts` for many series, each with `series` and `date` columns.

    `problems` gives the reason for each series that is left out of them.
    """

    forecasts: pd.DataFrame
    alerts: pd.DataFrame
    problems: dict[str, str]
    series_cautions: dict[str, tuple[str, ...]]
    settings: Settings
    notes: tuple[str, ...]
    _file: File = field(repr=False)
    cautions: tuple[str, ...] = ()

    def of(self, name: str, settings: Settings | None = None) -> Result:
        """One series as its file informs it, quickly. One that was left out raises its reason.

        `settings` may ask for other horizons and quantiles, or the other tail.
        """
        settings, file = settings or self.settings, self._file
        own = file.tables_of(name)
        pooled = file.pooled_record(settings.horizons) if len(file.shown) > 1 else None
        alerts = own.alerts(settings.tail).drop(columns="series").set_index("date")
        return Result(
            forecasts=own.forecasts(settings).drop(columns="series"),
            outlook=own.outlook(settings).drop(columns="series"),
            alerts=alerts,
            season=usual_year(alerts["price"]),
            budgets=own.budgets(settings.horizons).drop(columns="series"),
            backtest=with_basis(backtest(own.scores(settings.horizons), settings.horizons), pooled),
            settings=settings,
            notes=file.data.notes[name],
            cautions=file.data.cautions[name],
        )
