"""Every setting, from flags, then FLEETLIFE_* variables, then fleetlife.toml."""

from pipelines.settings.load import Settings, load_settings

__all__ = ["Settings", "load_settings"]
