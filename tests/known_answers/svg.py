"""Read numbers back from a published figure, by its tick labels and its legend."""

import re
from datetime import datetime
from xml.etree import ElementTree

import numpy as np

from tests.known_answers.pages import file_of

HREF = "{http://www.w3.org/1999/xlink}href"
SUFFIXES = {"%": 0.01, "k": 1e3, "M": 1e6}


def tick_value(label):
    """A number; a month as its first day's ordinal; or a quarter, counted from year 0."""
    if quarter := re.fullmatch(r"(\d{4})Q(\d)", label):
        return 4 * int(quarter[1]) + int(quarter[2])
    if re.fullmatch(r"[A-Z][a-z]{2} \d{4}", label):
        return datetime.strptime(label, "%b %Y").toordinal()
    if label[-1] in SUFFIXES:
        return float(label[:-1]) * SUFFIXES[label[-1]]
    return float(label)


def _vertices(path):
    return np.array(re.findall(r"[ML] (\S+) (\S+)", path.get("d")), dtype=float).reshape(-1, 2)


def _groups(parent, *kinds):
    return [each for each in parent if any(kind in each.get("id", "") for kind in kinds)]


def _look(line):
    """What tells one series from another: its stroke, and its marker."""
    path, marker = line.find("{*}path"), line.find(".//{*}use")
    return (
        None if path is None else path.get("style"),
        None if marker is None else (marker.get(HREF), marker.get("style")),
    )


def _points(line):
    """Its markers, or else its vertices."""
    markers = [(use.get("x"), use.get("y")) for use in line.findall(".//{*}use")]
    if markers or line.find("{*}path") is None:
        return np.array(markers, dtype=float).reshape(-1, 2)
    return _vertices(line.find("{*}path"))


class Figure:
    """Points come as arrays of shape (n, 2), on the scale of each axis.

    `x` and `y` turn a tick's value into that scale, such as np.log. An axis of names has "names",
    and then counts them from 0.
    """

    def __init__(self, report_dir, component, kind, x=float, y=float):
        path = file_of(report_dir, "figures", component, f"-{kind}.svg")
        self._root = ElementTree.parse(path)
        self._axes = self._root.find(".//{*}g[@id='axes_1']")
        self._lines = _groups(self._axes, "line2d")
        self.names = []
        self._slopes, self._offsets = np.transpose([self._scale(0, x), self._scale(1, y)])

    def series(self, label):
        """The points that the legend calls this."""
        entries = list(_groups(self._axes, "legend")[0])
        labels = ["".join(each.itertext()).strip() for each in entries]
        assert label in labels, f"the legend has {list(filter(None, labels))}"
        look = _look(entries[labels.index(label) - 1])
        lines = [_points(line) for line in self._lines if _look(line) == look]
        return self._as_data(np.concatenate(lines))

    def markers(self):
        marked = [line for line in self._lines if line.find(".//{*}use") is not None]
        return self._as_data(np.concatenate([_points(line) for line in marked]))

    def bar_ends(self):
        bars = [path for group in _groups(self._axes, "LineCollection") for path in group]
        return self._as_data(np.concatenate([_vertices(path) for path in bars]))

    def band_edges(self):
        corners = []
        for band in _groups(self._axes, "PolyCollection"):
            use = band.find(".//{*}use")
            shift = (0, 0) if use is None else (float(use.get("x")), float(use.get("y")))
            corners += [_vertices(path) + shift for path in band.findall(".//{*}path")]
        return self._as_data(np.concatenate(corners))

    def shaded_spans(self):
        """The (start, end) of each translucent rectangle."""
        paths = [patch.find("{*}path") for patch in _groups(self._axes, "patch")]
        spans = [self._as_data(_vertices(p))[:, 0] for p in paths if "opacity" in p.get("style")]
        return [(span.min(), span.max()) for span in spans]

    def tips(self):
        """The words that points show on hover, and where those points are."""
        circles = self._root.findall(".//{*}g[@class='tips']/{*}circle")
        places = np.array([(each.get("cx"), each.get("cy")) for each in circles], dtype=float)
        return [each.find("{*}title").text for each in circles], self._as_data(places)

    def assert_shows(self, drawn, xs, ys, within_points=0.3):
        """Each expected point that lies within the axes is among those `drawn`."""
        expected = np.column_stack(np.broadcast_arrays(xs, ys)).astype(float)
        frame = self._as_data(_vertices(_groups(self._axes, "patch")[0].find("{*}path")))
        is_inside = ((expected >= frame.min(axis=0)) & (expected <= frame.max(axis=0))).all(axis=1)
        assert is_inside.mean() >= 0.5, f"most points lie outside the axes: {expected}"
        gaps = np.abs((expected[is_inside, None] - drawn) / self._slopes).max(axis=2).min(axis=1)
        missed = expected[is_inside][gaps > within_points]
        assert not missed.size, f"not drawn: {missed[:5]}; drawn: {drawn[:5]}"

    def _as_data(self, points):
        return points * self._slopes + self._offsets

    def _scale(self, dimension, scale):
        ticks = _groups(self._axes.iter(), f"{'xy'[dimension]}tick")
        lines = [[text.text for text in tick.findall(".//{*}text")] for tick in ticks]
        labels = [each[0].strip() for each in lines]
        for hours, in_years in (each for each in lines if each[1:]):
            amount, unit = in_years.split()
            size, shown_to = (8760, 0.051) if unit == "y" else (24, 0.51)
            assert abs(float(amount) - tick_value(hours) / size) <= shown_to, lines
        places = [_vertices(tick.find(".//{*}path"))[0, dimension] for tick in ticks]
        if scale == "names":
            self.names, values = labels, np.arange(len(labels))
        else:
            values = [scale(tick_value(label)) for label in labels]
        slope, offset = np.polyfit(places, values, 1)
        assert np.allclose((values - offset) / slope, places, atol=0.1), f"uneven ticks: {labels}"
        return slope, offset
