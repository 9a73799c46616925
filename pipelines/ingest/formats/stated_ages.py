"""Tell whether a record's age is its age when installed, or only its time in service since."""

import numpy as np
import polars as pl

from pipelines.errors import InputError
from pipelines.facts.quality import Finding
from pipelines.facts.readings import Array
from pipelines.ingest.formats.format import FileContext
from pipelines.ingest.formats.headers import is_one_of
from reliability_core.vocabulary.headers import HOURS_IN, names, unit_in

AGE_AT_START = names("""
    age_at_install age_at_installation age_when_installed initial_age starting_age prior_hours
    hours_at_install hours_at_installation
""")
# With no unit in its header, an age may be in any of these.
_UNITS = ("hours", "days", "weeks", "months", "years")
_AGREEING_SHARE = 0.8
_SLACK_HOURS = 48
# Fewer different ages than this could follow the dates by chance.
_ENOUGH_AGES = 5
_STRONG_CORRELATION = 0.5


def without_present_age(rows: pl.DataFrame, file: FileContext) -> pl.DataFrame:
    """The rows, without `age_hours` if the dates show that it is the present age.

    Added to the time in service, a present age would double every life.
    """
    title = file.headers.get("age_hours", "").strip()
    is_stated = "age_hours" in file.settings.columns or is_one_of(title, AGE_AT_START)
    if "age_hours" not in rows.columns or is_stated:
        return rows
    if title in file.settings.attributes:
        return rows.drop("age_hours")
    aged = rows.drop_nulls(["age_hours", "installed"])
    if not (aged["age_hours"] > 0).any():
        return rows
    is_documented = title == "age_hours"
    is_enough = aged["age_hours"].n_unique() >= _ENOUGH_AGES
    # An age whose header has a unit is in hours already, but only as precise as that unit.
    stated = unit_in(title, "hours")
    if stated:
        follows_dates = _follows_dates(aged, factor=1.0, step_hours=HOURS_IN[stated])
    else:
        lengths = (HOURS_IN[unit] for unit in _UNITS)
        follows_dates = any(_follows_dates(aged, factor=each, step_hours=each) for each in lengths)
    if follows_dates and (is_enough or not is_documented):
        remark = f"{title} agrees with the dates as the present age, so it is not added to them"
        file.findings.append(Finding("file_format", 0, remark))
        return rows.drop("age_hours")
    if is_documented:
        return rows
    if is_enough and _grows_with_service(aged):
        raise InputError(
            f"{title} grows with the time in service, so it may be the present age; give --column "
            f'"age_hours={title}" if it is the age when installed, or else --attribute "{title}"'
        )
    remark = f"{title} was read as the age when installed, in {stated or 'hours'}"
    file.findings.append(Finding("file_format", 0, remark))
    return rows


def _follows_dates(rows: pl.DataFrame, *, factor: float, step_hours: float) -> bool:
    """Whether installation plus age is the removal, or else one day on which the file was made."""
    installed, removed, window_end = (
        _hours(rows[name]) for name in ("installed", "removed", "recorded_to")
    )
    reached = installed + rows["age_hours"].to_numpy() * factor
    slack = step_hours + _SLACK_HOURS
    agrees = np.abs(reached - removed) <= slack
    if (others := reached[~agrees]).size:
        made = np.median(others)
        # Units installed together at one age would agree on any day, so that day must be known.
        is_known = np.ptp(installed[~agrees]) > 3 * slack or abs(made - window_end.max()) <= slack
        if is_known:
            agrees |= np.abs(reached - made) <= slack
    return bool(agrees.mean() >= _AGREEING_SHARE)


def _grows_with_service(rows: pl.DataFrame) -> bool:
    """As a meter of running hours does, which the dates cannot match exactly."""
    served = pl.coalesce("removed", "recorded_to") - pl.col("installed")
    correlation = rows.select(pl.corr("age_hours", served.dt.total_days())).item()
    # Where every unit has served as long, the correlation is not a number, or is infinite.
    return bool(_STRONG_CORRELATION < correlation <= 1.001)


def _hours(dates: pl.Series) -> Array:
    return (dates.to_physical().cast(pl.Float64) * 24).to_numpy()
