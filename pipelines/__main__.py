"""`python -m pipelines` is the `fleetlife` command."""

from pipelines.cli.app import main

main()
