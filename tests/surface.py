"""What a program can rely on, as plain data that compares from release to release.

`released_surface.json` holds it for the releases `beaeaca` and `a97389c` together. At a release,
add what is new to that file.
"""

import argparse
import dataclasses
import importlib
import inspect
import json
from pathlib import Path

import pandas as pd

from dashboard.cli import parser
from engine import curve, cvar, garch_trend, har, price_outlook, structural, watchlist
from sample_data.make.simulated_crude_curve import simulate
from tests.simulated import random_walk


def released():
    return json.loads(Path(__file__).with_name("released_surface.json").read_bytes())


def exported(package):
    """For each name, its arguments in order, and a class's public methods and properties."""
    module = importlib.import_module(package)
    found = {}
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.isfunction(value) or dataclasses.is_dataclass(value):
            found[name] = _arguments(value)
        else:
            found[name] = []
        for member, method in vars(value).items() if inspect.isclass(value) else ():
            if not member.startswith("_") and isinstance(method, property):
                found[f"{name}.{member}"] = []
            elif not member.startswith("_") and inspect.isfunction(method):
                found[f"{name}.{member}"] = _arguments(method)
    return found


def _arguments(function):
    """As "name", "name=default", or "*name=default" where it is given only by keyword."""
    spelled = []
    for each in inspect.signature(function).parameters.values():
        name = f"*{each.name}" if each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD) else each.name
        default = "()" if dataclasses.is_dataclass(each.default) else repr(each.default)
        if each.kind is each.VAR_KEYWORD:
            default = "{}"
        is_required = each.default is each.empty and each.kind is not each.VAR_KEYWORD
        spelled.append(name if is_required else f"{name}={default}")
    return spelled


def flags(command=None):
    """By command, such as "commodity-risk run cvar"."""
    command = command or parser()
    found = {command.prog: [flag for each in command._actions for flag in each.option_strings]}
    for action in command._actions:
        if isinstance(action, argparse._SubParsersAction):
            for inner in action.choices.values():
                found |= flags(inner)
    return found


def columns():
    """Of each table that a public function gives."""
    weekly, daily, monthly = random_walk(200, "W"), random_walk(700), random_walk(80, "MS")
    warning = cvar.run(weekly)
    quick = garch_trend.Settings(bootstrap=19)
    parts = structural.run(monthly, structural.Settings(holdout=6))
    quotes = simulate(pd.bdate_range("2020-01-01", periods=200), contracts=6, seed=1)
    risk = curve.run(quotes, curve.Settings(window=120))
    soon = har.Settings(horizons=(5,))
    results = {
        "cvar.run": warning,
        "cvar.compare": cvar.compare({"hill": warning}),
        "cvar.window_fit": cvar.window_fit(weekly),
        "watchlist.run": watchlist.run({"a": weekly}),
        "price_outlook.run": price_outlook.run(monthly),
        "price_outlook.run_panel": price_outlook.run_panel({"a": monthly}),
        "garch_trend.run": garch_trend.run(weekly, quick),
        "garch_trend.run_panel": garch_trend.run_panel(weekly.to_frame("a"), quick),
        "har.run": har.run(daily, soon),
        "har.outlook": har.outlook(daily, soon),
        "har.coefficient_intervals": har.coefficient_intervals(daily, 5, draws=20),
        "structural.run": parts,
        "structural.run.holdout": parts.holdout,
        "structural.diagnose": structural.diagnose(parts),
        "structural.trend_lines": structural.trend_lines(parts),
        "curve.run": risk,
        "curve.by_maturity": curve.by_maturity(risk),
        "curve.by_expiry_month": curve.by_expiry_month(risk),
        "curve.position_risk": curve.position_risk(risk, {risk.curve_on().index[0]: 1}),
    }
    found = {}
    for name, result in results.items():
        fields = {} if isinstance(result, pd.DataFrame) else vars(result)
        for key, value in {name: result, **{f"{name}.{k}": v for k, v in fields.items()}}.items():
            if isinstance(value, pd.DataFrame):
                found[key] = list(value.columns)
    return found


def json_keys(output):
    """Of what `run MODEL --sample --json` writes."""
    found = {"": list(output), "data": list(output["data"][0])}
    found |= {part: list(output[part]) for part in ("figures", "settings")}
    tables = output["tables"].items()
    return found | {f"table: {title}": list(rows[0]) if rows else [] for title, rows in tables}


def lost(before, now):
    """What `now` lacks, of each list in `before`."""
    gone = {key: [x for x in items if x not in now.get(key, ())] for key, items in before.items()}
    return {key: items for key, items in gone.items() if items or key not in now}
