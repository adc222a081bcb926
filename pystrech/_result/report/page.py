"""Fill the templates. They escape all text, so a name is never taken for markup."""

import base64
import hashlib
import os
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2
import matplotlib.style

from pystrech._formula.names import printable
from pystrech._result.answer import Answer
from pystrech._result.report.pictures import front_picture
from pystrech._result.report.provenance import repetition, run_facts
from pystrech._result.report.svg import as_address
from pystrech._result.report.views import ANSWER, Choice, Viewer, choices
from pystrech._result.storage import write_atomically

_MOST_TITLED = 6


def write_report(result: Answer, path: str | os.PathLike[str], flags: bool = False) -> None:
    """Write the page. With ``flags``, its notes name the command line's remedies."""
    script = _asset("page.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    content = _content(result, flags, interactive=True)
    page = _templates().get_template("page.html").render(content, script=script, digest=digest)
    write_atomically(path, page)


def for_notebook(result: Answer) -> str:
    """Return the answer's view with the rivals and the front, and no script."""
    return _templates().get_template("body.html").render(_content(result, False, interactive=False))


def _content(answer: Answer, flags: bool, interactive: bool) -> dict[str, Any]:
    rivals, front = choices(answer)
    others: dict[str, Choice] = {}
    for choice in (*rivals, *front) if interactive else ():
        if choice.view != ANSWER:
            others.setdefault(choice.view, choice)
    # The user's own style, such as a dark one, would not suit the page.
    with matplotlib.style.context("default"):
        viewer = Viewer(answer, flags)
        views = [viewer.view(), *map(viewer.view, others.values())]
        ringed = {ANSWER: answer} | {name: choice.result for name, choice in others.items()}
        picture = front_picture(answer, ringed) if front else None
    inputs = [printable(name) for name in answer.feature_names]
    against = ", ".join(inputs) if len(inputs) <= _MOST_TITLED else f"{len(inputs):,} inputs"
    return {
        "interactive": interactive,
        "style": _asset("style.css"),
        "title": f"{printable(answer.target_name)} against {against}",
        "rows": answer.rows,
        "views": views,
        "others": others,
        "rivals": rivals,
        "front": front,
        "front_picture": picture,
        "run": run_facts(answer),
        "repetition": repetition(answer),
    }


def _asset(name: str) -> str:
    return (files(__package__) / "templates" / name).read_text(encoding="utf-8")


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["address"] = as_address
    return environment
