"""Exports are compiled or evaluated for real: by cc, IronCalc, pdflatex, Python and Julia."""

# ruff: noqa: F401, F811 (fixtures are imported)
import ctypes
import shutil
import subprocess
from dataclasses import replace

import ironcalc
import numpy as np
import pytest
from command_line import cli
from formulas import AWKWARD_NAMES, result_of, trees, values_of
from hypothesis import given, settings
from matplotlib.mathtext import MathTextParser

from pystrech import InputError, Result
from pystrech._clock import Clock
from pystrech._formula.infix import Printer
from pystrech._formula.names import quoted
from pystrech._formula.operators import NAMED, OPERATORS
from pystrech._formula.parser import parse
from pystrech._formula.tree import Tree
from pystrech._result.record import Knowledge
from pystrech._runtime.julia import ensure_julia

ODD_NAMES = [
    *AWKWARD_NAMES,
    *["double", "pow", "fabs", "NAN", "M_PI", "linux", "class", "y0", "gamma", "formula_min"],
    *["group", "a\\", "*/", "??/", "T (°C)", "m²", "CO₂", "s⁻¹", "Größe", "ħω", "f′", "M☉", "Å"],
    *["{", "}", "~", "#1", "it's", '"q"', "[x]", "a|b", "x_∞", "‰", "ΑΩς", "\x1b[2J", "±½ €"],
]
POINT = np.random.default_rng(1).uniform(0.2, 0.9, len(ODD_NAMES))
LABELS = ['say "a"', "$x \\ & é", 7, "A*"]


def model(text, names=("a", "b", "c"), functions=None):
    X = {name: [value, 1.0] for name, value in zip(names, POINT, strict=False)}
    return result_of(X, {"out": [1.0, 2.0]}, text, functions=functions)


def with_knowledge(result, tree=None, of_constants=(), **known):
    record = result._record
    chosen = replace(
        record.front[0], units=list(of_constants), tree=(tree or result._tree).to_data()
    )
    return Result(replace(record, front=[chosen], sample=None, knowledge=Knowledge(**known)))


def grouped(labels=LABELS):
    """Its columns have the names that the exports would like for themselves."""
    names = ["group", "take", "c1"]
    values = (-1.5, 2e-7, 3.0, 4.25)[: len(labels)]
    slope = Tree("const", value=1.0, values=values, errors=(None,) * len(values))
    tree = Tree("*", (slope, parse("group^2*take + -2.5*c1", names)))
    units = {"group": "km/h", "c1": "°C"}
    return with_knowledge(
        model("take", names),
        tree,
        [["m/s**2"], ["1/K"]],
        groups=labels,
        units=units,
        target_unit="m",
    )


def value_of(result, group=None):
    return result.predict(POINT[np.newaxis, : len(result.feature_names)], group)[0]


@pytest.fixture(scope="module")
def models():
    """Every operator, every odd name, users' functions, signs, and random trees."""
    texts = [f"2.5*{name}({', '.join('ab'[: OPERATORS[name].arity])})" for name in NAMED]
    texts += ["-a^2", "-(a^2*b)", "c - -a^2", "(-a)^2", "a^b^c", "2^-a", "1/2*a", "1.5e-7*a", "pi"]

    @settings(max_examples=150)
    @given(trees(3, max_leaves=6))
    def collect(tree):
        sizes = np.abs([values_of(node, POINT[np.newaxis]) for node in tree.walk()])
        if np.all((sizes < 1e4) & (sizes > 1e-4)):
            texts.append(Printer("abc").print(tree))

    collect()
    assert len(texts) > 60
    every = " + ".join(f"{k + 1.5}*{quoted(name)}^2" for k, name in enumerate(ODD_NAMES))
    own = ["gamma(int) = int/(1 + int)", "θ_2(u, pow) = min(gamma(u), pow)^2 - 1"]
    return [
        *map(model, texts),
        model(every + " + min(abs(N), E)", ODD_NAMES),
        model("-θ_2(a - b, c)*gamma(a + 1)", functions=own),
    ]


def program(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed")


def test_c_compiles_without_a_warning_and_gives_the_models_values(models, tmp_path):
    results = [*models, grouped(), model("max(log(-a), b)")]
    source = "".join(
        "".join(
            f"#define {name} {name}_{k}\n" for name in ("formula", "formula_min", "formula_max")
        )
        + result.c()
        + "#undef formula\n#undef formula_min\n#undef formula_max\n"
        for k, result in enumerate(results)
    )
    (tmp_path / "laws.c").write_text(source, encoding="utf-8")
    command = [program("cc"), "-Wall", "-Wextra", "-pedantic", "-Werror", "laws.c"]
    subprocess.run([*command, "-std=c99", "-fsyntax-only"], cwd=tmp_path, check=True)
    subprocess.run([*command, "-shared", "-fPIC", "-o", "laws.so", "-lm"], cwd=tmp_path, check=True)
    library = ctypes.CDLL(str(tmp_path / "laws.so"))

    def call(k, *group):
        function = library[f"formula_{k}"]
        function.restype = ctypes.c_double
        return function(*map(ctypes.c_double, POINT[: len(results[k].feature_names)]), *group)

    for k, result in enumerate(models):
        assert call(k) == pytest.approx(value_of(result), rel=1e-9), result.c()
    for k, label in enumerate(LABELS):
        assert call(len(models), k) == pytest.approx(value_of(grouped(), label))
    assert np.isnan([call(len(models), -1), call(len(models), 4), call(len(models) + 1)]).all()


def calculate(formula, cells):
    """The formula's value in a sheet that has these cells in row 2."""
    book = ironcalc.create("book", "en", "UTC")
    for column, cell in enumerate(cells, 1):
        if isinstance(cell, str) and cell.startswith("="):
            book.set_user_input(0, 2, column, cell)
        elif isinstance(cell, str):
            book.update_cell_with_text(0, 2, column, cell)
        else:
            book.update_cell_with_number(0, 2, column, cell)
    book.set_user_input(0, 1, 1, formula)
    book.evaluate()
    return book.get_cell_value(0, 1, 1)


def test_a_spreadsheet_gives_the_models_values(models):
    assert calculate("=-A2^2", [3]) == 9, "the trap that the export must avoid"
    for result in models:
        formula = result.excel()
        assert calculate(formula, POINT) == pytest.approx(value_of(result), rel=1e-8), formula


@pytest.mark.parametrize("labels", [LABELS[1:], ["a", "A"], ["first", 7, 2.5]])
def test_a_spreadsheet_looks_up_the_group(labels):
    result = grouped(labels)
    for label in labels:
        value = calculate(result.excel(), [*POINT[:3], label])
        assert value == pytest.approx(value_of(result, label))
    assert calculate(result.excel(), [*POINT[:3], "Another"]) == "#N/A"


@pytest.mark.parametrize(
    ("clock", "cell", "elapsed"),
    [
        (Clock("2024-01-31 06:00", "h"), "=DATE(2024,2,1)", 18),
        (Clock("2024-01-31", "day"), "=DATE(2024,3,1)", 30),
        (Clock("2020-01-01", "year"), "=DATE(2024,1,1)", 4),
        (Clock(None, "min"), "=TIME(1,30,0)", 90),
    ],
)
def test_a_spreadsheet_takes_dates(clock, cell, elapsed):
    result = with_knowledge(model("1/a + a^2"), clocks={"a": clock})
    assert calculate(result.excel(), [cell]) == pytest.approx(1 / elapsed + elapsed**2)
    assert all(str(clock) in text for text in (result.python(), result.c(), result.latex()))


def test_cells_can_be_chosen_and_excels_limits_are_kept():
    result = model("a - c")
    assert result.excel() == "=A2 - C2"
    assert result.excel({"a": "$d$5", "c": "B5"}) == "=$D$5 - B5"
    for cells, cause in [({"z": "A1"}, "'z'"), ({"a": "1+1"}, "not a cell"), ({"a": "C2"}, "both")]:
        with pytest.raises(InputError, match=cause):
            result.excel(cells)
    twice = ["f(u) = u*u + u"]
    for long in (
        model("sin(" * 70 + "a" + ")" * 70),
        model("f(" * 40 + "a" + ")" * 40, "a", twice),
    ):
        with pytest.raises(InputError, match="Excel"):
            long.excel()


def test_latex_compiles(models, tmp_path):
    timed = with_knowledge(model("2.5*a"), clocks={"a": Clock("2024-01-31 06:00", "h")})
    formulas = [result.latex() for result in (*models, grouped(), grouped(ODD_NAMES[-4:]), timed)]
    pages = "\n\n".join(f"${formula}$" for formula in formulas)
    (tmp_path / "laws.tex").write_text(
        r"\documentclass{article}\usepackage{amsmath}\tracinglostchars=3"
        + f"\n\\begin{{document}}\n{pages}\n\\end{{document}}\n",
        encoding="utf-8",
    )
    command = [program("pdflatex"), "-halt-on-error", "-no-shell-escape", "-draftmode", "laws.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL)
    assert run.returncode == 0, run.stdout.decode(errors="replace")[-1500:]
    assert b"Warning" not in run.stdout


def test_latex_shows_units_and_groups():
    result = grouped(["a", "b"])
    assert r"- \left(2.5\,\mathrm{1/K}\right)" in result.latex()
    assert r"\mathrm{b} & 2 \times 10^{-7}\,\mathrm{m/s^{2}}" in result.latex()
    single = result.latex(group="a")
    assert single.startswith(r"-\left(1.5\,\mathrm{m/s^{2}}\right)")
    assert MathTextParser("path").parse(f"${single}$").width > 0


def test_python_and_julia_take_the_group(tmp_path):
    result = grouped()
    expected = [value_of(result, label) for label in LABELS]
    exec(result.python(), module := {})
    np.testing.assert_allclose(module["formula"](*POINT[:3], LABELS), expected)
    assert module["formula"](*POINT[:3], 7) == pytest.approx(expected[2])
    with pytest.raises(KeyError, match="other"):
        module["formula"](*POINT[:3], "other")
    for remark in ("group: in km/h", "The result is in m.", "c1_ is in m/s**2.", "2.5 is in 1/K."):
        assert all(remark in text for text in (result.python(), result.julia(), result.c()))

    labels = r'["say \"a\"", "\$x \\ & é", 7, "A*"]'
    call = f"foreach(g -> println(formula({POINT[:3].tolist()}..., g)), {labels})"
    (script := tmp_path / "law.jl").write_text(result.julia() + call, encoding="utf-8")
    julia = ensure_julia()
    command = [julia.executable, "--startup-file=no", "--compile=min", script]
    printed = subprocess.check_output(command, env=julia.environment(), text=True)
    np.testing.assert_allclose(np.array(printed.split(), float), expected)


def test_show_prints_c_and_excel(cli):
    (result := model("a/c")).save("model.json")
    assert cli("show", "model.json", "--format", "c").out == result.c()
    outcome = cli("show", "model.json", "--format", "excel", "--cells", "a=F7")
    assert outcome.out == "=F7/C2\n"
    assert "F7 is 'a', C2 is 'c'" in outcome.err
    cli("show", "model.json", "--format", "excel", "--cells", "z=F7").assert_refused("--cells")
    cli("show", "model.json", "--cells", "a=F7").assert_refused("--format excel")
