"""Settings of the fits, the handbook comparison and the alerts."""

from pathlib import Path

from pipelines.settings.section import Section


class AnalysisSettings(Section):
    """How components are fitted and compared with their ratings."""

    handbook: Path | None = None
