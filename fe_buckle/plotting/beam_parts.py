"""A result's mesh seen as a beam, from its groups, so as to find and show its buckle."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from fe_buckle.arrays import Bools, Floats, Ints
from fe_buckle.errors import InputError
from fe_buckle.fem.mesh import ELEMENTS
from fe_buckle.results.fields import Grid
from fe_buckle.results.result import ResultData


@dataclass(frozen=True)
class BeamParts:
    """Unlike `BeamMesh`, it takes nodes that an imperfection has moved off their lines."""

    grid: Grid
    web: Ints  # elements
    flanges: dict[str, Ints]  # "top" and "bottom", which includes a cutting's
    compressed: str
    critical_x: float

    @classmethod
    def of(cls, result: ResultData, grid: Grid) -> "BeamParts | None":
        if not (critical := result.summary.get("critical_section")):
            return None
        try:
            groups = {name.lower(): group.elements for name, group in result.groups.items()}
        except InputError:  # the first release saved none
            return None

        def cells(*names: str) -> Ints:
            found = (groups.get(name + end, ()) for name in names for end in ("", ELEMENTS))
            return np.unique(np.concatenate(list(found))).astype(np.int64)

        flanges = {"top": cells("top-flange"), "bottom": cells("bottom-flange", "cutting-flange")}
        web = cells("web", "cutting-web")
        return cls(grid, web, flanges, critical["compressed_flange"], critical["x_mm"])

    def nodes(self, elements: Ints) -> Ints:
        return np.unique(self.grid.elements[elements])

    @cached_property
    def junctions(self) -> dict[str, Ints]:
        """The nodes where each flange meets the web, in order along x."""
        web, x = self.nodes(self.web), self.grid.nodes[:, 0]
        lines = {n: np.intersect1d(web, self.nodes(cells)) for n, cells in self.flanges.items()}
        return {name: line[x[line].argsort()] for name, line in lines.items()}

    @cached_property
    def depth(self) -> float:
        """Between the flanges, away from any haunch."""
        (x, _, z), top, bottom = self.grid.nodes.T, *self.junctions.values()
        return float(np.quantile(np.interp(x[bottom], x[top], z[top]) - z[bottom], 0.3))

    @cached_property
    def ends(self) -> Floats:
        return self.grid.nodes[self.junctions["top"][[0, -1]], 0]

    def beside(self, points: Floats) -> Bools:
        """Whether each point is within a depth of the beam's levels, as a column's ends are not."""
        z = self.grid.nodes[self.nodes(self.web), 2]
        return (z.min() - self.depth < points[:, 2]) & (points[:, 2] < z.max() + self.depth)

    def buckle(self, moved: Floats) -> Floats:
        """How far each node of the web and flanges leaves the beam's plane of bending.

        That is its sideways movement, and on a flange its rise above the junction with the web.
        """
        points, web = self.grid.nodes, self.nodes(self.web)
        sizes = np.zeros(len(points))
        sizes[web] = np.abs(moved[web, 1])
        for name, line in self.junctions.items():
            nodes = self.nodes(self.flanges[name])
            a, b = line[KDTree(points[line, ::2]).query(points[nodes, ::2], 2)[1]].T
            run = points[b, 0] - points[a, 0]
            share = np.clip((points[nodes, 0] - points[a, 0]) / np.where(run, run, np.inf), 0, 1)
            rise = moved[nodes, 2] - (1 - share) * moved[a, 2] - share * moved[b, 2]
            sizes[nodes] = np.hypot(moved[nodes, 1], rise)
        return sizes

    def in_section(self, moved: Floats, x: float, large: bool) -> Floats:
        """The movement as seen from the section at x, less its deflection and its slope."""
        points = self.grid.nodes
        ends = [line[np.abs(points[line, 0] - x).argmin()] for line in self.junctions.values()]
        line = self.junctions["top"]
        top, shift = (
            np.array([np.interp(x, points[line, 0], values[line, i]) for i in range(3)])
            for values in (points, moved)
        )
        relative = moved - shift * [1, 0, 1]
        if large:  # a section that has turned is foreshortened
            dx, _, dz = np.subtract(*(points + moved)[ends])
            turn = np.arctan2(dx - np.subtract(*points[ends, 0]), dz)
            arms = points - top
            relative[:, 2] = (arms + relative) @ [np.sin(turn), 0, np.cos(turn)] - arms[:, 2]
        return relative
