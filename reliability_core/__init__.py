"""The mathematics of reliability: arrays and frames in, frozen results out.

The names in `__all__` are the public ones, and are listed in `public.py`. They load at first use,
so that a reader of logs can import `reliability_core.vocabulary` without waiting for SciPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from reliability_core.public import *  # noqa: F403
else:

    def __getattr__(name):
        public = import_module("reliability_core.public")
        globals().update({each: getattr(public, each) for each in ("__all__", *public.__all__)})
        if name not in globals():
            raise AttributeError(f"module 'reliability_core' has no attribute {name!r}")
        return globals()[name]

    def __dir__():
        __getattr__("__all__")
        return sorted(globals())
