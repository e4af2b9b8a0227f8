"""The HTML of a report. All text passes through `escape`."""
import base64
from html import escape

from . import cut_pictures, layout_pictures, response_pictures, study_pictures, surface_pictures
from .answer import Finding, findings
from .drawing import Picture, own_style
from .results import Results, reading

PICTURES = (
    layout_pictures.layout, response_pictures.damping_of_modes,
    response_pictures.damping_against_frequency, response_pictures.frequency_responses,
    response_pictures.taps, response_pictures.induced_history, cut_pictures.lobes,
    cut_pictures.damper_settings, cut_pictures.history, cut_pictures.spectrum,
    surface_pictures.surfaces, study_pictures.study, study_pictures.optimisation,
    study_pictures.placement_map)

HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { font: 16px/1.45 system-ui, sans-serif; color: #1d2330; background: #fff; max-width: 60rem;
       margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.7rem; line-height: 1.2 }
h2 { font-size: 1.15rem; margin: 2.2rem 0 .4rem }
dl { display: grid; grid-template-columns: repeat(auto-fill, minmax(17rem, 1fr)); gap: .8rem }
dl div { background: #f2f5f9; border-radius: .4rem; padding: .7rem .9rem }
dt { font-weight: 600; font-size: .9rem }
dd { margin: 0 }
dd strong { display: block; font-size: 1.3rem; color: #1764ab; margin: .1rem 0 }
dd, figcaption, footer { font-size: .87rem; color: #495160 }
#warnings { background: #fff4e0; border-left: .3rem solid #e08214; padding: .1rem 1rem }
#warnings h2 { margin-top: .7rem }
li { white-space: pre-line }
figure { margin: 0; break-inside: avoid }
img { width: 100% }
pre { white-space: pre-wrap }
footer { margin-top: 2.5rem }
</style>
"""


def _finding(finding: Finding) -> str:
    return (f"<div><dt>{escape(finding.subject)}</dt><dd><strong>{escape(finding.value)}</strong>"
            f"{escape(finding.detail)}</dd></div>\n")


def _warnings(warnings: list[str]) -> str:
    if not warnings:
        return "<p>The run gave no warning.</p>\n"
    items = "".join(f"<li>{escape(warning)}</li>\n" for warning in warnings)
    return f'<section id="warnings"><h2>Warnings</h2><ul>\n{items}</ul></section>\n'


def _picture(picture: Picture) -> str:
    data = base64.b64encode(picture.png()).decode()
    return (f'<figure><h2>{escape(picture.title)}</h2>\n<img alt="{escape(picture.title)}" '
            f'src="data:image/png;base64,{data}">\n'
            f"<figcaption>{escape(picture.caption)}</figcaption></figure>\n")


def _footer(results: Results) -> str:
    run = results.summary["run"]
    seconds = sum(stage["time"] for stage in run["stages"])
    facts = (f"lenz {run['version']} took {seconds:.3g} s and {run['peak_memory'] / 1e6:.0f} MB on "
             f"{run['ranks']} rank{'' if run['ranks'] == 1 else 's'}.")
    return (f"<footer><details><summary>The case as it was run, in SI</summary>\n"
            f"<pre>{escape(results.case_text)}</pre></details>\n<p>{escape(facts)}</p></footer>\n")


def page(results: Results) -> str:
    with reading(results.folder), own_style():
        title = escape(results.summary["title"] or results.folder.resolve().name)
        return "".join([
            HEAD, f"<title>{title}</title>\n<h1>{title}</h1>\n<dl>\n",
            *map(_finding, findings(results)), "</dl>\n", _warnings(results.summary["warnings"]),
            *(_picture(picture) for draw in PICTURES for picture in draw(results)),
            _footer(results), "</html>\n"])
