"""From a YAML file to a block diagram."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from pipelines.errors import InputError
from pipelines.settings import Settings
from pipelines.systems.remarks import missing_results
from pipelines.systems.safe_yaml import load_yaml
from pipelines.systems.system_spec import (
    ComponentSpec,
    GroupSpec,
    LognormalSpec,
    SystemSpec,
    WeibullSpec,
    parse,
    suggest,
)
from pipelines.text.wording import listed
from reliability_core.life.distributions import (
    Bathtub,
    Distribution,
    Exponential,
    Lognormal,
    Weibull,
)
from reliability_core.stress.acceleration import arrhenius_factor
from reliability_core.system.assessment import SystemModel
from reliability_core.system.availability import Repairable
from reliability_core.system.blocks import k_of_n, standby
from reliability_core.system.common_cause import common_cause
from reliability_core.system.component import Block, Component, FixedReliability

MAX_UNITS = 1_000_000
_KINDS = ["series", "parallel", "k_of_n", "standby"]


@dataclass(frozen=True)
class SystemFile:
    """A loaded system file.

    `handbook` is the same diagram with ratings in place of field fits, if it has any.
    """

    name: str
    system: SystemModel
    handbook: SystemModel | None
    notes: list[str]

    @property
    def versions(self) -> dict[str, SystemModel]:
        """The versions by label, the main one first."""
        return (
            {"Field": self.system, "Handbook": self.handbook}
            if self.handbook
            else {"System": self.system}
        )


def load_system_file(path: Path, settings: Settings) -> SystemFile:
    """Load a system file. The store is opened only if a component asks for a field fit."""
    try:
        spec = parse(SystemSpec, load_yaml(path, settings.encoding))
        builder = _Builder(path, spec, settings)
        diagram = builder.block(spec.system, "system")[0]
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    system, handbook = SystemModel(diagram, spec.mission_hours, spec.groups), None
    if builder.rated:
        handbook = replace(system, diagram=diagram.with_components(builder.as_rated))
    notes = [*builder.notes, *missing_results(system), *builder.repeated_names()]
    return SystemFile(
        name=spec.name if spec.name else path.stem,
        system=system,
        handbook=handbook,
        notes=list(dict.fromkeys(notes)),
    )


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, InputError) as error:
        raise ValueError(f"{place}: {error}") from None


@dataclass
class _Builder:
    path: Path
    spec: SystemSpec
    settings: Settings
    built: dict[str, Component] = field(default_factory=dict)
    rated: dict[str, Component] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    branches: dict[str, set[str]] = field(default_factory=dict)

    def as_rated(self, part: Component) -> Component:
        """Put a field fit's rating in its place, keeping its share of any common cause."""
        if part.name not in self.rated:
            return part
        rated = self.rated[part.name]
        return replace(rated, shared=part.shared, share=part.share, struck_share=part.struck_share)

    def repeated_names(self) -> list[str]:
        """Note the names in several branches, unless the file says whether they are shared."""
        names = [
            name
            for name, branches in self.branches.items()
            if len(branches) > 1 and self.spec.components[name].shared is None
        ]
        if not names:
            return []
        return [
            f"Each mention of {listed(names, 10)} counts as a separate unit, though the name is in "
            "several branches. If it is one unit, as in a bridge or a common feed, give it "
            "`shared: true`; if not, `shared: false` drops this note."
        ]

    def block(self, node: Any, place: str, branch: str = "") -> tuple[Block, int]:
        """Build the block, and count how many units it holds. `branch` is its group's place."""
        if isinstance(node, str | int):
            name = str(node)
            if name not in self.spec.components:
                raise ValueError(
                    f"{place}: unknown component {name}; "
                    f"{suggest(name, list(self.spec.components))}"
                )
            if name not in self.built:
                with _at(f"components.{name}"):
                    self.built[name] = self._component(name, self.spec.components[name])
            self.branches.setdefault(name, set()).add(branch)
            return self.built[name], 1
        if not isinstance(node, dict) or len(node) != 1:
            raise ValueError(f"{place}: must be a component, or exactly one of {', '.join(_KINDS)}")
        ((kind, body),) = node.items()
        if kind not in _KINDS:
            raise ValueError(f"{place}: unknown key {kind}; {suggest(str(kind), _KINDS)}")
        place = f"{place}.{kind}"
        group = parse(GroupSpec, {"of": body} if isinstance(body, list) else body, place)
        if isinstance(group.of, list):
            members = [self.block(each, f"{place}[{n}]", place) for n, each in enumerate(group.of)]
        else:
            member = self.block(group.of, f"{place}.of", place)
            members = [] if group.n is None else [member] * group.n
        with _at(place):
            block, units = _group(kind, group, members)
            if group.common_cause is not None:
                block = common_cause(block, group.common_cause)
        if group.n not in (None, 1) and isinstance(group.of, str | int):
            self._note_copies_of_a_shared_unit(str(group.of), place)
        return block, units

    def _note_copies_of_a_shared_unit(self, name: str, place: str) -> None:
        if self.built[name].shared:
            self.notes.append(f"{name} is shared, so all members of {place} are the same one unit.")

    def _component(self, name: str, spec: ComponentSpec) -> Component:
        shared = bool(spec.shared)
        if spec.reliability is not None:
            life = FixedReliability(spec.reliability, self.spec.mission_hours)
            return Component(name, life, shared=shared)
        mttr = self.spec.mttr_hours if spec.mttr_hours is None else spec.mttr_hours
        mldt = self.spec.mldt_hours if spec.mldt_hours is None else spec.mldt_hours
        unit = partial(
            Component,
            name=name,
            mttr_hours=mttr,
            mldt_hours=mldt,
            age_hours=spec.age_hours,
            shared=shared,
        )
        if spec.fleet is None:
            factor = self._derating(spec, spec.temp_c, spec.reference_temp_c)
            return unit(life=self._life(spec, 0 if mttr is None else mttr), acceleration=factor)
        # A diagram that needs no store is spared the import of SQLAlchemy.
        from pipelines.store.access import reading, require_run
        from pipelines.systems.field_lives import load_field_life

        with reading(self.settings) as connection:
            require_run(connection, self.settings)
            found = load_field_life(connection, spec.fleet, spec.model)
        self.notes += found.notes_up_to(spec.age_hours + self.spec.mission_hours)
        reference = found.mean_temp_c if spec.reference_temp_c is None else spec.reference_temp_c
        if spec.temp_c is not None and reference is None:
            raise ValueError(
                f"{found.name} has no logged temperature, so temp_c needs reference_temp_c"
            )
        factor = self._derating(spec, spec.temp_c, reference)
        part = unit(life=found.life, acceleration=factor)
        if found.times:
            has_mldt = spec.mldt_hours is not None or "mldt_hours" in self.spec.model_fields_set
            mttr, mldt, notes = found.times.unless_given(mttr, mldt if has_mldt else None)
            part = replace(part, mttr_hours=mttr, mldt_hours=mldt)
            self.notes += notes
        if found.rating_mtbf_hours:
            factor = self._derating(spec, spec.temp_c, found.rating_temp_c)
            self.rated[name] = replace(
                part, life=Exponential(found.rating_mtbf_hours), acceleration=factor
            )
        return replace(part, uptime_hours=found.uptime_hours, alternatives=found.alternatives)

    def _derating(
        self, spec: ComponentSpec, temp_c: float | None, reference_c: float | None
    ) -> float:
        if temp_c is None or reference_c is None:
            return 1.0
        energy = spec.activation_energy_ev
        energy = self.settings.activation_energy_ev if energy is None else energy
        return float(arrhenius_factor(reference_c, temp_c, energy))

    def _life(self, spec: ComponentSpec, mttr_hours: float) -> Distribution:
        if spec.weibull:
            return _weibull(spec.weibull)
        if spec.lognormal:
            return _lognormal(spec.lognormal)
        if tub := spec.bathtub:
            return Bathtub(
                _weibull(tub.early) if tub.early else None,
                Exponential(tub.constant_mttf_hours) if tub.constant_mttf_hours else None,
                _weibull(tub.wearout) if tub.wearout else None,
            )
        if bill := spec.parts_count:
            from pipelines.ratings.parts import count_bill

            count = count_bill(self.path.parent / bill.file, bill.environment, self.settings)
            self.notes += [f"{caution}." for caution in count.cautions]
            return count.distribution
        if spec.afr and spec.afr.doubt:
            self.notes.append(f"Here {spec.afr.doubt}.")
        unit = Repairable.from_any(
            mttf_hours=spec.mttf_hours,
            mtbf_hours=spec.mtbf_hours,
            fit=spec.fit,
            afr=spec.afr.fraction if spec.afr else None,
            mttr_hours=mttr_hours,
        )
        return Exponential(unit.mttf_hours)


def _weibull(spec: WeibullSpec) -> Weibull:
    return Weibull(spec.shape, spec.scale_hours)


def _lognormal(spec: LognormalSpec) -> Lognormal:
    if spec.median_hours is not None:
        return Lognormal(math.log(spec.median_hours), spec.sigma)
    assert spec.mu is not None
    return Lognormal(spec.mu, spec.sigma)


def _group(kind: str, spec: GroupSpec, members: list[tuple[Block, int]]) -> tuple[Block, int]:
    blocks, units = [block for block, _ in members], sum(units for _, units in members)
    if not blocks:
        raise ValueError("it has no members; give a list, or `n` with `of`")
    if spec.n not in (None, len(blocks)):
        raise ValueError(f"n is {spec.n}, but `of` lists {len(blocks)}")
    if units > MAX_UNITS:
        raise ValueError(f"it holds more than the limit of {MAX_UNITS:,} units")
    if kind == "k_of_n" and spec.k is None:
        raise ValueError("k is missing")
    if kind in ("series", "parallel") and spec.k is not None:
        raise ValueError("k goes with k_of_n or standby")
    if kind == "standby":
        success = 1.0 if spec.switch_success is None else spec.switch_success
        return standby(*blocks, switch_success=success, k=1 if spec.k is None else spec.k), units
    if spec.switch_success is not None:
        raise ValueError("switch_success goes with standby")
    if spec.k is not None:
        return k_of_n(spec.k, blocks), units
    return k_of_n(1 if kind == "parallel" else len(blocks), blocks), units
