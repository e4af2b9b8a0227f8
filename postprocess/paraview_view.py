"""Opens a folder of lenz's results, with the magnets, the currents and the moving part in view.

    LENZ_RESULTS=results/thin_wall paraview --script=paraview_view.py
    pvbatch paraview_view.py results/thin_wall --image view.png --state view.pvsm
"""
import argparse
import json
import os
import sys
from pathlib import Path
from typing import Any, Optional

from paraview import simple  # type: ignore

SOURCES = {"magnets": (0.8, 0.2, 0.15), "iron": (0.3, 0.32, 0.35), "coils": (0.85, 0.55, 0.2)}
GREY = (0.75, 0.78, 0.82)


def opened(file: Path) -> Any:
    if not file.exists():
        return None
    reader = simple.OpenDataFile(str(file))
    simple.RenameSource(file.stem, reader)
    reader.UpdatePipeline()
    return reader


def welded(source: Any, name: str) -> Any:
    """Patches repeat their points, so the faces between them would show through a clear body."""
    whole = simple.CleantoGrid(source)
    simple.RenameSource(f"{name}, welded", whole)
    return whole


def span(source: Any) -> float:
    bounds = source.GetDataInformation().GetBounds()
    return float(max(bounds[d + 1] - bounds[d] for d in (0, 2, 4)))


def largest(source: Any, name: str) -> float:
    return float(source.PointData[name].GetRange(-1)[1])


def show_plain(source: Any, view: Any, colour: tuple[float, ...], opacity: float) -> None:
    display = simple.Show(source, view)
    display.ColorArrayName = ["POINTS", ""]
    display.DiffuseColor, display.Opacity = colour, opacity


def show_coloured(source: Any, view: Any, name: str, top: float, title: str, preset: str) -> None:
    display = simple.Show(source, view)
    simple.ColorBy(display, ("POINTS", name, "Magnitude"))
    colours = simple.GetColorTransferFunction(name)
    colours.ApplyPreset(preset, True)
    colours.RescaleTransferFunction(0, top)
    colours.AutomaticRescaleRangeMode = "Never"
    display.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colours, view)
    bar.Title, bar.ComponentTitle = title, ""
    bar.TitleColor = bar.LabelColor = (0, 0, 0)


def most_damped(folder: Path, arrays: list[str], prefix: str) -> Optional[str]:
    """Of the arrays that are a prefix and a coordinate, the one that the currents damp most."""
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    ranked = [prefix + name for name in summary.get("damping", {}).get("most_damped", [])]
    return next((name for name in ranked if name in arrays), None)


def show_currents(folder: Path, view: Any) -> None:
    if not (conductors := opened(folder / "eddy_currents.pvtu")):
        return
    arrays = conductors.PointData.keys()
    induced = [name for name in arrays if name.startswith("J_amplitude_induced")]
    name = induced[0] if induced else most_damped(folder, arrays, "J_")
    if name is None or (top := largest(conductors, name)) == 0:
        show_plain(conductors, view, GREY, 1)
        return
    show_coloured(conductors, view, name, top, f"{name} [A/m2]", "Viridis (matplotlib)")
    if induced:
        return
    size = simple.Calculator(conductors, ResultArrayName="size", Function=f'mag("{name}")')
    simple.RenameSource("size of the currents", size)
    # Threshold would do too, but crashes now and then in ParaView 5.11.
    strong = simple.Clip(size, ClipType="Scalar", Scalars=["POINTS", "size"], Value=top / 8,
                         Invert=0)
    simple.RenameSource("strong currents", strong)
    strong.UpdatePipeline()
    arrows = simple.Glyph(strong, GlyphType="Arrow", OrientationArray=["POINTS", name],
                          ScaleArray=["POINTS", name], ScaleFactor=0.2 * span(strong) / top,
                          GlyphMode="Uniform Spatial Distribution (Surface Sampling)",
                          MaximumNumberOfSamplePoints=400)
    simple.RenameSource("arrows of the currents", arrows)
    show_plain(arrows, view, (1, 1, 1), 1)


def show_motion(folder: Path, view: Any) -> None:
    """The pass if the run has one, and else a mode that swings."""
    scene = simple.GetAnimationScene()
    if source := opened(folder / "pass.pvd"):
        name, title, peaks = "displacement", "displacement [m]", []
        for time in (times := list(source.TimestepValues)):
            source.UpdatePipeline(time)
            peaks.append((largest(source, name), time))
        scene.UpdateAnimationUsingDataTimeSteps()
        top, scene.AnimationTime = max(peaks)
    elif (source := opened(folder / "modes.pvtu")) and (arrays := source.PointData.keys()):
        name = title = most_damped(folder, arrays, "") or arrays[0]
        top, times = largest(source, name), []
    else:
        return
    factor = 0.04 * span(source) / top if top > 0 else 0
    warp = simple.WarpByVector(source, Vectors=["POINTS", name], ScaleFactor=factor)
    simple.RenameSource("moving parts", warp)
    show_coloured(warp, view, name, top, title, "Cool to Warm")
    if not times:
        scene.NumberOfFrames = 25
        track = simple.GetAnimationTrack("ScaleFactor", index=0, proxy=warp)
        first, last = simple.CompositeKeyFrame(), simple.CompositeKeyFrame()
        first.KeyValues = last.KeyValues = [factor]
        first.Interpolation, first.Phase, last.KeyTime = "Sinusoid", 90, 1
        track.KeyFrames = [first, last]


def open_results(folder: Path) -> Any:
    """Returns the layout: the currents on the left and the motion on the right."""
    finished = (folder / "summary.json").exists()
    both = finished and all((folder / f"{n}.pvtu").exists() for n in ("eddy_currents", "modes"))
    layout = simple.CreateLayout("lenz")
    views = [simple.CreateView("RenderView") for _ in range(2 if both else 1)]
    if both:
        layout.SplitHorizontal(0, 0.5)
    for k, view in enumerate(views):
        layout.AssignView(k + 1 if both else 0, view)
    if finished:
        show_currents(folder, views[0])
        show_motion(folder, views[-1])
    if placement := opened(folder / "placement_map.pvtu"):
        name = "added_damping_ratio_mode1"
        show_coloured(placement, views[0], name, placement.PointData[name].GetRange()[1], name,
                      "Viridis (matplotlib)")
    if parts := opened(folder / "parts.pvtu"):
        show_plain(welded(parts, "parts"), views[0], GREY, 0.6)
    for name, colour in SOURCES.items():
        if source := opened(folder / f"{name}.pvtu"):
            source = welded(source, name)
            for view in views:
                show_plain(source, view, colour, 0.2 if finished else 1)
    for view, height in zip(views, (-0.45 if both else 0.6, 0.6)):
        view.UseColorPaletteForBackground, view.Background = 0, (1, 1, 1)
        view.OrientationAxesLabelColor = (0, 0, 0)
        view.CameraPosition, view.CameraFocalPoint = (0.7, -1, height), (0, 0, 0)
        view.CameraViewUp = (0, 0, 1)
        simple.Render(view)
        view.ResetCamera()
    if strong := simple.FindSource("strong currents"):
        bounds, margin = strong.GetDataInformation().GetBounds(), span(strong) / 3
        views[0].ResetCamera([end + (margin if k % 2 else -margin) for k, end in enumerate(bounds)])
    return layout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, default=os.environ.get("LENZ_RESULTS", "."))
    parser.add_argument("--image", help="save a picture")
    parser.add_argument("--state", help="save a state that ParaView loads")
    # ParaView's window passes its own arguments, or none.
    batch = bool(sys.argv) and sys.argv[0].endswith(".py")
    options = parser.parse_args(sys.argv[1:] if batch else [])
    if not any(options.folder.glob("*.pvtu")):
        print(f"{options.folder}: there is no file for ParaView here.\nName the folder of a run, "
              "as an argument or in LENZ_RESULTS.", file=sys.stderr)
        if batch:
            sys.exit(2)
        return
    layout = open_results(options.folder.resolve())
    if options.image:
        layout.SetSize(1400, 700)
        simple.SaveScreenshot(options.image, layout)
    if options.state:
        simple.SaveState(options.state)


main()
