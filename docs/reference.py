"""Write views.md and settings.md from the declarations in the code. Usage: make docs"""

from collections.abc import Iterable
from pathlib import Path

from pipelines.facts.quality import REASONS
from pipelines.settings import Settings
from pipelines.store.views import VIEWS

_VIEWS = """# Views and columns

Read a view with `fleetlife show VIEW`, with `read_view` in [Python](python.md), from the report's
CSV and JSON files, from the dashboard's `/api/views/VIEW`, or in SQL. `make docs` writes this page.

- Views show the newest complete run. Older runs stay in the tables `run_VIEW`, by `run_id`, except
  where a view is marked "newest run only". Those before the newest `keep_runs` keep only
  [their summaries](performance.md#what-grows).
- Rates are fractions. Bounds are two-sided 95% unless a column says otherwise.
- Null means that there is no estimate, or that it is infinite. A null upper bound beside an
  estimate means that the data set no upper bound.
- Where a null `component` is the fleet, filter it out before you add up components.

`read_view` gives each column the type below, even when the view is empty.

| Column | With no null | With any null |
|---|---|---|
| Number | `float64` | `float64`, with NaN |
| Count | `int64` | `float64`, with NaN |
| Flag | `bool` | `object`: `True`, `False` and `None` |
| Date | `object`: `datetime.date` | The same, with `None` |
| Text | pandas' default for text | The same |
"""

_SETTINGS = """# Settings

A flag beats a variable, which beats `fleetlife.toml` in the current folder (or the file that
`FLEETLIFE_CONFIG` names). The setting `lead_time_days` is the flag `--lead-time-days` and the
variable `FLEETLIFE_LEAD_TIME_DAYS`. Each command's `--help` lists the settings that it has flags
for. In a variable, write a list as `a,b` and a mapping as `a=1,b=2`. `make docs` writes this page.
"""


def _table(headers: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = [headers, ("---",) * len(headers), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def views_page() -> str:
    """List every view with its columns, and every reason in data_quality."""
    parts = [_VIEWS]
    for name, view in sorted(VIEWS.items()):
        doc = view.doc if view.keeps_old_runs else f"{view.doc} Newest run only."
        columns = ((f"`{column.name}`", str(column.doc)) for column in view.columns)
        heading = f"## {name}\n\n{doc}\n"
        parts += [heading, _table(("Column", "Meaning"), columns)]
    reasons = ((f"`{reason}`", *meaning) for reason, meaning in REASONS.items())
    return "\n".join(
        [*parts, "## Reasons in data_quality\n", _table(("Reason", "Effect", "Meaning"), reasons)]
    )


def settings_page() -> str:
    """List every setting with its default."""
    rows = []
    for name, field in sorted(Settings.model_fields.items()):
        default = list(field.default) if isinstance(field.default, tuple) else field.default
        shown = "" if default in (None, [], {}) else f"`{str(default).replace('True', 'true')}`"
        rows.append((f"`{name}`", shown, field.description or ""))
    return "\n".join([_SETTINGS, _table(("Setting", "Default", "Meaning"), rows)])


PAGES = {"views.md": views_page, "settings.md": settings_page}

if __name__ == "__main__":
    for file, page in PAGES.items():
        Path(__file__).with_name(file).write_text(page(), encoding="utf-8")
