"""`python -m pipelines` is the `fleetlife` command."""

from pipelines.cli.app import main

if __name__ == "__main__":
    main()
