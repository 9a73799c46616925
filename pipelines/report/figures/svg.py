"""Write a figure as SVG, sparing the work that matplotlib would repeat for each."""

import io
from functools import lru_cache
from typing import Any

from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

POINTS_IN_INCH = 72
_NO_METADATA = dict.fromkeys(("Date", "Creator", "Format", "Type"))


def as_svg(figure: Figure) -> str:
    """The element `svg`, for a figure that has POINTS_IN_INCH as its dpi."""
    out = io.StringIO()
    width, height = figure.bbox.size
    renderer = _Renderer(width, height, out, metadata=_NO_METADATA)  # type: ignore[no-untyped-call]
    figure.draw(renderer)
    renderer.finalize()  # type: ignore[no-untyped-call]
    text = out.getvalue()
    return text[text.index("<svg") :].strip()


class _Renderer(RendererSVG):
    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        return _extent(s, prop.copy(), ismath)


# Matplotlib remembers these for one figure only, but most labels come again in the next.
_extent = lru_cache(maxsize=4096)(text_to_path.get_text_width_height_descent)
