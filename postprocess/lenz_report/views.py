"""Draws the surfaces of meshes."""
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection  # type: ignore

from .meshes import Array, Mesh, area_vectors, unit_vectors
from .units import MM


def direction(elevation: float, azimuth: float) -> Array:
    """Towards a viewer at these angles [deg]."""
    up, around = np.radians([elevation, azimuth])
    return np.array([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])


def shaded(colours: Array, normals: Array, towards: Array) -> Array:
    light = towards + [0, 0, 0.6 * np.sign(towards[2])]
    result = np.array(np.broadcast_to(colours, (len(normals), 4)))
    result[:, :3] *= 0.62 + 0.38 * np.abs(normals @ light / np.linalg.norm(light))[:, None]
    return result


def draw_solid(axes: Any, corners: Array, colours: Array, towards: Array) -> None:
    """Faces as seen from a direction, with z up and without axes."""
    right = np.cross([0, 0, 1], towards)
    screen = unit_vectors(np.array([right, np.cross(towards, right)]))
    normals = unit_vectors(area_vectors(corners))
    order = np.argsort(corners.mean(axis=1) @ towards)
    order = order[normals[order] @ towards > 0]
    colours = shaded(colours, normals, towards)[order]
    axes.add_collection(PolyCollection(corners[order] @ screen.T, facecolors=colours,
                                       edgecolors=colours, linewidths=0.2))
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()


class Projection:
    """A view along x, y or z, whichever shows most of some values. Where faces lie behind each
    other it shows the one of the largest value, so that nothing strong is hidden."""

    def __init__(self, mesh: Mesh, values: Array) -> None:
        self.mesh, self.values = mesh, values
        areas = np.abs(area_vectors(mesh.points[mesh.faces]))
        self.normal = int(np.argmax((values[mesh.faces].mean(axis=1) ** 2 + 1e-30) @ areas))
        self.plane = [d for d in range(3) if d != self.normal]
        self.xy = MM.per_si * mesh.points[:, self.plane]
        triangles = mesh.triangles()
        sides = self.xy[triangles[:, 1:]] - self.xy[triangles[:, :1]]
        seen = np.abs(np.linalg.det(sides))
        triangles = triangles[seen > 1e-5 * seen.mean()]
        self.triangles = triangles[np.argsort(values[triangles].mean(axis=1))]

    def draw(self, axes: Any, label: str, colour_map: str) -> None:
        shown = self.values[self.triangles]
        image = axes.tripcolor(*self.xy.T, self.triangles, self.values, shading="gouraud",
                               cmap=colour_map, vmin=min(0, shown.min()), vmax=shown.max())
        axes.figure.colorbar(image, ax=axes, label=label, shrink=0.8)
        axes.set(xlabel=MM.label("xyz"[self.plane[0]]), ylabel=MM.label("xyz"[self.plane[1]]),
                 aspect="equal")
        axes.grid(False)

    def sample(self, places: Array, vectors: Array) -> Array:
        """The part in the plane of some vectors at the mesh's points; NaN off the mesh."""
        corners = self.xy[self.triangles]
        inverses = np.linalg.inv(corners[:, 1:] - corners[:, :1])
        low, high = corners.min(axis=1), corners.max(axis=1)
        found = np.full((len(places), 2), np.nan)
        for k, place in enumerate(places):
            near = np.flatnonzero(((low <= place) & (place <= high)).all(axis=1))
            weights = np.einsum("td,tde->te", place - corners[near, 0], inverses[near])
            weights = np.column_stack([1 - weights.sum(axis=1), weights])
            if len(inside := np.flatnonzero((weights >= 0).all(axis=1))) > 0:
                points = self.triangles[near[inside[-1]]]
                found[k] = weights[inside[-1]] @ vectors[points][:, self.plane]
        return found
