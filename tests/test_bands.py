"""`interval` and `suggest`, on replies that are made without an engine."""

import json
import pickle

import numpy as np
import pytest
from formulas import linear_fit, reply_of, result_of
from scipy import stats

import pystrech
from pystrech import InputError
from pystrech._asking.data import check_data
from pystrech._asking.outcome import build_result

X = np.linspace(1, 5, 9)
Y = 2 * X + 1 + np.random.default_rng(0).normal(0, 0.3, 9)
DATA = check_data({"x": X, "z": X**2 / 5 + 1}, Y)
LINE, ROOT = linear_fit(DATA, "x", "1"), linear_fit(DATA, "sqrt(x)", "1")
POINTS = np.array([0.0, 1.0, 3.0, 9.0])


def answer(*rivals, data=DATA):
    return build_result(reply_of(*rivals), data, "auto")


def with_band(candidate, **changes):
    return candidate | {"band": candidate["band"] | changes}


def textbook(x, points, observed=False):
    """The Student's t of a straight line's value at the points."""
    slope, intercept = np.polyfit(x, Y, 1)
    noise = np.linalg.norm(slope * x + intercept - Y) / np.sqrt(7)
    leverage = 1 / 9 + (points - x.mean()) ** 2 / np.sum((x - x.mean()) ** 2)
    return stats.t(7, slope * points + intercept, noise * np.sqrt(leverage + observed))


@pytest.mark.parametrize("kind", ["curve", "observation"])
def test_a_line_has_the_textbooks_band(kind):
    expected = textbook(X, POINTS, kind == "observation").interval(0.9)
    np.testing.assert_allclose(answer(LINE).interval({"x": POINTS}, 0.9, kind), expected)


def test_rivals_mix_by_their_probability():
    result = answer(LINE | {"probability": 0.7}, ROOT | {"probability": 0.3})
    line, root = textbook(X, POINTS), textbook(np.sqrt(X), np.sqrt(POINTS))
    for end, share in zip(result.interval({"x": POINTS}), (0.025, 0.975), strict=True):
        np.testing.assert_allclose(0.7 * line.cdf(end) + 0.3 * root.cdf(end), share, rtol=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_quantiles_of_any_mixture(seed):
    """Rivals may be far apart and very unequal in width."""
    random = np.random.default_rng(seed)
    means, widths = random.normal(size=5) * 10 ** random.uniform(-3, 6, (2, 5))
    widths, shares = np.abs(widths), random.dirichlet(np.ones(5))
    rivals = [
        with_band(LINE | {"tree": ["const", m], "probability": p}, tree=["const", m], factor=[[w]])
        for m, w, p in zip(means.tolist(), widths, shares, strict=True)
    ]
    ends = np.ravel(answer(*rivals).interval({"x": 1.0}, 0.999))
    below = shares @ stats.t(7, means[:, None], widths[:, None]).cdf(ends)
    np.testing.assert_allclose([below[0], 1 - below[1]], 0.0005, rtol=1e-4)


def test_the_band_holds_the_prediction_and_ignores_an_unlikely_explosion():
    far = {"x": [600.0]}
    result = answer(LINE | {"probability": 0.2}, ROOT | {"probability": 0.8})
    assert result.interval(far, 0.5)[1] == result.predict(far)
    wild = linear_fit(DATA, "exp(x)", "1", probability=1e-6)
    np.testing.assert_allclose(
        answer(LINE | {"probability": 1 - 1e-6}, wild).interval(far),
        answer(LINE).interval(far),
        rtol=1e-4,
    )


def test_rivals_that_cannot_be_evaluated_are_left_out():
    negative = {"x": [-1.0, np.nan]}
    alone = answer(LINE).interval(negative)
    assert np.isfinite(alone).tolist() == [[True, False]] * 2
    np.testing.assert_allclose(answer(LINE, ROOT).interval(negative), alone)
    assert np.isnan(answer(ROOT, LINE).interval(negative)).all()
    result = answer(LINE, linear_fit(DATA, "z", "1"))
    with pytest.warns(RuntimeWarning, match=r"probability 50% that need \['z'\]"):
        np.testing.assert_allclose(result.interval(negative), alone)
    assert result.interval({"x": -1, "z": 50})[1] > 50


def test_drift_grows_beyond_the_data_and_noise_may_be_relative():
    band = {"factor": [], "freedom": None, "drift": 0.01, "noise": 0.02, "noise_kind": "relative"}
    result, points = answer(with_band(LINE, **band)), {"x": [3.0, 7.0]}
    one_sigma, values = 2 * stats.norm.cdf(1) - 1, result.predict(points)
    drift = 0.01 * np.sqrt([1, 1 + (10 * 0.5) ** 2])
    for kind, width in (("curve", drift), ("observation", np.hypot(drift, 0.02))):
        np.testing.assert_allclose(result.interval(points, one_sigma, kind)[1] / values - 1, width)


def test_a_new_observation_has_the_typical_weight():
    weighted = check_data({"x": X, "z": X}, Y, np.full(9, 100.0))
    stated = with_band(LINE, noise=10 * LINE["band"]["noise"])
    band = answer(stated, data=weighted).interval({"x": POINTS}, kind="observation")
    np.testing.assert_allclose(band, textbook(X, POINTS, True).interval(0.95))


def test_a_rounded_exponent_set_free_widens_the_band_also_inside_a_function():
    data = check_data({"x": X}, Y, functions=["f(u, n) = sqrt(u)^n"])
    rounded, free = (["call", "f", ["x", 0], [leaf, 2.0]] for leaf in ("number", "const"))
    fitted = with_band(LINE | {"tree": rounded}, tree=free, factor=[[0.1]], freedom=None)
    low, high = answer(fitted, data=data).interval({"x": [0.0, 4.0]})
    np.testing.assert_allclose((high - low) / 2, [0, 1.959964 * 0.1 * 4 * np.log(2)], rtol=1e-6)


def test_a_band_in_unix_time_is_that_in_elapsed_time():
    bands = []
    for origin in (0, 1.7e9):
        data = check_data({"t": origin + 1e4 * X}, Y)
        result = answer(linear_fit(data, "t^2", "t", "1"), data=data)
        low, high = result.interval({"t": origin + 1e4 * POINTS})
        bands.append(high - low)
    np.testing.assert_allclose(*bands, rtol=1e-4)


def test_bands_are_saved_and_pickled(tmp_path):
    result = answer(LINE, linear_fit(DATA, "tanh(x)", "1"))
    result.save(path := tmp_path / "model.json", sample=False)
    assert json.loads(path.read_text())["version"] == 1
    many = {"x": np.linspace(0, 9, 20_001)}
    for again in (pystrech.load(path), pickle.loads(pickle.dumps(result))):
        np.testing.assert_array_equal(again.interval({"x": POINTS}), result.interval({"x": POINTS}))
        assert again.suggest(3).equals(result.suggest(3))
        assert again.to_dict() == result.to_dict()
    assert result.interval(many)[0][-1] == result.interval({"x": 9})[0]


def test_bad_requests_for_a_band():
    for keywords, message in (({"level": 95}, "between 0 and 1"), ({"kind": "x"}, "one of")):
        with pytest.raises(InputError, match=message):
            answer(LINE).interval({"x": X}, **keywords)
    with pytest.raises(InputError, match="n must be a whole number"):
        answer(LINE).suggest(0)
    for result in (result_of(X, Y, "x1"), answer(with_band(LINE, noise=np.nan))):
        with pytest.raises(InputError, match="no error band"):
            result.suggest(1)


def test_suggestions_lie_where_the_rivals_part():
    result = answer(LINE, ROOT)
    points = result.suggest(4)
    assert list(points.columns) == ["x", "z"]
    assert points["x"].between(0.5, 6).all()
    assert np.diff(np.sort(points["x"])).min() > 0.3
    assert points["z"].nunique() == 1

    def gap(x):
        return np.abs(result.predict({"x": x}) - result.select(rival=1).predict({"x": x}))

    assert gap(points["x"][:1]) == pytest.approx(gap(np.linspace(0.5, 6, 99)).max())
    assert len(result.suggest(200).drop_duplicates()) == 200


def test_without_rivals_suggestions_lie_where_the_band_is_widest():
    assert answer(LINE).suggest(2)["x"].tolist() == [6, 0.5]


def test_suggestions_are_short_to_write_and_whole_for_counts():
    for x, places in ((np.arange(3, 12), 0), (X * 1.23456, 2)):
        data = check_data({"x": x}, Y)
        points = answer(linear_fit(data, "x", "1"), data=data).suggest(6)["x"]
        assert points.tolist() == points.round(places).tolist()
        assert x.min() / 2 <= points.min() < x.min() < x.max() < points.max()


def test_suggestions_keep_a_switch_at_its_two_values_and_the_formula_defined():
    data = check_data({"x": X, "on": np.arange(9) % 2}, Y)
    points = answer(linear_fit(data, "sqrt(x - 1)", "on"), data=data).suggest(12)
    assert set(points["on"]) == {0, 1}
    assert points["x"].min() >= 1
