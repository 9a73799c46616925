"""The commands that print the store's views."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from pipelines.cli import options
from pipelines.cli.options import Format, OutputFormat, with_settings
from pipelines.cli.output import note, print_rows, terminal_width
from pipelines.cli.screen import Focus
from pipelines.cli.view_focus import view_focus
from pipelines.errors import InputError
from pipelines.results.rows import Row
from pipelines.settings import Settings

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from pipelines.store.views import View

_NEED_NO_RUN = ("sources", "data_quality", "runs", "watch_record")


@with_settings(options.STORE)
def show(
    settings: Settings,
    view: Annotated[str | None, Argument(help="Leave it out to list the views.")] = None,
    component: Annotated[str | None, Option(help="Only this component's rows.")] = None,
    only: Annotated[str | None, Option(metavar="A,B", help="Only these columns.")] = None,
    limit: Annotated[int | None, Option(min=0, help="At most this many rows.")] = None,
    form: OutputFormat = Format.TABLE,
) -> None:
    """Print a view of the store.

    A terminal shows the most important rows and columns that fit. A pipe gets them all.

    Example: fleetlife show weibull_fits --only component,shape,phase
    """
    from pipelines.store.access import reading, require_run
    from pipelines.store.views import VIEWS, find_view

    if view is None:
        print_rows([{"view": name, "holds": VIEWS[name].doc} for name in sorted(VIEWS)], form)
        return
    found = find_view(view)
    chosen = [name.strip() for name in only.split(",")] if only else None
    if unknown := [name for name in chosen or () if name not in found.column_names]:
        raise InputError(
            f"{view} has no column {unknown[0]}; it has {', '.join(found.column_names)}"
        )
    focus = None
    with reading(settings) as connection:
        if view not in _NEED_NO_RUN and "backtest" not in view:
            require_run(connection, settings)
        if form is Format.TABLE and terminal_width():
            rows = _with_cautions(connection, view, found.read(connection, component))
            focus = _focus(connection, found, chosen, limit)
        else:
            rows = found.read(connection, component, limit)
        fleet = VIEWS["fleet_summary"].read(connection)
    if fleet and fleet[0]["data_origin"] != "field" and form is Format.TABLE:
        note("The store holds simulated data.")
    print_rows(rows, form, chosen or found.column_names, focus)


@with_settings(options.STORE)
def sources(settings: Settings, form: OutputFormat = Format.TABLE) -> None:
    """List the files that the store has seen, and what became of each.

    Example: fleetlife sources --format csv
    """
    from pipelines.store.access import reading
    from pipelines.store.views import VIEWS

    view = VIEWS["sources"]
    with reading(settings) as connection:
        rows = view.read(connection)
    # The advice of a view names options that only `show` has.
    print_rows(
        rows, form, view.column_names, replace(view_focus(view.name, {}), advice=Focus.advice)
    )


def _focus(
    connection: "Connection", view: "View", only: list[str] | None, limit: int | None
) -> Focus:
    from pipelines.store.views import VIEWS

    failures, has_fleet_rows = {}, False
    for column in view.columns:
        if column.name == "component":
            summaries = VIEWS["component_summary"].read(connection)
            failures = {row["component"]: row["failures"] for row in summaries}
            has_fleet_rows = "null for the fleet" in (column.doc or "")
    return view_focus(view.name, failures, has_fleet_rows=has_fleet_rows, only=only, limit=limit)


def _with_cautions(connection: "Connection", view: str, rows: list[Row]) -> list[Row]:
    """Add what a reader needs to judge the rows of two views, which a program would look up."""
    from pipelines.store.views import VIEWS

    if view == "handbook_comparison":
        return [row | {"verdict": "unrated"} if row["rating_assumed"] else row for row in rows]
    if view != "ageing":
        return rows
    goodness = {
        (fit["component"], model): fit["goodness"]
        for model in ("weibull", "bathtub")
        for fit in VIEWS[f"{model}_fits"].read(connection)
    }
    return [{"goodness": goodness.get((row["component"], row["life_model"]))} | row for row in rows]
