"""The series under one column of prices: each named, read, and joined to its own past."""

from collections.abc import Collection, Sequence

from engine.data.layout.table import Column
from engine.data.overrides import Overrides
from engine.data.reading.groups import Group
from engine.data.reading.imputed_rows import imputed_notes
from engine.data.reading.joins import joined
from engine.data.reading.lineages import Identities
from engine.data.reading.observations import Values
from engine.data.reading.selection import Selection
from engine.data.reading.series import Part, Timed, timed_prices
from engine.data.reading.successors import successor_cautions
from engine.errors import InputError


def column_series(
    chosen: Selection,
    values: Values,
    groups: Sequence[Group],
    known: Identities,
    units: Sequence[str],
    overrides: Overrides,
    taken: Collection[str] = (),
) -> tuple[dict[int, Timed], dict[str, InputError]]:
    """The series by their group's place, and by name the reason for each that cannot be read."""
    series: dict[int, Timed] = {}
    errors, names = {}, set(taken)
    for i, group in enumerate(groups):
        name = _unused(series_name(chosen, values.column, group), names)
        try:
            series[i] = group_prices(chosen, values, group, name, overrides)
            names.add(name)
        except InputError as error:
            errors[name] = error
    if len(series) < 2 or overrides.values != "prices":
        return series, errors
    series = joined(series, known, units)
    for i, caution in successor_cautions(series, known, units).items():
        series[i] = series[i].noting(caution)
    if len(series) == 1 and not errors:  # no label is needed to tell it from another
        ((i, whole),) = series.items()
        name = _unused(series_name(chosen, values.column, Group({}, groups[i].rows)), taken)
        series[i] = whole._replace(name=name, parts=(*whole.parts, Part(whole.name, i, 1.0)))
    return series, errors


def group_prices(
    chosen: Selection, values: Values, group: Group, name: str, overrides: Overrides
) -> Timed:
    timed = timed_prices(chosen.table, values, group.rows, name, overrides)
    if chosen.is_imputed is None:
        return timed
    imputed = values.column.times[group.rows[chosen.is_imputed[group.rows]]]
    return timed.noting(*imputed_notes(timed.times, imputed))


def series_name(chosen: Selection, column: Column, group: Group) -> str:
    """Its labels, so that a filter does not rename it, or else its header."""
    table, first = chosen.table, group.rows[:1]
    filters = [one for one in chosen.filters if not (one.is_part and group.labels)]
    named = {one.name: table.grid.texts.of(one.codes[first])[0] for one in filters}
    named |= group.labels
    in_order = [named[one.name] for one in table.columns if named.get(one.name)] if named else ()
    labels = ", ".join(map(_without_stars, in_order))
    name = _without_stars(column.name)
    if not labels:
        return name
    return labels if len(chosen.columns) == 1 else f"{labels} ({name})"


def _without_stars(name: str) -> str:
    """They point to a footnote that is not shown."""
    return name.rstrip("* ") or name


def _unused(name: str, taken: Collection[str]) -> str:
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 3))
    return name if name not in taken else next(one for one in numbered if one not in taken)
