"""Every view as CSV and JSON files. Polars writes them, as some have a row for each unit."""

import io
import shutil
from pathlib import Path

import polars as pl
from sqlalchemy import Connection

from pipelines.store.bulk import read_frame
from pipelines.store.views import VIEWS
from pipelines.text.export import FORMULA_STARTS


def write_exports(connection: Connection, folder: Path, same_results_in: Path | None) -> None:
    """Write each view into the folder, with the same values as `show` prints.

    The large views, of units and curves, are copied from a report that has the same results.
    """
    text = pl.col(pl.String)
    defused = pl.when(text.str.head(1).is_in(FORMULA_STARTS)).then("'" + text).otherwise(text)
    for name, view in VIEWS.items():
        if same_results_in and not view.keeps_old_runs:
            for file in (f"{name}.json", f"{name}.csv"):
                shutil.copyfile(same_results_in / file, folder / file)
            continue
        frame = read_frame(connection, view.select())
        frame = frame.sort(view.order, maintain_order=True) if view.order else frame
        frame.write_json(as_json := io.BytesIO())
        frame.with_columns(defused.name.keep()).write_csv(as_csv := io.BytesIO())
        for ending, content in (("json", as_json), ("csv", as_csv)):
            (folder / f"{name}.{ending}").write_bytes(content.getbuffer())
