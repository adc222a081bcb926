"""The MINLP on SCIP, against enumeration, known laws and the authors' figures."""

import brute_force
import numpy as np
import pyscipopt
import pytest
from formulas import trees, values_of
from hypothesis import given

import pystrech
from pystrech import InputError, _engine
from pystrech._reproduce.judge import judge

FIVE_NODES = [1, 2, 3, 6, 7]
ARITHMETIC = ["+", "-", "*", "/"]
FORMULATIONS = [f"{family}-{variant}" for family in ("imp", "coz") for variant in "frsn"]
# With any parameter of its own, SCIP does the whole search, in place of the sieve.
IN_SCIP = {"scip_params": {"display/verblevel": 0}}
either_search = pytest.mark.parametrize("search", [{}, IN_SCIP], ids=["sieve", "scip"])


def inputs(seed, rows=6, columns=2, low=1.0, high=5.0):
    return np.random.default_rng(seed).uniform(low, high, (rows, columns))


def minlp(X, y, **options):
    return pystrech.fit(X, y, method="minlp", **options)


def least_objective(result, penalty=0.0):
    return (result.front.train_mse + penalty * result.front["size"]).min()


def assert_exact(result, X, y):
    np.testing.assert_allclose(result.predict(X), y, rtol=1e-7, atol=1e-9 * np.abs(y).max())


@given(trees(3))
def test_julia_and_numpy_evaluate_trees_alike(tree):
    X = np.vstack([inputs(0, 6, 3, -3, 3), [[0.0, 1.0, -1.0]]])
    in_julia = np.asarray(
        _engine.run({"task": "evaluate", "tree": tree.to_data(), "X": X})["values"]
    )
    in_numpy = values_of(tree, X)
    # Where the inputs' last digit decides the value, the two libraries need not agree.
    stable = np.isclose(in_numpy, values_of(tree, X * (1 + 1e-13)), rtol=1e-8, equal_nan=True)
    np.testing.assert_allclose(in_julia[stable], in_numpy[stable], rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize(
    ("nodes", "operators", "options", "reference"),
    [
        (FIVE_NODES, [*ARITHMETIC, "sqrt"], {}, {}),
        ([1, 2, 3, 4, 5], ["*", "-", "exp", "log"], {}, {}),
        (
            FIVE_NODES,
            ARITHMETIC,
            {"integer_constants": True, "formulation": "imp-f"},
            {"integers": True},
        ),
        (FIVE_NODES, ARITHMETIC, {"size_penalty": 0.3}, {"penalty": 0.3}),
        (FIVE_NODES, ARITHMETIC, {"weights": [9, 1, 1, 4, 1, 1]}, {"weights": [9, 1, 1, 4, 1, 1]}),
        (range(1, 8), ["+", "*", "sqrt"], {"max_size": 4}, {"max_size": 4}),
    ],
    ids=["roots", "exp and log", "integers", "penalty", "weights", "size"],
)
@either_search
def test_the_optimum_is_that_of_brute_force(nodes, operators, options, reference, search):
    X = inputs(1)
    y = X[:, 0] ** 1.3 / (0.4 + np.sin(X[:, 1]) ** 2 + X[:, 1] / 3)
    options = {"formulation": "imp-n", "max_constants": 1} | options | search
    result = minlp(X, y, nodes=list(nodes), operators=operators, **options)
    expected = brute_force.optimum(X, y, nodes, operators, **reference)
    assert result.status == "optimal"
    assert least_objective(result, reference.get("penalty", 0.0)) == pytest.approx(
        expected, rel=2e-3
    )
    assert result.lower_bound == pytest.approx(expected, rel=3e-3)
    squares = (result.predict(X) - y) ** 2
    assert result.train_mse == pytest.approx(np.average(squares, weights=options.get("weights")))


@pytest.mark.parametrize("formulation", FORMULATIONS)
@either_search
def test_all_formulations_agree_where_no_constant_is_at_a_bound(formulation, search):
    X = inputs(2, rows=4)
    y = X[:, 0] / (X[:, 1] - 0.7) + [0.02, -0.03, 0.01, 0.02]
    options = {"nodes": FIVE_NODES, "operators": ARITHMETIC}
    result = minlp(X, y, formulation=formulation, max_constants=1, **options, **search)
    assert result.status == "optimal"
    assert least_objective(result) == pytest.approx(brute_force.optimum(X, y, **options), rel=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_the_optimum_at_depth_two_is_that_of_brute_force(seed):
    X = inputs(seed, low=-3.0 if seed % 2 else 1.0)
    y = np.random.default_rng(seed).normal(X[:, 0] * X[:, 1], 1.0)
    operators = ["-", "*", "/", "sqrt"]
    result = minlp(X, y, operators=operators, formulation="imp-n", max_constants=1, max_size=6)
    expected = brute_force.optimum(X, y, range(1, 8), operators, max_size=6)
    assert result.status == "optimal"
    # The refit may leave the limits on sizes, and so do better.
    assert result.lower_bound <= least_objective(result) <= expected * 1.002


def test_the_sieve_and_scip_agree_on_two_constants():
    X = inputs(15, rows=5, columns=1)
    y = 1.3 / (X[:, 0] + 0.6) + [0.01, -0.02, 0.0, 0.015, -0.01]
    sieved, solved = (minlp(X, y, nodes=FIVE_NODES, **search) for search in ({}, IN_SCIP))
    assert sieved.status == solved.status == "optimal"
    assert least_objective(sieved) == pytest.approx(least_objective(solved), rel=2e-3)
    assert sieved.lower_bound == pytest.approx(solved.lower_bound, rel=3e-3)


def test_the_presets_agree():
    X = inputs(3, rows=4)
    y = X[:, 0] / X[:, 1] + 0.3
    results = [minlp(X, y, max_depth=1, scip_preset=preset) for preset in ("tuned", "stock")]
    assert [result.status for result in results] == ["optimal", "optimal"]
    assert least_objective(results[0]) == pytest.approx(least_objective(results[1]))


@pytest.mark.parametrize(
    ("law", "operators", "low", "high"),
    [
        (lambda a, b: b * np.exp(a), ["+", "*", "exp"], 5, 9),
        (lambda a, b: b + np.log(a), ["+", "*", "exp", "log"], 50, 900),
        (lambda a, b: b * np.sin(a), ["+", "*", "sin", "cos"], -4, 4),
        (lambda a, b: b / np.sqrt(1 - a**2), ["*", "/", "circle"], 0.1, 0.9),
    ],
    ids=["exp", "log", "sin", "circle"],
)
@either_search
def test_functions(law, operators, low, high, search):
    X, new = inputs(4, low=low, high=high), inputs(5, low=low, high=high)
    result = minlp(X, law(*X.T), operators=operators, nodes=FIVE_NODES, **search)
    assert result.status == "optimal"
    assert_exact(result, new, law(*new.T))


@pytest.mark.parametrize(
    "law", [lambda a, b, c: a * b + a, lambda a, b, c: a / b, lambda a, b, c: a * np.sqrt(c)]
)
def test_negative_and_zero_inputs(law):
    X = np.array([[0, -2, 1], [-3, 1.5, 0], [2, -0.5, 4], [-1, -4, 2], [1.5, 3, 0.3], [4, 2, 3]])
    result = minlp(X, law(*X.T), nodes=FIVE_NODES)
    assert result.status == "optimal"
    assert_exact(result, 1.1 * X, law(*1.1 * X.T))


def test_pi_is_an_operand_and_no_constant():
    X = inputs(6)
    result = minlp(X, np.pi * X[:, 1], operators=["*", "+", "pi"], max_depth=1, max_constants=0)
    assert result.expression in ("pi*x2", "x2*pi")


@pytest.mark.parametrize(("unit", "factor"), [(1e3, 1), (1e-4, 1), (1, 3e7), (1e15, 2e-40)])
def test_data_far_from_one(unit, factor):
    X, new = unit * inputs(7), unit * inputs(8)
    result = minlp(X, factor * X.prod(axis=1), operators=["+", "*"], nodes=FIVE_NODES)
    assert_exact(result, new, factor * new.prod(axis=1))
    assert result.size == (3 if factor == 1 else 5)


def test_a_constant_target():
    assert float(minlp(inputs(9), np.full(6, 40.0)).expression) == 40


def test_a_solution_whose_values_drift_is_not_called_optimal():
    X = inputs(10, rows=4)
    y = X[:, 0] + np.sqrt(X[:, 1])
    # So loose a tolerance lets SCIP claim an objective of zero for almost any tree.
    loose = {"scip_params": {"numerics/feastol": 1e-3}, "value_bound": 1e4, "scip_preset": "stock"}
    result = minlp(X, y, max_depth=1, max_constants=1, operators=["+", "*"], **loose)
    expected = brute_force.optimum(X, y, [1, 2, 3], ["+", "*"])
    assert result.status == "optimal"
    assert result.lower_bound == pytest.approx(expected, rel=3e-3)


def test_limits_and_streaming():
    X = inputs(11, rows=8, columns=3)
    y = np.cos(X).sum(axis=1) + 4
    streamed = []
    result = minlp(X, y, node_limit=30, callback=streamed.append)
    assert (result.status, result.nodes) == ("node_limit", 30)
    assert 0 <= result.lower_bound <= least_objective(result)
    assert streamed[0].status == "running"
    assert minlp(X, y, max_depth=5, time_limit=2).status == "time_limit"
    assert minlp(X, y, scip_params={"limits/nodes": "3"}).nodes == 3


def test_other_solvers_can_read_the_model(tmp_path):
    X = inputs(12, rows=4)
    y = X[:, 0] * X[:, 1] + 0.5
    for suffix in (".cip", ".nl"):
        path = tmp_path / f"model{suffix}"
        result = minlp(X, y, max_depth=1, operators=["*", "exp"], write_model=path)
        model = pyscipopt.Model()
        model.hideOutput()
        model.readProblem(str(path))
        model.setParam("limits/gap", 1e-4)
        model.optimize()
        # The file's objective is in hundredths of the targets' root mean square, squared.
        assert model.getObjVal() * 1e-4 * np.mean(y**2) == pytest.approx(result.train_mse, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"max_depth": 7}, "max_depth"),
        ({"operators": ["+", "pow"]}, "pow"),
        ({"formulation": "imp-x"}, "formulation"),
        ({"nodes": [1, 2, 3, 4]}, "full binary"),
        ({"constant_bounds": (0, np.inf)}, "constant_bounds"),
        ({"scip_params": {"limits/none": 1}}, "no parameter"),
        ({"scip_params": {"limits/gap": -1}}, "limits/gap cannot be"),
        ({"write_model": "model.txt"}, "write_model"),
        ({"initial": "exp(x1)"}, "initial formula"),
    ],
)
def test_bad_options_name_the_cause(options, cause):
    X = inputs(13)
    with pytest.raises(InputError, match=cause):
        minlp(X, X[:, 0], **options)


def test_too_many_rows_are_refused():
    X = inputs(14, rows=300)
    with pytest.raises(InputError, match="at most 251 rows for a tree of 127 nodes"):
        minlp(X, X[:, 0], max_depth=6)


# The recomputed errors of the authors' program (Imp-F, depth 2, 60 s), and the laws.
AUTHORS = {
    8: (1.04e-6, "x1*x2"),
    15: (9.00e-6, "x1*x2*x3"),
    16: (1.92e-6, "0.5*x1*x2**2"),
    25: (9.98e-9, "x1/x2"),
    27: (1.00e-2, None),  # 1/(1/x1 + x3/x2) has no tree of depth two
    37: (1.99e-8, "x1*x2/(2*pi)"),
    40: (7.69e-7, "1.5*x1*x2"),
    49: (4.45e-2, None),  # nor has sqrt(x1*x2/x3)
    53: (1.35e-11, "x1/(4*pi*x2**2)"),
    85: (1.51e-7, "x1/(2*(1 + x2))"),
}


@pytest.mark.parametrize("number", AUTHORS)
def test_the_authors_figures_are_met(number, shared_data):
    table = np.loadtxt(shared_data / "paper71" / str(number) / "trndata_with_noise.txt")
    X, y = table[:, :-1], table[:, -1]
    error, law = AUTHORS[number]
    result = minlp(X, y, time_limit=600)
    assert result.status == "optimal"
    assert least_objective(result) <= error * 1.005  # the figures have three digits
    if law:
        assert judge(result.expression, law, inputs(0, 200, X.shape[1])) == "law"
    else:
        assert result.train_mse <= error * 1.005


def test_a_short_formula_does_not_beat_one_that_validates_much_better():
    X = inputs(4, rows=12, columns=3)
    y = X[:, 0] * X[:, 1] + 3 * np.sin(9 * X[:, 2])
    result = minlp(X[:8], y[:8], validation=(X[8:], y[8:]), max_depth=1)
    assert result.validation_mse <= result.front.validation_mse.min() + 0.02 * y[8:].var()
    assert result.expression in ("x1*x2", "x2*x1")


@pytest.mark.parametrize("scale", [1.0, 1e30, 1e-30])
def test_scip_parameters_are_checked_before_any_result_is_streamed(scale):
    X, streamed = inputs(0) * scale, []
    y = X[:, 0] * X[:, 1] / scale
    options = {"max_depth": 2, "operators": ["*"], "initial": "x1*x1", "callback": streamed.append}
    with pytest.raises(InputError, match="no/such"):
        minlp(X, y, scip_params={"no/such": 1}, **options)
    assert not streamed
    assert_exact(minlp(X, y, scip_params={"limits/gap": 0.01}, **options), X, y)
