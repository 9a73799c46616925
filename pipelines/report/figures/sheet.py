"""A figure that stands alone, as in a design review: a title, the results, and then the plots."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from pipelines.errors import InputError
from pipelines.report.figures.canvas import GREY, HEIGHT, PALE, WIDTH, Draw, shorten, styled
from pipelines.report.figures.svg import POINTS_IN_INCH

# Sizes of text are in points, and all other lengths in inches.
_TITLE_SIZE, _TEXT_SIZE, _NOTE_SIZE = 15.0, 10.5, 9.0
_MARGIN, _COLUMN_GAP, _ROW_GAP = 0.3, 0.3, 0.07
_LONGEST_WORD = 60
# Around each plot. They are fixed, as working them out would double the time.
_LEFT, _RIGHT, _ABOVE, _BELOW = 0.85, 0.15, 0.85, 0.65
_PANEL_HEIGHT = HEIGHT + 0.3


@dataclass(frozen=True)
class Panel:
    """One plot, under its own title."""

    title: str
    draw: Draw


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """`table` begins with its header, and a cell may have several lines. `notes` go under it."""

    title: str
    summary: str
    panels: Sequence[Panel]
    table: Sequence[Sequence[str]] = ()
    notes: Sequence[str] = ()

    def save(self, path: Path) -> None:
        """Save it in the format that the file's ending names."""
        if path.suffix.lower() not in (".png", ".svg", ".pdf"):
            raise InputError(f"{path}: a plot is saved as .png, .svg or .pdf")
        across = min(len(self.panels), 3 if len(self.panels) == 3 else 2)
        down = math.ceil(len(self.panels) / across)
        width = WIDTH * max(across, 1.6) + 2 * _MARGIN
        with styled():
            heading = _Heading(width)
            heading.add_paragraph(self.title, _TITLE_SIZE, fontweight="bold")
            heading.add_paragraph(self.summary, _TEXT_SIZE)
            if self.table:
                heading.add_table(self.table)
            heading.add_paragraph(" ".join(self.notes), _NOTE_SIZE, color=GREY)

            height = heading.depth + _PANEL_HEIGHT * down
            figure = Figure((width, height))
            heading.draw(figure)
            grid = figure.add_gridspec(down, across)
            panel_width = (width - _MARGIN) / across
            for place, panel in enumerate(self.panels):
                row, column = divmod(place, across)
                ax = figure.add_subplot(grid[place])
                left = column * panel_width + _draw_panel(ax, panel)
                right = (column + 1) * panel_width - _RIGHT
                bottom = (down - 1 - row) * _PANEL_HEIGHT + _BELOW
                tall = _PANEL_HEIGHT - _ABOVE - _BELOW
                ax.set_position(
                    (left / width, bottom / height, (right - left) / width, tall / height)
                )
            path.parent.mkdir(parents=True, exist_ok=True)
            figure.savefig(path, dpi=130)


class _Heading:
    """Text and rules, set from the top of the sheet down before the sheet's height is known."""

    def __init__(self, width: float) -> None:
        self.room = width - 2 * _MARGIN
        self.depth = _MARGIN
        self._texts: list[tuple[float, float, str, dict[str, Any]]] = []
        self._rules: list[tuple[float, float]] = []

    def add_paragraph(self, text: str, size: float, **style: str) -> None:
        for line in _lines(text, size, style.get("fontweight", "normal"), self.room):
            self._add_line(0, self.depth, line, fontsize=size, **style)
            self.depth += _line_height(size)
        self.depth += _ROW_GAP

    def add_table(self, table: Sequence[Sequence[str]]) -> None:
        """A cell's lines after its first are its bounds, in grey. Wide tables are set smaller."""
        rows = [[cell.split("\n") for cell in row] for row in table]
        widths = [
            _COLUMN_GAP + max(_width(line, _TEXT_SIZE) for cell in column for line in cell)
            for column in zip(*rows, strict=True)
        ]
        scale = min(1.0, self.room / sum(widths))
        *lefts, right = (scale * each for each in accumulate(widths, initial=0.0))
        size = scale * _TEXT_SIZE
        for number, row in enumerate(rows):
            self.depth += _ROW_GAP / 2
            for left, cell in zip(lefts, row, strict=True):
                for place, line in enumerate(cell):
                    style = {"color": GREY} if number == 0 or line.startswith("(") else {}
                    top = self.depth + place * _line_height(size)
                    self._add_line(left, top, line, fontsize=size, **style)
            self.depth += max(map(len, row)) * _line_height(size) + _ROW_GAP / 2
            self._rules.append((self.depth, right))
        self.depth += _ROW_GAP

    def draw(self, figure: Figure) -> None:
        width, height = figure.get_size_inches()
        for left, depth, text, style in self._texts:
            figure.text((_MARGIN + left) / width, 1 - depth / height, text, **style)
        for depth, length in self._rules:
            ends = [_MARGIN / width, (_MARGIN + length) / width]
            figure.add_artist(Line2D(ends, [1 - depth / height] * 2, color=PALE, linewidth=0.8))

    def _add_line(self, left: float, top: float, text: str, **style: Any) -> None:
        baseline = top + style["fontsize"] / POINTS_IN_INCH
        self._texts.append((left, baseline, text, style))


def _draw_panel(ax: Axes, panel: Panel) -> float:
    """Draw it with its title above its legend, and return the room that it needs on its left."""
    panel.draw(ax)
    legend = ax.get_legend()
    above = legend.get_window_extent().height / ax.figure.dpi * POINTS_IN_INCH if legend else 0
    ax.set_title(shorten(panel.title, 48), fontsize=11, fontweight="bold", pad=above + 6)
    if ax.get_ylabel():
        return _LEFT + _MARGIN / 2
    names = [_width(each.get_text(), _NOTE_SIZE) for each in ax.get_yticklabels()]
    return max(_LEFT, *names, 0) + _MARGIN


def _lines(text: str, size: float, weight: str, room: float) -> Iterator[str]:
    line = ""
    for word in (shorten(each, _LONGEST_WORD).strip() for each in text.split()):
        if line and _width(f"{line} {word}", size, weight) > room:
            yield line
            line = ""
        line = f"{line} {word}".lstrip()
    if line:
        yield line


def _width(text: str, size: float, weight: str = "normal") -> float:
    font = FontProperties(size=size, weight=weight)
    return text_to_path.get_text_width_height_descent(text, font, False)[0] / POINTS_IN_INCH


def _line_height(size: float) -> float:
    return 1.4 * size / POINTS_IN_INCH
