"""The `fleetlife` command, which `python -m pipelines` also runs."""

import gc
import io
import os
import sys


def main() -> None:
    """Set the process up, before the heavy imports, and run the command."""
    # Our matrices are tiny, so BLAS threads would only spin against the threads that do the work.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Piped results are UTF-8 whatever the locale; a terminal shows what it can.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    gc.set_threshold(100_000)
    from pipelines.cli.app import run_command

    try:
        run_command()
    finally:
        # Spares the collector a walk over every imported object at exit.
        gc.freeze()


if __name__ == "__main__":
    main()
