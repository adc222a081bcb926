"""Matplotlib's figures as small SVG that can stand beside others in one page."""

import base64
import io
import re
import warnings
from xml.etree import ElementTree

import matplotlib
from matplotlib.figure import Figure

from pystrech._result.plots.figures import FEW_ROWS

NAMESPACE = "http://www.w3.org/2000/svg"
_LINK = "{http://www.w3.org/1999/xlink}href"
# An artist whose gid starts with this keeps the rest, as the view that it stands for.
VIEW = "view:"


def as_svg(figure: Figure, key: str) -> str:
    """Return the figure without a size of its own. Its identifiers start with ``key``."""
    text = io.StringIO()
    with (
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": key}),
        warnings.catch_warnings(),
    ):
        # The browser draws the text, with whatever font has its letters.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(
            text, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"])
        )
    source = ElementTree.fromstring(text.getvalue())
    for element in source.iter():
        element.tag = element.tag.rpartition("}")[2]
    svg = ElementTree.Element("svg", xmlns=NAMESPACE, viewBox=source.attrib["viewBox"])
    svg.set("stroke-linejoin", "round")
    # Matplotlib's style sheet would apply to the whole page.
    svg.extend(part for part in source if part.find("style") is None)
    for group in list(svg.iter("g")):
        if len(group) > FEW_ROWS and all(child.tag == "use" for child in group):
            _merge_dots(group)
    for element in svg.iter():
        _tidy(element)
    return ElementTree.tostring(svg, encoding="unicode")


def as_address(svg: str) -> str:
    """Return a data URL of the picture."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


def _merge_dots(group: ElementTree.Element) -> None:
    """Draw many dots as one path of round ends, which is a tenth of the size."""
    if not (fill := re.search(r"fill: (#\w+)", group[0].get("style", ""))):
        return
    path = "".join(f"M{dot.get('x')} {dot.get('y')}h0" for dot in group)
    style = f"stroke:{fill[1]};stroke-width:2.4;stroke-linecap:round;stroke-opacity:.65"
    group[:] = [ElementTree.Element("path", d=path, style=style)]


def _tidy(element: ElementTree.Element) -> None:
    attributes = element.attrib
    if _LINK in attributes:
        attributes["href"] = attributes.pop(_LINK)
    if element.tag == "g" and (name := attributes.pop("id", "")).startswith(VIEW):
        attributes["data-ring"] = name.removeprefix(VIEW)
    if element.tag == "text":
        attributes["style"] = re.sub(r"font-family:[^;]*;? ?", "", attributes.get("style", ""))
        attributes["font-family"] = "system-ui, sans-serif"
    else:
        element.text = None
    element.tail = None
    for key in attributes.keys() & {"d", "x", "y"}:
        attributes[key] = " ".join(re.sub(r"(\.\d\d)\d+", r"\1", attributes[key]).split())
