"""What a diagram is made of: strokes and texts. A point is x + jy, in CSS pixels, y upward."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties

from sclib.draw.style import COLOURS, PIXELS_PER_INCH

RIGHT, UP, DOWN = 1 + 0j, 1j, -1j
POINTS_PER_PIXEL = 72 / PIXELS_PER_INCH
_LINE_HEIGHT = 1.27


class Stroke(NamedTuple):
    """A line through points, or with a `fill` a closed figure."""

    points: Sequence[complex]
    width: float = 1.5
    colour: str = COLOURS["ink"]
    fill: str | None = None

    def moved(self, by: complex) -> "Stroke":
        return self._replace(points=[point + by for point in self.points])


class Text(NamedTuple):
    """One line of plain text."""

    text: str
    size: float = 12
    colour: str = COLOURS["ink"]
    bold: bool = False
    centre: complex = 0j

    @property
    def extent(self) -> complex:
        """Width + j·height."""
        return complex(_width(self.text, self.size, self.bold), _LINE_HEIGHT * self.size)

    @property
    def points(self) -> Sequence[complex]:
        return self.centre - self.extent / 2, self.centre + self.extent / 2

    def moved(self, by: complex) -> "Text":
        return self._replace(centre=self.centre + by)


Shape = Stroke | Text


@lru_cache(maxsize=64)
def font(size: float, bold: bool) -> FontProperties:
    """The font that comes with matplotlib, so that every machine draws the same diagram."""
    weight = "bold" if bold else "normal"
    return FontProperties(family="DejaVu Sans", weight=weight, size=size * POINTS_PER_PIXEL)


@lru_cache(maxsize=4096)
def _width(text: str, size: float, bold: bool) -> float:
    renderer: Any = RendererAgg(1, 1, 2 * PIXELS_PER_INCH)  # type: ignore[no-untyped-call]
    width: float = renderer.get_text_width_height_descent(text, font(size, bold), False)[0]
    return width / 2 + 1


def across(heading: complex) -> complex:
    """The side of a wire where its label stands: below it, or to its right."""
    return DOWN if heading.real else RIGHT


def span(shapes: Iterable[Shape], direction: complex) -> tuple[float, float]:
    """How far the shapes begin and end, measured in a direction."""
    distances = [(point / direction).real for shape in shapes for point in shape.points]
    return min(distances, default=0), max(distances, default=0)


def moved(shapes: Iterable[Shape], by: complex) -> list[Shape]:
    return [shape.moved(by) for shape in shapes]


def block(lines: Sequence[Text], at: complex, side: complex) -> list[Shape]:
    """Lines of text, one under another, on one side of a point."""
    height = sum(line.extent.imag for line in lines)
    y = height * (1 + side.imag) / 2
    placed: list[Shape] = []
    for line in lines:
        extent = line.extent
        placed.append(line.moved(at + complex(side.real * extent.real / 2, y - extent.imag / 2)))
        y -= extent.imag
    return placed
