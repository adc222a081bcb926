"""An engine that answers as a test tells it to."""

import numpy as np
import pytest
from formulas import reply_of

X0, X1 = ["x", 0], ["x", 1]


def formula(tree, **fields):
    return {"tree": tree, "train_mse": 1.0, "score": 0.0, **fields}


def band(tree, factor, **fields):
    noise = {"noise": 0.1, "noise_kind": "absolute", "drift": 0.0, "freedom": None}
    return {"tree": tree, "factor": factor, **noise, **fields}


class Script:
    """Gives `reply` to every request, and keeps the requests."""

    def __init__(self):
        self.requests = []
        self.answer(X0)

    def answer(self, tree, diagnostics=None, **fields):
        self.reply = reply_of(formula(tree, **fields), **(diagnostics or {}))

    def __call__(self, request, **_):
        self.requests.append(request)
        return self.reply

    @property
    def options(self):
        return self.requests[-1]["options"]

    def column(self, j):
        return np.asarray(self.requests[-1]["X"])[:, j]


@pytest.fixture
def engine(monkeypatch):
    script = Script()
    monkeypatch.setattr("pystrech._engine.run", script)
    return script
