"""Results of each kind that a report shows, made without an engine."""

import numpy as np
from formulas import linear_fit, reply_of

from pystrech._asking.data import check_data
from pystrech._asking.outcome import build_result

X = np.linspace(1, 5, 9)
NOISE = np.random.default_rng(0).normal(0, 0.3, 9)


def ambiguous(name="load", target="stretch", **data):
    """A line with a stray row, a rival, and a front of a constant, the line and a parabola."""
    data = check_data({name: X}, {target: 2 * X + 1 + NOISE + 40 * (X == 3)}, **data)
    plain = check_data(X, data.y)
    line = linear_fit(plain, "x1", "1", without=[4], family="line", parameters=["slope", "base"])
    root = linear_fit(plain, "sqrt(x1)", "1", without=[4])
    reply = reply_of(
        line | {"probability": 0.7},
        root | {"probability": 0.3},
        verdict="ambiguous",
        noise=0.3,
        noise_kind="absolute",
    )
    front = [linear_fit(plain, "1"), line, linear_fit(plain, "x1*x1", "x1", "1")]
    reply |= {"candidates": front, "chosen": 1}
    return build_result(reply, data, "auto", keywords={"seed": 7, "max_size": 12})


def grouped(labels):
    """Lines through the origin. The first group's slope is 1, the second's 2, and so on."""
    slopes, x = 1.0 + np.arange(len(labels)), np.tile(X, len(labels))
    y = np.repeat(slopes, len(X)) * x + np.tile(NOISE, len(labels))
    data = check_data({"dose": x}, {"rate": y}, groups=np.repeat(labels, len(X)))
    tree = ["*", ["grouped", slopes.tolist(), [0.03] * len(labels)], ["x", 0]]
    band = {"tree": tree, "factor": [[0.03]], "group_factors": [[[0.03]]] * len(labels)}
    band |= {"freedom": 8.0, "noise": 0.3, "noise_kind": "absolute", "drift": 0.0}
    line = {"tree": tree, "size": 3, "train_mse": float(np.mean(NOISE**2)), "band": band}
    return build_result(reply_of(line, verdict="law"), data, "auto")
