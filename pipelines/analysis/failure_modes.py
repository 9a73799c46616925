"""A component's failures, downtime and cost by mode, and a Weibull for each mode."""

from collections import Counter
from dataclasses import replace

import numpy as np
import polars as pl

from pipelines.facts.names import tidy_name
from pipelines.history.history import History
from pipelines.history.outages import Outages
from pipelines.results.availability import (
    NO_MODE,
    FailureModeRow,
    ModeWeibull,
    ObservedAvailability,
)
from reliability_core.estimate import Status
from reliability_core.fleet.exposure import Exposure
from reliability_core.fleet.rates import annual_failure_rate
from reliability_core.life.weibull import fit_weibull


def mode_rows(
    history: History, outages: Outages, observed: ObservedAvailability | None, min_failures: int
) -> list[FailureModeRow]:
    """A row for each mode; none unless some fault gives a mode or a cost."""
    if not (outages.faults["mode"].count() or outages.faults["cost"].count()):
        return []
    totals = _totals_by_mode(history, outages, observed)
    sums = totals.select(pl.col("failures", "downtime_hours", "cost").sum()).row(0, named=True)
    rows = []
    for mode in totals.iter_rows(named=True):
        share = {
            name: mode[name] / total if total and mode[name] is not None else None
            for name, total in sums.items()
        }
        status, reason, weibull = _fit(history.exposure, mode["spells"], min_failures)
        rows.append(
            FailureModeRow(
                component=history.component,
                mode=mode["mode"],
                failures=mode["failures"],
                further_faults=mode["further_faults"],
                afr=annual_failure_rate(mode["failures"], history.unit_days),
                downtime_hours=mode["downtime_hours"],
                cost=mode["cost"],
                faults_costed=mode["faults_costed"],
                failure_share=share["failures"],
                downtime_share=share["downtime_hours"],
                cost_share=share["cost"],
                status=status.value,
                reason=reason,
                weibull=weibull,
            )
        )
    return rows


def _totals_by_mode(
    history: History, outages: Outages, observed: ObservedAvailability | None
) -> pl.DataFrame:
    """Failures that no event tells of have no mode. Costs from before the watch are left out."""
    faults, exposure = outages.faults, history.exposure
    is_own = ~pl.col("is_carried_in")
    blank = outages.table.filter(pl.col("hours").is_null()).select("unit", "outage", is_blank=True)
    told = faults.join(blank, on=["unit", "outage"], how="left", maintain_order="left").select(
        "spell",
        mode=pl.col("mode").replace(_usual_spellings(faults["mode"])).fill_null(NO_MODE),
        cost=pl.when(is_own).then("cost"),
        is_further=is_own & pl.col("spell").is_null(),
        hours=pl.col("to_at") - pl.col("from_at"),
        is_blank=pl.col("is_blank") & pl.struct("unit", "outage").is_first_distinct(),
    )
    spells = np.setdiff1d(np.flatnonzero(exposure.failed), faults["spell"].drop_nulls())
    untold = pl.DataFrame({"spell": spells, "mode": NO_MODE, "is_blank": True})
    every = pl.concat([told, untold], how="diagonal")

    downtime = pl.lit(None, pl.Float64)
    if observed:
        unmeasured = max(observed.downtime_hours - float(every["hours"].sum()), 0)
        blanks = int(every["is_blank"].sum())
        downtime = pl.col("hours").sum()
        if blanks:
            downtime += pl.col("is_blank").sum() * unmeasured / blanks
    totals = every.group_by("mode").agg(
        spells=pl.col("spell").drop_nulls(),
        failures=pl.col("spell").count(),
        further_faults=pl.col("is_further").sum(),
        downtime_hours=downtime,
        cost=pl.when(pl.col("cost").count() > 0).then(pl.col("cost").sum()),
        faults_costed=pl.col("cost").count(),
    )
    if in_counts := history.failures - exposure.failures:
        totals = _with_counted_failures(totals, in_counts)
    return totals.sort("downtime_hours", "failures", "mode", descending=[True, True, False])


def _with_counted_failures(totals: pl.DataFrame, failures: int) -> pl.DataFrame:
    """Counts by period give no modes either."""
    if NO_MODE not in totals["mode"]:
        none = {"mode": NO_MODE, "spells": [], "failures": 0, "further_faults": 0}
        hours = 0.0 if totals["downtime_hours"].count() else None
        row = none | {"faults_costed": 0, "downtime_hours": hours}
        totals = pl.concat([totals, pl.DataFrame([row], schema=totals.schema)])
    more = pl.when(pl.col("mode") == NO_MODE).then(failures).otherwise(0)
    return totals.with_columns(pl.col("failures") + more)


def _usual_spellings(modes: pl.Series) -> dict[str, str]:
    """Modes that differ only in case or spacing are one."""
    counts = Counter(modes.drop_nulls().sort())
    usual: dict[str, str] = {}
    for spelling, _ in counts.most_common():
        usual.setdefault(tidy_name(spelling).casefold(), tidy_name(spelling))
    return {spelling: usual[tidy_name(spelling).casefold()] for spelling in counts}


def _fit(
    exposure: Exposure, spells: list[int], min_failures: int
) -> tuple[Status, str | None, ModeWeibull | None]:
    if len(spells) < min_failures:
        return Status.TOO_FEW_FAILURES, f"a fit needs {min_failures} failures", None
    failed = np.zeros_like(exposure.failed)
    failed[spells] = True
    own = replace(exposure, failed=failed, found_after_days=exposure.found_after_days * failed)
    fit = fit_weibull(own.life_data(), min_failures=min_failures)
    if fit.shape is None or fit.scale is None or fit.phase is None:
        return fit.status, fit.reason, None
    weibull = ModeWeibull(shape=fit.shape, scale_hours=fit.scale, phase=fit.phase.value)
    return fit.status, fit.reason, weibull
