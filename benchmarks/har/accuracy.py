"""Out-of-sample coverage and loss on real prices, and whether ENSO helps."""

import pandas as pd

from benchmarks.measure import print_table, shared_frame, shared_path
from engine import data, har
from engine.har.result import MODELS
from engine.har.settings import HORIZONS

BARS = ("cocoa", "coffee", "corn", "gold", "wti")
OTHER_CLOSES = {"bloomberg_lme_aluminium.csv": "PX_LAST", "cepea_soybean.xls": "À vista R$"}
DAYS = [f"{horizon} d" for horizon in HORIZONS]


def other_closes() -> dict[str, pd.Series]:
    closes = {
        name: data.read_prices(shared_path(name, "exports"), column).series
        for name, column in OTHER_CLOSES.items()
    }
    gas = shared_frame("natgas_curve.csv.gz").sort_values("expiry", kind="stable")
    return closes | {"natural gas, twelfth month": gas.groupby("date")["price"].nth(11)}


def print_by_horizon(title: str, values: pd.Series, form: str) -> None:
    table = values.unstack("horizon").reindex(values.index.unique(0))
    print_table([title, *DAYS], [[name, *map(form.format, row)] for name, row in table.iterrows()])


def print_means(scores: pd.DataFrame, models: list[str]) -> None:
    means = scores.groupby(["quantile", "model", "horizon"]).mean(numeric_only=True)
    upper, lower = means.loc[0.95].loc[models], means.loc[0.05].loc[models]
    print_by_horizon("Above the 95% bound", upper["exceedance_rate"], "{:.1%}")
    print_by_horizon("Pinball loss at 95%, over `historical`'s", 1 - upper["skill"], "{:.2f}")
    print_by_horizon("Below the 5% bound", 1 - lower["exceedance_rate"][models[:2]], "{:.1%}")


def print_enso(results: dict[str, har.Result]) -> None:
    rows = results["cocoa"].scores.query("model == 'har_qr_enso'")
    cells = rows.assign(
        cell=[f"{r.skill_over_har_qr:+.1%} ({r.har_qr_dm_p_value:.2f})" for r in rows.itertuples()]
    )
    by_quantile = cells.set_index(["quantile", "horizon"])["cell"]
    print_by_horizon("Cocoa: loss saved by ENSO (p-value), by quantile", by_quantile, "{}")
    verdicts = pd.concat({name: result.verdicts for name, result in results.items()})
    verdicts = verdicts.query("model == 'har_qr_enso'").droplevel(1)
    verdicts["cell"] = [f"{r.skill_over_har_qr:+.1%} {r.verdict}" for r in verdicts.itertuples()]
    by_market = verdicts.set_index("horizon", append=True)["cell"]
    print_by_horizon("Loss saved by ENSO over all quantiles", by_market, "{}")


def main() -> None:
    oni = shared_frame("oni.csv").iloc[:, 0]
    results = {name: har.run(shared_frame(f"{name}_bars.csv"), climate=oni) for name in BARS}
    scores = pd.concat({name: result.scores for name, result in results.items()}).droplevel(1)
    print("Mean of the five bar files\n")
    print_means(scores, [model for model in MODELS if model != "har_qr_enso"])
    widened = scores.query("model == 'har_qr_widened' and quantile == 0.95")
    by_file = widened.set_index("horizon", append=True)["exceedance_rate"]
    print_by_horizon("Above the widened 95% bound", by_file, "{:.1%}")
    print_enso(results)
    print("Mean of three other series, closes alone\n")
    others = pd.concat(har.run(closes).scores for closes in other_closes().values())
    print_means(others, ["har_qr", "har_qr_widened"])


if __name__ == "__main__":
    main()
