"""The rig with its eddy currents, and the shapes of its modes."""
from typing import Any, Iterator, Optional

import matplotlib  # type: ignore
import numpy as np
from matplotlib.collections import LineCollection  # type: ignore
from matplotlib.colors import to_rgba  # type: ignore
from matplotlib.ticker import MaxNLocator  # type: ignore
from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore

from .drawing import Picture, new_figure
from .meshes import Array, Mesh, unit_vectors
from .results import Results
from .units import HZ, MM
from .views import Projection, direction, draw_solid, shaded

COLOURS = {"parts": "#b9c4d4", "magnets": "#6c717a", "iron": "#4b5058", "coils": "#d98e3c"}
NORTH, SOUTH = "#d6402f", "#2c6fbb"


def _colours(name: str, mesh: Mesh) -> Array:
    colours = np.tile(to_rgba(COLOURS[name], 0.45 if name == "parts" else 1), (len(mesh.faces), 1))
    if name == "magnets":
        poles = (unit_vectors(mesh.arrays["remanence"][mesh.faces[:, 0]]) * mesh.normals()).sum(1)
        colours[poles > 0.5], colours[poles < -0.5] = to_rgba(NORTH), to_rgba(SOUTH)
    return colours


def _split(corners: Array, colours: Array, longest: float) -> tuple[Array, Array]:
    """Halves long faces, which sorting by depth would put behind the small ones beside them."""
    while len(corners) < 20000:
        sides = np.linalg.norm(corners - np.roll(corners, -1, axis=1), axis=2)
        if not (long := sides.max(axis=1) > longest).any():
            break
        first = sides[long].argmax(axis=1)[:, None, None] + np.arange(4)[:, None]
        a, b, c, d = np.take_along_axis(corners[long], first % 4, axis=1).transpose(1, 0, 2)
        corners = np.concatenate([corners[~long], np.stack([a, (a + b) / 2, (c + d) / 2, d], 1),
                                  np.stack([(a + b) / 2, b, c, (c + d) / 2], 1)])
        colours = np.concatenate([colours[~long], colours[long], colours[long]])
    return corners, colours


def _zoom_to_fit(axes: Any, box: Array) -> None:
    """Shrinks a box until its labels are within the figure."""
    for zoom in np.arange(0.92, 0.5, -0.04):
        axes.set_box_aspect(tuple(box), zoom=zoom)
        axes.figure.draw_without_rendering()
        if all(axes.figure.bbox.contains(*corner) for axis in (axes.xaxis, axes.yaxis, axes.zaxis)
               for corner in axis.label.get_window_extent().get_points()):
            return


def _draw_rig(axes: Any, meshes: dict[str, Mesh]) -> None:
    """From the side on which the sources are."""
    middles = [(mesh.points.min(axis=0) + mesh.points.max(axis=0)) / 2 for mesh in meshes.values()]
    points = MM.per_si * np.concatenate([mesh.points for mesh in meshes.values()])
    sizes = np.maximum(np.ptp(points, axis=0), np.ptp(points) / 1000)
    side = MM.per_si * (middles[-1] - middles[0]) / sizes
    elevation = -20 if side[2] < -0.15 else 24
    azimuth = 125 if side[1] > 0.1 else -55
    towards = direction(elevation, azimuth)
    corners, colours = [], []
    for name, mesh in meshes.items():
        front = (normals := mesh.normals()) @ towards > 0
        faces = (MM.per_si * mesh.points[mesh.faces[front]],
                 shaded(_colours(name, mesh), normals, towards)[front])
        if name != "parts":
            faces = _split(*faces, sizes.max() / 50)
        corners.append(faces[0])
        colours.append(faces[1])
    axes.view_init(elevation, azimuth)
    axes.set_proj_type("ortho")
    box = np.maximum(sizes, sizes.max() / 4)
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    for d, name in enumerate("xyz"):
        axes.set(**{f"{name}lim": middle[d] + box[d] * np.array([-0.5, 0.5]),
                    f"{name}label": MM.label(name)})
        axis = getattr(axes, f"{name}axis")
        axis.set_major_locator(MaxNLocator(round(4 * box[d] / box.max()), min_n_ticks=1))
        axis.set_pane_color((1, 1, 1, 0))
    _zoom_to_fit(axes, box)
    axes.add_collection3d(Poly3DCollection(np.concatenate(corners), linewidths=0,
                                           facecolors=np.concatenate(colours), antialiased=False))


def _strongest_currents(results: Results, eddy: Mesh,
                        modes: Optional[Mesh]) -> Optional[tuple[Array, str]]:
    """A current density [A/m²], and what causes it."""
    for name, amplitude in eddy.arrays.items():
        if name.startswith("J_amplitude_induced_"):
            phasor = amplitude * np.exp(1j * eddy.arrays[name.replace("amplitude", "phase")])
            return (np.real(phasor * np.exp(-0.5j * np.angle((phasor ** 2).sum()))),
                    f"induced at {name.rsplit('_', 1)[1][:-2]} Hz, at their peak")
    for name in results.summary["damping"]["most_damped"]:
        if (J := eddy.arrays.get(f"J_{name}")) is None:
            continue
        if results.rigid:
            return J, f"of slow motion along {name}, scaled to 1 m/s"
        if modes:
            return (J / np.linalg.norm(modes.arrays[name], axis=1).max(),
                    f"of slow motion in mode {name.removeprefix('mode')}, scaled to 1 m/s where it "
                    "moves most")
    return None


def _draw_currents(axes: Any, eddy: Mesh, J: Array, sources: list[Mesh]) -> None:
    size = np.linalg.norm(J, axis=1)
    view = Projection(eddy, size / 1e6)
    view.draw(axes, "current density [A/mm²]", "YlOrRd")
    strong = view.xy[size > 0.1 * size.max()]
    outlines = [MM.per_si * mesh.outline(np.eye(3)[view.normal])[:, :, view.plane]
                for mesh in sources]
    for outline in outlines:
        axes.add_collection(LineCollection(outline, colors=SOUTH, linewidths=1))
    shown = np.concatenate([strong, *(outline.reshape(-1, 2) for outline in outlines)])
    span = np.ptp(shown, axis=0)
    margin = np.maximum(0.08 * span.max(), (0.5 * span.max() - span) / 2)
    low, high = shown.min(axis=0) - margin, shown.max(axis=0) + margin
    step = (high - low).max() / 30
    x, y = np.meshgrid(*(np.arange(low[d] + step / 2, high[d], step) for d in range(2)))
    arrows = view.sample(np.column_stack([x.ravel(), y.ravel()]), J / size.max())
    lengths = np.linalg.norm(np.nan_to_num(arrows), axis=1)
    keep = lengths > 0.03
    axes.quiver(x.ravel()[keep], y.ravel()[keep],
                *(step * arrows[keep] / np.sqrt(lengths[keep, None])).T, angles="xy",
                scale_units="xy", scale=0.85, pivot="middle", color="#222222", width=0.004)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))


def layout(results: Results) -> Iterator[Picture]:
    modes, eddy = results.mesh("modes"), results.mesh("eddy_currents")
    sources = {name: mesh for name in ("iron", "coils", "magnets") if (mesh := results.mesh(name))}
    parts = modes or eddy
    if not parts and not sources:
        return
    currents = _strongest_currents(results, eddy, modes) if eddy else None
    if currents and not currents[0].any():
        currents = None
    # Matplotlib's own layout does not see the labels of three axes.
    figure = new_figure(4.2, layout=None)
    _draw_rig(figure.add_axes((0.02 if currents else 0.3, 0.06, 0.4, 0.9), projection="3d"),
              {"parts": parts, **sources} if parts else sources)
    caption = "North poles are red and south poles blue." if "magnets" in sources else "The rig."
    if eddy and currents:
        axes = figure.add_axes((0.57, 0.12, 0.4, 0.84))
        _draw_currents(axes, eddy, currents[0], list(sources.values()))
        caption += (f" Right: the eddy currents {currents[1]}. The view shows the strongest along "
                    "each line of sight, and the outlines of the sources.")
    yield Picture("Layout and eddy currents" if currents else "Layout", caption, figure)
    if modes:
        yield from _mode_shapes(results, modes)


def _mode_shapes(results: Results, mesh: Mesh) -> Iterator[Picture]:
    shown = [(k, mode) for k, mode in enumerate(results.summary["modes"], 1)
             if mode["frequency"] > 0 and mesh.arrays[f"mode{k}"].any()][:6]
    if not shown:
        return
    columns = 2 if len(shown) == 4 else min(3, len(shown))
    rows = -(-len(shown) // columns)
    figure = new_figure(2.4 * rows)
    for place, (k, mode) in enumerate(shown, 1):
        shape = mesh.arrays[f"mode{k}"]
        shape = shape / np.linalg.norm(shape, axis=1).max()
        moved = mesh.points + 0.1 * np.ptp(mesh.points, axis=0).max() * shape
        sizes = np.linalg.norm(shape, axis=1)[mesh.faces].mean(axis=1)
        axes = figure.add_subplot(rows, columns, place)
        draw_solid(axes, moved[mesh.faces], matplotlib.colormaps["viridis"](sizes),
                   direction(24, -55))
        axes.set_title(f"Mode {k}: {HZ.text(mode['frequency'], 4)}")
    yield Picture("Mode shapes", "Of the structure alone, much exaggerated, with z up. Yellow "
                  "moves most.", figure)
