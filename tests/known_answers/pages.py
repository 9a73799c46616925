"""Read the published pages as a person would: sentences, and tables by their headings."""

import html
import re

import numpy as np

NUMBER = r"(-?[\d,]*\.?\d+%?)"


def text_of(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", markup)).split())


def file_of(report_dir, folder, component, ending):
    (path,) = (report_dir / folder).glob(f"{(component or 'fleet').lower()}*{ending}")
    return path


class Page:
    """The page of a component, or of the fleet for None."""

    def __init__(self, report_dir, component):
        if component is None:
            path = report_dir / "index.html"
        else:
            path = file_of(report_dir, "components", component, ".html")
        self._read(path.read_text("utf-8"))

    @classmethod
    def of(cls, markup):
        page = cls.__new__(cls)
        page._read(markup)
        return page

    def _read(self, markup):
        self._markup = re.sub(r"<(svg|style|script)\b.*?</\1>", "", markup, flags=re.S)
        self.text = text_of(self._markup)
        self.findings, self.alerts = self._items("findings"), self._items("alerts")
        self.sections = re.findall(r'<section id="([^"]+)"', self._markup)
        self.figures = re.findall(r'<figure aria-label="([^"]+)"', self._markup)
        tiles = re.findall(r"<dt>(.*?)</dt><dd>(.*?)</dd>", self._markup, re.S)
        self.tiles = {text_of(label): text_of(value) for label, value in tiles}

    def table(self, label):
        """The text of each row's cells, by the text of its first."""
        body = re.search(
            rf'role="region" aria-label="{label}".*?<tbody>(.*?)</tbody>', self._markup, re.S
        )[1]
        rows = [re.findall(r"<t[hd].*?</t[hd]>", row, re.S) for row in body.split("</tr>")]
        return {text_of(row[0]): " | ".join(map(text_of, row[1:])) for row in rows if row}

    def _items(self, kind):
        lists = re.findall(rf'<ul class="{kind}">(.*?)</ul>', self._markup, re.S)
        return "\n".join(map(text_of, re.findall(r"<li>(.*?)</li>", "".join(lists), re.S)))


def assert_says(text, wording, *values, rel=0.005, margin=0.0):
    """`text` holds `wording`, in which each {} is the next value, rounded as it is shown."""
    found = re.search(NUMBER.join(map(re.escape, wording.split("{}"))), text)
    assert found, f"{wording!r} is not in:\n{text}"
    for shown, value in zip(found.groups(), values, strict=True):
        digits = shown.removesuffix("%").replace(",", "")
        value = 100 * value if shown.endswith("%") else value
        is_count = isinstance(value, int | np.integer)
        allowed = 0 if is_count else 0.5 * 10 ** -len(digits.partition(".")[2]) + rel * abs(value)
        assert abs(float(digits) - value) <= allowed + margin, (
            f"{shown} should be {value}: {found[0]}"
        )
