"""The `fleetlife` command, which `python -m pipelines` also runs."""

import gc
import io
import sys

from pipelines.parallel.tuning import tune_process


def main() -> None:
    """Set the process up, before the heavy imports, and run the command."""
    tune_process()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Piped results are UTF-8 whatever the locale; a terminal shows what it can.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    from pipelines.cli.app import run_command

    try:
        run_command()
    finally:
        # Spares the collector a walk over every imported object at exit.
        gc.freeze()


if __name__ == "__main__":
    main()
