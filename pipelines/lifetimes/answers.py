"""All that `fleetlife fit` found in a table, for the terminal and the plot to tell alike."""

from dataclasses import dataclass

from pipelines.lifetimes.age_units import AgeUnit
from pipelines.lifetimes.comparisons import comparison_sentence, groups_differ
from pipelines.lifetimes.fitting import Request
from pipelines.lifetimes.verdicts import (
    extremes_sentence,
    fit_verdict,
    lacks_fit,
    models_verdict,
    modes_verdict,
    unusable_sentences,
)
from pipelines.results.rows import Row
from reliability_core.life.distributions import Distribution
from reliability_core.life.fit import Fit

_MOST_GROUPS_TOLD = 4


@dataclass(frozen=True, kw_only=True)
class GroupAnswer:
    """One group's printed rows, and its fits by mode, which is "" without modes."""

    name: str | None
    rows: list[Row]
    fits: dict[str, Fit[Distribution]]


@dataclass(frozen=True, kw_only=True)
class Answers:
    """`comparison` holds the tests between groups, and is empty without --by."""

    request: Request
    groups: list[GroupAnswer]
    comparison: Row
    unit: AgeUnit

    @property
    def rows(self) -> list[Row]:
        """Every row, group by group."""
        return [row for group in self.groups for row in group.rows]

    @property
    def compared_rows(self) -> list[Row]:
        """Every row, with `aic_gap` to its group's best model and any mode's poor fit passed on."""
        rows = []
        for group in self.groups:
            best = group.rows[0].get("aic") or 0.0
            has_poor_fit = any(row.get("goodness") == "poor" for row in group.rows)
            for row in group.rows:
                if self.request.model == "all":
                    gap = None if row["aic"] is None else round(abs(row["aic"] - best), 1)
                    row = row | {"aic_gap": gap}
                elif has_poor_fit and row["model"] == "competing-risks":
                    row = row | {"goodness": "poor"}
                rows.append(row)
        return rows

    @property
    def verdicts(self) -> list[str]:
        """What the fits come to, in paragraphs."""
        if not self.comparison:
            return [self._verdict_on(self.groups[0])]
        rows = self.main_rows
        found = [comparison_sentence(self.comparison)]
        if groups_differ(self.comparison):
            found.append(extremes_sentence(rows, self.unit))
        model = "competing-risks" if self.request.by_mode else self.request.model
        unusable = unusable_sentences(rows, model)
        sentences = [*unusable, *found] if self.has_no_fit else [*found, *unusable]
        words = " ".join(filter(None, sentences))
        has_several_rows = len(self.rows) > len(self.groups)
        if len(self.groups) == 1 or (has_several_rows and len(self.groups) <= _MOST_GROUPS_TOLD):
            return [words, *(f"{each.name}: {self._verdict_on(each)}" for each in self.groups)]
        return [words]

    @property
    def has_no_fit(self) -> bool:
        """Whether every fit that was tried failed."""
        return all(map(lacks_fit, self.rows))

    @property
    def main_rows(self) -> list[Row]:
        """For each group, its best model, or all of its modes together."""
        main: dict[str | None, Row] = {}
        for row in self.compared_rows:
            if self.request.by_mode or row["group"] not in main:
                main[row["group"]] = row
        return list(main.values())

    def _verdict_on(self, group: GroupAnswer) -> str:
        if self.request.by_mode:
            return modes_verdict(group.rows, self.unit)
        if self.request.model == "all":
            return models_verdict(group.rows, self.unit)
        return fit_verdict(group.rows[0], self.unit)
