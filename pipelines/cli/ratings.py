"""The command that writes a ratings file to fill in."""

import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument

from pipelines.cli import options
from pipelines.cli.options import with_settings
from pipelines.cli.output import note, say
from pipelines.errors import InputError
from pipelines.settings import Settings


@with_settings(options.STORE, {"handbook": "FILE"}, options.TABLES)
def ratings(
    settings: Settings, file: Annotated[Path, Argument(help="The CSV file to write.")]
) -> None:
    """Write a ratings file to fill in, with the components of most exposure first.

    Example: fleetlife ratings my-ratings.csv
    """
    from pipelines.ratings.components import load_ratings, own_ratings
    from pipelines.ratings.template import COLUMNS, template_rows
    from pipelines.store.access import reading, require_run
    from pipelines.store.views import VIEWS
    from pipelines.text.export import write_csv

    if file.suffix.lower() != ".csv":
        raise InputError(f"{file}: the ratings are written as CSV, so end the name with .csv")
    if file.exists():
        raise InputError(f"{file}: it exists already; name a new file, and give this as --handbook")
    with reading(settings) as connection:
        require_run(connection, settings)
        summaries = VIEWS["component_summary"].read(connection)
    rows = template_rows(summaries, own_ratings(settings), load_ratings(settings))
    try:
        # With the byte-order mark, Excel opens it as UTF-8.
        with file.open("x", encoding="utf-8-sig", newline="") as stream:
            write_csv(stream, rows, COLUMNS)
    except OSError as error:
        raise InputError(f"{file}: {(error.strerror or str(error)).lower()}") from None
    unrated = [row for row in rows if not row["rated_by"]]
    days, unrated_days = (sum(row["unit_days"] for row in each) for each in (rows, unrated))
    say(
        f"Wrote {file}. Components with no rating: {len(unrated):,} of {len(rows):,}, "
        f"with {unrated_days / (days or 1):.0%} of the exposure."
    )
    note(
        "Fill in mtbf_hours or afr for those that you know, "
        f"then run `fleetlife analyze --handbook {shlex.quote(str(file))}`."
    )
