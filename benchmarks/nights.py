"""Take a store through many nights in one process, which spares the start-up of each.

Usage: python -m benchmarks.nights WORKSPACE INBOX DAY_FILE...
"""

import sys
from pathlib import Path

from pipelines import api


def main() -> None:
    """Each night a file arrives, and every step runs that writes to the store."""
    workspace, inbox, *days = map(Path, sys.argv[1:])
    for day in days:
        (inbox / day.name).hardlink_to(day)
        api.ingest(inbox, workspace=workspace)
        api.analyze(workspace=workspace)
        api.backtest(workspace=workspace)


if __name__ == "__main__":
    main()
