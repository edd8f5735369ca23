"""Volatility trend of many series: the ranking, and the paper's tables for each period."""

from collections.abc import Mapping
from contextlib import suppress

import pandas as pd

from dashboard.analyses.garch_trend import pins
from dashboard.analyses.garch_trend.options import MOST_DRAWS
from dashboard.analyses.garch_trend.words import BEHAVIOURS, FOUND, REMARKS, UNITS, VERDICTS
from dashboard.presentation.blocks import Analysis, Block, Metric, Section, Table, Text
from dashboard.presentation.formats import COUNT, P_VALUE, PERCENT, WHOLE_PERCENT, Format, level
from engine.errors import InputError
from engine.garch_trend import HOMOSCEDASTIC_LEVEL, MODEL_NAMES, Panel, Periods, Settings, measure
from engine.phrases import count, listing

_PERIODS_IN_ANSWER = 3
_NAMES_IN_ANSWER = 3
_MOST_PARAGRAPHS = 250
_MOST_IN_MAIN_CHART = 20
_SHORT_PERIOD = 200
_WEIGHT = "Weight in the basket"


def analyse(panel: Panel, weights: Mapping[str, float], is_real: bool) -> Analysis:
    periods = {
        span.label: panel.table[panel.table["period"] == span.label] for span in panel.periods
    }
    newest_first = dict(reversed(periods.items()))
    if not panel.results:
        return Analysis(
            subject="Many series",
            answer="No series could be fitted. Each row gives the reason.",
            tone="warning",
            main=[_ranking(newest_first, panel, weights), *_notes(panel.table)],
        )
    significance = panel.settings.significance
    chart = Section("Chart", lambda: [pins.flat(periods, significance)])
    ranking = Section("Ranking", lambda: [_ranking(newest_first, panel, weights)])
    # A chart of many series would push the ranking several screens down.
    few = panel.table["series"].nunique() <= _MOST_IN_MAIN_CHART and not weights
    main, first_tab = (chart, ranking) if few else (ranking, chart)
    return Analysis(
        subject="Many series",
        answer=_answer(periods, "the volatility of real prices" if is_real else "volatility"),
        details=tuple(filter(None, [*_by_period(periods), _too_few_draws(panel)])),
        metrics=_metrics(panel.table),
        main=main.build(),
        sections=[
            first_tab,
            Section("Parameters", lambda: [_parameters(*each) for each in periods.items()]),
            Section("Pin plot", lambda: pins.pins(periods, significance)),
            Section("Models compared", lambda: _comparison(panel)),
            Section("Notes by series", lambda: _notes(panel.table)),
        ],
        notes=panel.notes,
        cautions=panel.cautions,
    )


def measured_sentence(
    series: Mapping[str, pd.Series],
    settings: Settings,
    periods: Periods,
    deflator: pd.Series | None,
) -> str:
    """What the latest period shows before any test."""
    first, *others = (prices.index for prices in series.values())
    latest, changes = periods.within(first.append(others))[-1], []
    for prices in series.values():
        with suppress(InputError):  # the ranking gives the reason
            changes.append(measure(latest.of(prices), settings, deflator=deflator))
    if not changes:
        return ""
    return (
        f"Volatility was higher in the last third of {latest.label} than in the first in "
        f"{sum(each.end > each.start for each in changes):,} of {len(changes):,} series. "
        "Testing which changes are trends…"
    )


def _answer(periods: dict[str, pd.DataFrame], volatility: str) -> str:
    """The latest period that has a trend, in counts. The names follow in the details."""
    table = pd.concat(periods.values())
    fitted, found = table[table["problem"] == ""], table[table["verdict"].isin(FOUND)]
    if found.empty:
        is_short = fitted["observations"].max() < _SHORT_PERIOD
        where = "any period" if len(periods) > 1 else next(iter(periods))
        return (
            f"None of the {count(fitted['series'].nunique(), 'series', 'series')} fitted shows a "
            f"trend in {volatility} in {where}, once false discoveries are allowed for."
            f"{' Short periods seldom show one.' if is_short else ''}"
        )
    label, latest = found["period"].iloc[-1], fitted["period"].iloc[-1]
    found = found[found["period"] == label]
    rose, fell = (int((found["verdict"] == verdict).sum()) for verdict in FOUND)
    tested = count(int((fitted["period"] == label).sum()), "series", "series")
    sentence = (
        f"In {label} {volatility} rose in {f'{rose:,}' if rose else 'none'} of {tested} and fell "
        f"in {f'{fell:,}' if fell else 'none'}"
    )
    if tentative := sum(map(bool, found["doubts"])):
        every = "that" if tentative == 1 else "all those"
        which = every if tentative == len(found) else f"{tentative} of those {len(found)}"
        sentence += f"; treat {which} as tentative"
    return (
        f"{sentence}." if label == latest else f"No series shows a trend in {latest}. {sentence}."
    )


def _by_period(periods: dict[str, pd.DataFrame]) -> list[str]:
    """Which series moved, newest period first, and how many of those trends are in doubt."""
    table = pd.concat(periods.values())
    found = table[table["verdict"].isin(FOUND)]
    with_trends = list(dict.fromkeys(found["period"]))[::-1]
    lines = [_period_sentence(label, periods[label]) for label in with_trends[:_PERIODS_IN_ANSWER]]
    if earlier := len(with_trends) - len(lines):
        lines.append(f"The ranking shows trends in {count(earlier, 'earlier period')} too.")
    fitted_in = dict.fromkeys(table.loc[table["problem"] == "", "period"])
    if lines and (without := [label for label in list(fitted_in)[:-1] if label not in with_trends]):
        lines.append(f"No series shows a trend in {listing(without)}.")
    if tentative := sum(map(bool, found["doubts"])):
        lines.append(
            f"The ranking marks {tentative:,} of {count(len(found), 'trend')} as tentative, "
            "and says why."
        )
    return lines


def _too_few_draws(panel: Panel) -> str:
    if panel.settings.bootstrap >= panel.draws_needed:
        return ""
    way_out = "choose fewer series"
    if panel.draws_needed <= MOST_DRAWS:
        way_out += f", or raise the bootstrap draws to {panel.draws_needed:,}"
    return f"Among so many series a lone trend goes unseen, however strong: {way_out}."


def _period_sentence(label: str, rows: pd.DataFrame) -> str:
    rising, falling = (list(rows.loc[rows["verdict"] == verdict, "series"]) for verdict in FOUND)
    surest_first = {"rose": rising, "fell": falling[::-1]}
    clauses = [
        f"{verb} in {listing(names, _NAMES_IN_ANSWER)}"
        for verb, names in surest_first.items()
        if names
    ]
    return f"In {label} volatility {', and '.join(clauses)}."


def _metrics(table: pd.DataFrame) -> list[Metric]:
    """Each series counts once in each period."""
    verdicts = table["verdict"].replace("not tested", "not fitted")
    metrics = []
    for verdict in (*FOUND, "no evidence", "not fitted"):
        by_period = table.loc[verdicts == verdict, "period"].value_counts(sort=False)
        detail = listing(
            [f"{n:,} in {label}" for label, n in by_period.items()], _PERIODS_IN_ANSWER
        )
        metrics.append(Metric(VERDICTS[verdict], by_period.sum(), COUNT, detail))
    return metrics


def _remarks(rows: pd.DataFrame, words: Mapping[str, str] = REMARKS) -> list[str]:
    remarks = []
    for row in rows.itertuples():
        doubts = ", ".join(words.get(each, each) for each in row.doubts)
        if doubts and row.verdict in FOUND:
            doubts = f"tentative: {doubts}"
        remarks.append(row.problem or doubts.capitalize())
    return remarks


def _ranking(periods: dict[str, pd.DataFrame], panel: Panel, weights: Mapping[str, float]) -> Table:
    rows = pd.concat(periods.values())
    frame = pd.DataFrame(
        {
            "Period": rows["period"],
            "Rank": rows["rank"],
            "Series": rows["series"],
            **({_WEIGHT: rows["series"].map(weights)} if weights else {}),
            "Trend": rows["verdict"].map(VERDICTS),
            "Early": rows["volatility_start"],
            "Late": rows["volatility_end"],
            "p-value": rows["trend_p_value"],
            "Adjusted": rows["q_value"],
            "Behaviour": rows["behaviour"].map(BEHAVIOURS),
            "Remarks": _remarks(rows),
        }
    )
    return Table(
        "Ranking",
        frame,
        {
            **({_WEIGHT: PERCENT} if weights else {}),
            "Rank": COUNT,
            "Early": PERCENT,
            "Late": PERCENT,
            "p-value": P_VALUE,
            "Adjusted": P_VALUE,
        },
        "From the surest rise to the surest fall in each period; click a header to sort. Early "
        "and late are yearly volatility over the first and last thirds. A trend needs an adjusted "
        f"bootstrap p-value of {level(panel.settings.significance)} or less, which keeps the "
        "expected share of false ones to about that. Notes by series explains each remark.",
        released=frame.assign(
            Behaviour=rows["behaviour"].str.capitalize().array, Remarks=_remarks(rows, {})
        ),
    )


def _parameters(label: str, rows: pd.DataFrame) -> Table:
    rows = rows.sort_values("series")
    columns = {"Series": rows["series"]}
    formats: dict[str, Format] = {}
    for name, unit in UNITS.items():
        header = name.capitalize()
        columns |= {header: rows[name] * unit, f"{header} p": rows[f"{name}_p_value"]}
        formats |= {header: Format(4 if name == "trend" else 3), f"{header} p": P_VALUE}
    if 0 < columns["Trend"].abs().median() < 0.001:  # as with daily prices
        formats["Trend"] = Format(7)
    return Table(
        f"Parameters, {label}",
        pd.DataFrame(columns | {"Remarks": _remarks(rows)}),
        formats,
        "The constant, and the trend for each observation, are in squared percent. Each p is a "
        "two-sided p-value; the trend's is the bootstrap's, before adjustment. An estimate at "
        "its limit has none.",
        released=pd.DataFrame(columns | {"Remarks": _remarks(rows, {})}),
    )


def _comparison(panel: Panel) -> list[Block]:
    def shares(column: str, title: str, caption: str) -> Table:
        wide = panel.homoscedastic.pivot(index="model", columns="period", values=column)
        wide = wide.reindex(index=list(MODEL_NAMES), columns=[span.label for span in panel.periods])
        frame = wide.rename(index=MODEL_NAMES).rename_axis(index="Model", columns=None)
        return Table(title, frame.reset_index(), dict.fromkeys(wide, WHOLE_PERCENT), caption)

    passing = f"The share of the fitted series that pass at {level(HOMOSCEDASTIC_LEVEL)}"
    return [
        shares(
            "breusch_pagan",
            "Series left homoscedastic (Breusch–Pagan)",
            f"{passing}, as in the paper's Table 4. The test looks for a drift over time, which "
            "a trend model removes almost by construction, so weigh it with the two tables below.",
        ),
        shares("arch_lm", "Series left without clustering (ARCH-LM)", f"{passing}."),
        shares(
            "lowest_bic",
            "Series best fitted (lowest BIC)",
            "BIC charges for each parameter, so a model wins only where it earns its extra ones.",
        ),
    ]


def _notes(table: pd.DataFrame) -> list[Block]:
    notes = table["problem"] + table["notes"].map(" ".join)
    frame = pd.DataFrame({"Series": table["series"], "Period": table["period"], "Notes": notes})
    frame = frame[notes != ""].sort_values("Series", kind="stable")
    if frame.empty:
        return [Text("Every series was fitted, with nothing to note.")]
    if len(frame) > _MOST_PARAGRAPHS:
        return [Table("Notes", frame)]
    return [Text(f"{name}, {label}. {text}") for name, label, text in frame.itertuples(index=False)]
