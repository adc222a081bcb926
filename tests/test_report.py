"""What the report and its plots hold. test_report_browser.py has how the page behaves."""

import re
from dataclasses import replace
from html import unescape

import numpy as np
import pytest
from formulas import AWKWARD_NAMES, BINARY, UNARY, result_of
from matplotlib.colors import to_hex
from reported import X, ambiguous, grouped

import pystrech
from pystrech import InputError, Result
from pystrech._formula.tree import Tree
from pystrech._result.plots.scene import Scene
from pystrech._result.report.typeset import typeset

A, B, C = np.random.default_rng(0).uniform(1, 3, (3, 30))


@pytest.fixture
def page(tmp_path):
    def page(result):
        result.report(tmp_path / "fit.html")
        return (tmp_path / "fit.html").read_text(encoding="utf-8")

    return page


def words(html):
    bare = re.sub(r"<(style|script)>.*?</\1>|<[^>]*>", " ", html, flags=re.DOTALL)
    return " ".join(unescape(bare).split())


def test_the_page_and_the_notebook_say_the_same(page):
    result = ambiguous()
    first = result.suggest(3)["load"][0]
    for html in (page(result), result._repr_html_()):
        text = words(html)
        assert text.index("Verdict: ambiguous") < text.index(result.notes[0])
        assert f"slope {result.constants['value']['slope']:.10g}" in text
        assert re.search(r"row load stretch formula 4 3 46\.\d+ 7\.\d+", text)
        assert f"rival 1 {first:g} {result.predict([[first]])[0]:.4g}" in text
        assert "rival 1 30%" in text
        assert "measure where they part (the points are listed below)" in text
        assert result.latex() in text
        assert result.python().strip() in unescape(html)
        assert "pystrech.fit(X, y, seed=7, max_size=12)" in text
        assert f"pystrech {pystrech.__version__}, Python" in text


def test_a_command_is_quoted_for_the_shell_and_words_the_remedies(page):
    record = replace(ambiguous()._record, command=["fit", "my data.csv", "--seed", "7"])
    text = words(page(Result(record)))
    assert "pystrech fit 'my data.csv' --seed 7" in text
    assert "--no-robust keeps it" in text


def test_units_and_weights_show(page):
    result = ambiguous(weights=np.arange(1.0, 10), units={"load": "N"}, target_unit="m")
    text = words(page(result))
    for expected in (
        "load (N)",
        "stretch (m)",
        "noise of the row",
        "weights=weights",
        "{'load': 'N'}",
    ):
        assert expected in text
    panel = Scene.of_sample(result).main(result)
    np.testing.assert_allclose(panel.errors, 0.3 / np.sqrt(np.arange(1, 10)))


def test_each_input_has_a_panel_that_keeps_the_residuals(page):
    result = result_of({"a": A, "b": B, "c": C}, {"y": A * B + 0.1 * C}, "a*b")
    panels = re.findall(r'aria-label="([^"]*), above the residuals', page(result))
    assert panels == ["y against predicted y", *(f"y, adjusted against {x}" for x in "abc")]
    panel, held = Scene.of_sample(result).along(result, 0), np.sort(B)[14]
    np.testing.assert_allclose(panel.y, A * held + 0.1 * C)
    np.testing.assert_allclose(panel.lines[0].values, panel.grid * held)
    assert panel.grid[0] < A.min() < A.max() < panel.grid[-1]


def test_rows_stay_put_where_inputs_rise_together():
    result = result_of({"a": A, "b": 2 * A + 0.1 * B}, {"y": C}, "a/b")
    panel = Scene.of_sample(result).along(result, 0)
    assert (panel.kind, panel.y_label) == ("rows", "y")
    np.testing.assert_array_equal(panel.y, C)


def test_each_group_has_its_colour_curve_and_constants(page, tmp_path):
    result = grouped(["_a", "b $x$", "c"])
    axes = result.plot(path=tmp_path / "fit.png").axes[1]
    assert [text.get_text() for text in axes.get_legend().get_texts()] == result.groups
    for slope, (line, dots) in enumerate(zip(axes.lines, axes.collections[:3], strict=True), 1):
        np.testing.assert_allclose(line.get_ydata(), slope * line.get_xdata())
        np.testing.assert_allclose(dots.get_offsets()[:, 1], slope * X, atol=1)
        assert to_hex(dots.get_facecolor()[0]) == line.get_color()
    assert len({line.get_color() for line in axes.lines}) == 3
    assert "group c1 _a 1.000 ± 0.030 b $x$ 2.000 ± 0.030 c 3.000" in words(page(result))


def test_many_groups_make_a_small_page(page):
    html = page(grouped([f"g{k:03}" for k in range(200)]))
    assert "And 150 more" in html
    assert re.search(
        r"A sample of 1,000 of the 1,800 rows is drawn. It covers \d+ of the 200", html
    )
    assert len(html) < 500_000


def test_a_released_model_and_one_without_data(page, repository, tmp_path):
    model = pystrech.load(repository / "tests" / "fixtures" / "release_0.1.0" / "refit.json")
    text = words(page(model))
    assert "not judged" in text
    assert "not recorded in this model" in text
    assert "95% band" not in text
    ambiguous().save(tmp_path / "bare.json", sample=False)
    assert "saved without its data" in page(pystrech.load(tmp_path / "bare.json"))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("x", "y", "formula"),
    [
        ([2.0, 2.0], [3.0, 3.0], "3.0"),
        ([1.0, 2.0, 3.0], [1.0, 2.0, 3.0], "x1"),
        ([1.0, 2.0, 3.0], [1.0, 2.0, 3.0], "sqrt(-x1)"),
        ([-1.0, 0.0, 3.0], [1.0, 2.0, 3.0], "1/x1"),
        ([1e-150, 1.0, 1e150], [1e-140, 2.0, 1e140], "1.0e-10*x1"),
    ],
)
def test_degenerate_fits_have_a_page(page, x, y, formula):
    with np.errstate(all="ignore"):
        result = result_of(x, y, formula, "1.5")
    assert page(result).count("above the residuals") == 2


def test_every_operator_is_typeset():
    x = Tree("x", column=0)
    for op in (*UNARY, *BINARY):
        tree = Tree(op, (Tree("/", (x, x)),) * (1 + (op in BINARY)))
        assert typeset("", tree, ["speed"], 6).terms, op


def test_a_name_is_typeset_or_else_stays_text():
    names = [*AWKWARD_NAMES, "温度", "T (°C)", "a + b}"]
    plain = {name for name in names if not typeset("", Tree("x"), [name], 6).terms}
    assert plain == {"", "a`b", "a\nb", "<b>&", "\\input{x}", "__import__('os')", "温度"}


def test_a_line_may_break_only_between_terms():
    result = result_of({"a + (b": A}, B, "1.5 - exp(2.0 + `a + (b`) + abs(1.0 - `a + (b`)/3.0")
    assert len(typeset("", result._tree, result.feature_names, 6, target="y").terms) == 4


def test_a_page_that_cannot_be_written(tmp_path):
    with pytest.raises(InputError, match="cannot write"):
        result_of(A, B, "x1").report(tmp_path / "absent" / "fit.html")
