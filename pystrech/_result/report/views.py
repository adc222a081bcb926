"""What the report shows of each formula: the answer, its rivals and the front."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pystrech._formula.infix import Printer
from pystrech._formula.names import printable, quoted
from pystrech._formula.tree import Array, with_names
from pystrech._result import display
from pystrech._result.answer import Answer
from pystrech._result.notes import headline, notes, unjudged
from pystrech._result.plots.scene import ADJUSTED, Panel, Scene
from pystrech._result.report import tables
from pystrech._result.report.pictures import Easel, Key, Picture, legend
from pystrech._result.report.typeset import Typeset, typeset

if TYPE_CHECKING:
    from pystrech._result.result import Result

ANSWER = "answer"


@dataclass(frozen=True)
class Choice:
    """A row of the rivals or of the front. Rows with the same formula share a ``view``."""

    view: str
    label: str
    result: Answer
    formula: Typeset
    probability: float | None = None

    @property
    def chance(self) -> str:
        return "" if self.probability is None else display.percent(self.probability)

    @property
    def rms(self) -> str:
        return tables.rms(self.result.train_mse)


@dataclass(frozen=True, kw_only=True)
class View:
    """All that changes when the reader chooses a formula."""

    name: str
    label: str
    equation: Typeset
    # The verdict, or what stands for one, and a sentence about it.
    badge: str
    tone: str
    sentence: str
    family: str | None
    form: Typeset | None
    shared: tables.Table
    by_group: tables.Table
    facts: list[tuple[str, str]]
    notes: list[str]
    pictures: list[Picture]
    legend: list[Key]
    caption: str
    set_aside: tables.Table
    next_points: tables.Table
    exports: dict[str, str]


def choices(answer: Answer) -> tuple[list[Choice], list[Choice]]:
    """Return the rivals and the front, each empty if it holds only the answer."""
    views: dict[Any, tuple[str, Answer]] = {}

    def choice(name: str, label: str, result: Answer, probability: float | None = None) -> Choice:
        same = result.text(6), result.size, f"{result.train_mse:.6g}"
        name, result = views.setdefault(same, (name, result))
        digits = result._rounding("auto")[0]
        formula = typeset(result.text(), result._tree, result.feature_names, digits)
        return Choice(name, label, result, formula, probability)

    rivals = [
        choice(f"rival-{k}", f"rival {k}", answer.select(rival=k), chance)
        if k
        else choice(ANSWER, ANSWER, answer, chance)
        for k, (_, _, chance) in enumerate(answer._rivals)
    ]
    front = [choice(f"row-{k}", f"row {k}", answer.select(k)) for k in range(len(answer._trees))]
    return rivals if len(rivals) > 1 else [], front if len(front) > 1 else []


class Viewer:
    """Makes the views of an answer. With ``flags``, remedies are those of the command line."""

    def __init__(self, answer: Answer, flags: bool) -> None:
        # A model that the command line made counts its rows as the file does.
        self._answer = answer
        self._flags = flags or bool(answer._record.command or answer._chosen.outlier_rows)
        self._points = tables.next_points(answer)
        self._scene = Scene.of_sample(answer)
        self._easel = self._scene and Easel(self._scene)

    def view(self, choice: Choice | None = None) -> View:
        """Return the view of a choice, or else of the answer."""
        answer, scene = self._answer, self._scene
        result = choice.result if choice else answer
        names, digits = result.feature_names, result._rounding("auto")[0]
        panels = self._panels(result, scene) if scene else []
        shared, by_group = tables.constants(result)
        badge, tone, sentence = _standing(answer, choice)
        return View(
            name=choice.view if choice else ANSWER,
            label=choice.label if choice else ANSWER,
            equation=typeset(
                display.equation(result), result._tree, names, digits, target=result.target_name
            ),
            badge=badge,
            tone=tone,
            sentence=sentence,
            family=result.family and printable(result.family),
            form=_form(result),
            shared=shared,
            by_group=by_group,
            facts=tables.accuracy(result, answer),
            notes=notes(result._record, self._flags, suggest="the points are listed below"),
            pictures=[self._easel.draw(panel) for panel in panels] if self._easel else [],
            legend=legend(scene, panels) if scene else [],
            caption=_caption(result, scene, panels),
            set_aside=tables.set_aside(result, scene) if scene else tables.Table(),
            next_points=tables.at_points(result, answer, self._points),
            exports=_exports(result),
        )

    def _panels(self, result: Answer, scene: Scene) -> list[Panel]:
        """The answer has a panel for each input, and another formula for those that either uses."""
        used = result._tree.columns
        wanted = used | self._answer._tree.columns
        inputs = [j for j in scene.inputs if j in wanted or result is self._answer or not wanted]
        inputs.sort(key=lambda j: j not in used)
        panels = [scene.along(result, j, self._marks(j)) for j in inputs]
        if len(used) > 1 or not panels:
            panels.insert(0, scene.against_predictions(result))
        return panels

    def _marks(self, column: int) -> Array | None:
        return np.unique(self._points[column]) if column in self._points else None


def _standing(answer: Answer, choice: Choice | None) -> tuple[str, str, str]:
    if choice is not None:
        if choice.probability is None:
            sentence = "Not the answer, but the most accurate formula of its size."
            return f"{choice.label} of the front", "other", sentence
        return choice.label, "other", f"Not the answer: its probability is {choice.chance}."
    if verdict := headline(answer.verdict):
        badge, _, sentence = verdict.partition(". ")
        return badge, answer.verdict or "", sentence
    if answer.method == "refit":
        return "not judged", "other", "The formula was given, and only its constants were fitted."
    badge, _, reason = (unjudged(answer._record) or "").partition(": ")
    return badge, "none" if answer.convincing is False else "other", f"{reason}."


def _form(result: Answer) -> Typeset | None:
    """Return the formula in the names of its constants."""
    if not (leaves := result._tree.constants):
        return None
    tree = with_names(result._tree, [c.name or f"c{k + 1}" for k, c in enumerate(leaves)])
    text = Printer(list(map(quoted, result.feature_names)), 6, named=True).print(tree)
    return typeset(text, tree, result.feature_names, 6, named=True)


def _exports(answer: Answer) -> dict[str, str]:
    result = cast("Result", answer)
    return {"LaTeX": result.latex(), "Python": result.python().rstrip("\n")}


def _caption(result: Answer, scene: Scene | None, panels: list[Panel]) -> str:
    if scene is None:
        return "This model was saved without its data, so there is nothing to plot."
    names, used = result.feature_names, result._tree.columns
    percent = ", as a share of the data" if panels[0].relative else ""
    sentences = [f"Residuals are the data less the formula{percent}."]
    if any(panel.kind == "rows" for panel in panels):
        sentences.append("Where inputs rise and fall together, the formula is drawn row by row.")
    if any(panel.y_label.endswith(ADJUSTED) for panel in panels):
        held = ", ".join(f"{printable(names[j])} = {scene.held[j]:.6g}" for j in sorted(used))
        sentences.append(
            f"An adjusted panel holds the other inputs at their medians ({held}): "
            "the formula moves each row there, with its residual."
        )
    banded = any(line.band for panel in panels for line in panel.lines)
    if banded and len(result._curves) > 1:
        sentences.append("The band allows for the constants' errors and for the rivals.")
    elif banded:
        sentences.append("The band and the standard errors take this formula's form to be right.")
    if len(scene.y) < result.rows:
        sentences.append(f"A sample of {len(scene.y):,} of the {result.rows:,} rows is drawn.")
    if len(scene.groups) < len(result.groups):
        sentences.append(f"It covers {len(scene.groups):,} of the {len(result.groups):,} groups.")
    return " ".join(sentences)
