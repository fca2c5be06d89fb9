"""Draws plates in parallel projection, as 2D polygons. So it needs no OpenGL, and gives vectors."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from fe_buckle.arrays import Floats, Ints
from fe_buckle.fem.mesh import edge_uses

STEEL = "#dde3e9"
# It darkens steadily, so that it can be read in grey too.
COLOURS = LinearSegmentedColormap.from_list(
    "steel", [STEEL, "#fdd66e", "#f98e3c", "#d1301f", "#67000d"]
)
MOST_OUTLINED = 20_000  # beyond this many elements, their edges would hide their colours
TEXT: dict[str, Any] = {"fontsize": 8, "parse_math": False}


@dataclass(frozen=True)
class Camera:
    """In degrees: its height above the x-y plane, and its bearing from x toward y."""

    elevation: float
    azimuth: float

    @cached_property
    def frame(self) -> Floats:
        """Rows: to the right, upward, and toward the viewer."""
        e, a = np.radians([self.elevation, self.azimuth])
        toward = np.array([np.cos(e) * np.cos(a), np.cos(e) * np.sin(a), np.sin(e)])
        right = np.array([-np.sin(a), np.cos(a), 0.0])
        return np.array([right, np.cross(toward, right), toward])

    def __call__(self, points: Floats) -> Floats:
        return points @ self.frame[:2].T


ALONG = Camera(0, 0), Camera(0, -90), Camera(90, -90)  # x, y and z


def area_vectors(corners: Floats) -> Floats:
    return np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2


def outline(elements: Ints) -> tuple[Ints, Ints]:
    """The free edges and the junctions of plates, and the element that each belongs to."""
    # An end plate's elements lie on a column's, and are no junction.
    single = np.unique(np.sort(elements, axis=1), axis=0, return_index=True)[1]
    sides, edge, uses = edge_uses(elements[single])
    chosen = np.flatnonzero(uses[edge] != 2)
    return sides[chosen], single[chosen // 4]


def draw_plates(
    ax: Axes, seen: Floats, elements: Ints, colours: Floats, *, lit: bool = True
) -> None:
    """Far elements first. `seen` has each node's place to the right, upward and toward us."""
    corners, faces = seen[elements], np.array(np.broadcast_to(colours, (len(elements), 4)))
    if lit:
        normals = area_vectors(corners)
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
        faces[:, :3] *= 0.76 + 0.24 * np.abs(normals @ [-0.25, 0.35, 0.9])[:, None]
    fine = len(elements) > MOST_OUTLINED
    edges = faces * (1 if fine or not lit else [0.8, 0.8, 0.8, 1])
    # An outline is a polygon of no area that follows its element, so that nearer ones hide it.
    sides, owners = outline(elements)
    ink, depths = np.tile([0.15, 0.15, 0.15, 1], (len(sides), 1)), corners[:, :, 2].mean(axis=1)
    order = np.argsort(np.append(depths, depths[owners]), kind="stable")
    polygons = PolyCollection(
        np.vstack([corners, seen[sides[:, [0, 1, 1, 0]]]])[order, :, :2],  # type: ignore[arg-type]
        facecolors=np.vstack([faces, ink])[order],
        edgecolors=np.vstack([edges, ink])[order],
        linewidths=np.repeat([0.2 if lit else 0.3, 0.45], [len(faces), len(sides)])[order],
        joinstyle="round",
        rasterized=fine,
        snap=False,
    )
    ax.add_collection(polygons)


def draw_segments(ax: Axes, segments: Floats, **style: Any) -> None:
    if len(segments):
        ax.add_collection(LineCollection(list(segments), **style))


def draw_triad(ax: Axes, camera: Camera) -> None:
    """The global axes, to the left of all that is drawn."""
    box = ax.dataLim.frozen()
    size = 0.06 * max(box.width, 1.8 * box.height)
    origin = np.array([box.x0 - 1.7 * size, box.y0 + 0.8 * size])
    for name, way in zip("xyz", camera(np.eye(3)), strict=True):
        if (length := np.linalg.norm(way)) > 0.1:
            tip, style = origin + size * way, {"ha": "center", "va": "center", **TEXT}
            ax.plot(*np.transpose([origin, tip]), color="0.3", linewidth=0.7)
            ax.annotate(name, tip, 5 * way / length, textcoords="offset points", **style)
            ax.update_datalim([tip - 0.5 * size, tip + 0.5 * size])


def fit(ax: Axes, *, equal: bool = True, margins: tuple[float, float] = (0.02, 0.03)) -> None:
    """Frames all that is drawn."""
    ax.margins(*margins)
    ax.autoscale_view()
    if equal:
        ax.set_aspect("equal", adjustable="datalim")


def settled(figure: Figure) -> Figure:
    """Lays it out once and for all. Each pass would otherwise widen the limits of equal axes."""
    equal = [ax for ax in figure.axes if ax.get_aspect() == 1]
    engine = ConstrainedLayoutEngine(rect=(0.005, 0, 0.98, 1))
    figure.set_layout_engine("none")
    for _ in range(2):  # the second makes room for the ticks that the first has brought in
        for ax in equal:
            ax.set_aspect("auto")
        engine.execute(figure)
        for ax in equal:
            ax.autoscale_view()
            ax.set_aspect("equal")
            ax.apply_aspect()
    return figure


def cut(levels: Floats, elements: Ints, at: float, values: Floats) -> Floats:
    """(segments, 2, k): nodal values where the plane `levels` = `at` enters and leaves elements."""
    above = levels[elements] > at
    crossed = above != np.roll(above, -1, axis=1)
    rows, sides = np.nonzero(crossed & (crossed.sum(axis=1) == 2)[:, None])
    a, b = elements[rows, sides], elements[rows, (sides + 1) % 4]
    share = ((at - levels[a]) / (levels[b] - levels[a]))[:, None]
    return ((1 - share) * values[a] + share * values[b]).reshape(-1, 2, values.shape[1])
