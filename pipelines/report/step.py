"""The report step: static pages and exports that replace the last report in one move."""

import shutil
from pathlib import Path

from filelock import FileLock

from pipelines.errors import FleetlifeError, InputError
from pipelines.parallel.local import Mapper, map_locally
from pipelines.report.stamp import Stamp
from pipelines.report.swap import replace_folder
from pipelines.settings import Settings
from pipelines.store.access import reading

_SIGNATURE = "fleet_summary.json"


def publish(settings: Settings, mapper: Mapper = map_locally) -> Path:
    """Write the newest run's report, unless it stands already, and return its first page's path."""
    target = settings.report_dir.resolve()
    draft = target.with_name(f".{target.name}-draft")
    if target.exists() and any(target.iterdir()) and not (target / _SIGNATURE).exists():
        raise InputError(f"{target}: this is not a fleetlife report, so it will not be replaced")
    with reading(settings):
        target.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(target.with_name(f".{target.name}.lock")):
        last = Stamp.of_report(target)
        with reading(settings) as connection:
            if last == Stamp.of_store(connection):
                return target / "index.html"
        # Matplotlib takes a second to import, which a report that still stands can spare.
        from pipelines.report.writing import write_report

        try:
            for leftover in target.parent.glob(f"{draft.name}*"):
                shutil.rmtree(leftover)
            write_report(draft, settings, mapper, last=(target, last) if last else None)
            replace_folder(draft, target)
        except OSError as error:
            cause = f"cannot write the report ({error.strerror}); the last one stands"
            raise FleetlifeError(f"{target}: {cause}") from None
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    return target / "index.html"
