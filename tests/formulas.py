"""Random trees, awkward column names, and results made without an engine."""

import numpy as np
from hypothesis import strategies as st

from pystrech._asking.data import check_data
from pystrech._asking.outcome import build_result
from pystrech._formula.operators import OPERATORS
from pystrech._formula.parser import parse
from pystrech._formula.tree import Tree, negate, number

UNARY, BINARY = ([name for name, row in OPERATORS.items() if row.arity == n] for n in (1, 2))
AWKWARD_NAMES = [
    *["N", "E", "lambda", "exec", "temp_%", "mass (kg)", "mass_kg", "Δt", "x2", "x1", "pi"],
    *["sqrt", "end", "float64", "2θ", "µ", "μ", "_", "%", "", "a`b", "a\nb", "$x^2$", "<b>&"],
    *["a-b", "\\input{x}", "__import__('os')", "formula", "abs", "min"],
]


def trees(columns, max_leaves=10):
    leaves = st.one_of(
        st.integers(0, columns - 1).map(lambda j: Tree("x", column=j)),
        st.floats(-5, 5, allow_subnormal=False).map(lambda v: Tree("const", value=v)),
        st.sampled_from([-2, -1, 0, 0.5, 1, 2, 3]).map(number),
        st.just(Tree("pi")),
    )

    def grow(smaller):
        return st.one_of(
            st.builds(Tree, st.sampled_from(BINARY), st.tuples(smaller, smaller)),
            st.builds(Tree, st.sampled_from(UNARY), st.tuples(smaller)),
            smaller.map(negate),
        )

    return st.recursive(leaves, grow, max_leaves=max_leaves)


def values_of(tree, X):
    return tree.evaluate(dict(enumerate(X.T)), len(X))


def candidate(text, data, score):
    tree = parse(text, data.columns.names, None, data.functions)
    error = float(np.mean((values_of(tree, data.X) - data.y) ** 2))
    return {"tree": tree.to_data(), "size": tree.size, "train_mse": error, "score": score}


def linear_fit(data, *terms, without=(), **fields):
    """Return the candidate, with its band, that fits a sum of terms by least squares."""
    rows = np.setdiff1d(np.arange(len(data.y)), without)
    basis = np.array([values_of(parse(term, data.columns.names), data.X[rows]) for term in terms]).T
    q, r = np.linalg.qr(basis)
    values, freedom = np.linalg.solve(r, q.T @ data.y[rows]), len(rows) - len(terms)
    noise = float(np.linalg.norm(basis @ values - data.y[rows]) / np.sqrt(freedom))
    text = " + ".join(f"{v!r}*{term}" for v, term in zip(values.tolist(), terms, strict=True))
    fitted = candidate(text.removesuffix("*1"), data, 0.0)
    band = {"tree": fitted["tree"], "factor": (noise * np.linalg.inv(r).T).tolist()}
    band |= {"freedom": float(freedom), "noise": noise, "noise_kind": "absolute", "drift": 0.0}
    return fitted | {"band": band, "outliers": list(without), **fields}


def reply_of(*rivals, **diagnostics):
    """Return a reply with these rivals, of which only the first is on the front."""
    rivals = [{"probability": 1 / len(rivals), **rival} for rival in rivals]
    front = {"candidates": rivals[:1], "chosen": 0, "rivals": rivals}
    return {"status": "converged", "seconds": 0.25, **front, "diagnostics": diagnostics}


def result_of(X, y, *formulas, functions=None, **reply):
    """Return a result whose front holds the formulas, the first of them chosen."""
    data = check_data(X, y, functions=functions)
    candidates = [candidate(text, data, score) for score, text in enumerate(formulas)]
    front = sorted(candidates, key=lambda candidate: candidate["size"])
    chosen = front.index(candidates[0])
    reply = {"status": "converged", "seconds": 0.25, "candidates": front, "chosen": chosen, **reply}
    return build_result(reply, data, "auto")
