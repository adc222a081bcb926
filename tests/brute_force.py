"""The optimum of the paper's problem by enumeration in NumPy, sharing no code with the engine."""

import itertools

import numpy as np
from scipy.optimize import minimize_scalar

BINARY = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
UNARY = {"sqrt": np.sqrt, "exp": np.exp, "log": np.log}
MIN_OPERAND = 0.01
MIN_CONSTANT = 1 / (4 * np.pi)


def enumerate_trees(nodes, operators, leaves, n=1):
    """Every tree on the node set, as nested tuples. An integer is a column, and "c" a constant."""
    yield from leaves
    if 2 * n not in nodes:
        return
    lefts = list(enumerate_trees(nodes, operators, leaves, 2 * n))
    rights = list(enumerate_trees(nodes, operators, leaves, 2 * n + 1))
    for name in operators:
        children = (lefts, rights) if name in BINARY else (rights,)
        yield from itertools.product([name], *children)


def labels(tree):
    if not isinstance(tree, tuple):
        return [tree]
    return [tree[0], *(label for child in tree[1:] for label in labels(child))]


def values(tree, X, constant, bound):
    """The tree's values, and NaN wherever the MINLP's limits on sizes exclude them."""
    if not isinstance(tree, tuple):
        return constant + np.zeros(len(X)) if tree == "c" else X[:, tree]
    name, *children = tree
    operands = [values(child, X, constant, bound) for child in children]
    if name in ("/", "sqrt", "log"):
        operands = [np.where(np.abs(v) >= MIN_OPERAND, v, np.nan) for v in operands]
    with np.errstate(all="ignore"):
        result = (BINARY | UNARY)[name](*operands)
    return np.where(np.abs(result) <= bound, result, np.nan)


def least_error(tree, X, y, weights, integers):
    """The least weighted mean squared error over the tree's one constant, within [-2, 2]."""
    bound = 10 * max(np.abs(X).max(), np.abs(y).max())

    def error(constant):
        squares = (values(tree, X, constant, bound) - y) ** 2
        return np.nan_to_num(np.average(squares, axis=-1, weights=weights), nan=1e100)

    if "c" not in labels(tree):
        return error(0.0)
    if integers:
        return min(error(constant) for constant in (-2, -1, 1, 2))
    errors = []
    for sign in (-1, 1):
        grid = sign * np.linspace(MIN_CONSTANT, 2, 200)
        k = int(np.argmin(error(grid[:, None])))
        bracket = sorted(grid[np.clip([k - 1, k + 1], 0, len(grid) - 1)])
        errors += [error(grid[k]), minimize_scalar(error, bounds=bracket, method="bounded").fun]
    return min(errors)


def optimum(X, y, nodes, operators, *, weights=None, integers=False, penalty=0.0, max_size=99):
    """The least error plus penalty of the trees with an input and at most one constant."""
    objectives = []
    for tree in enumerate_trees(nodes, operators, [*range(X.shape[1]), "c"]):
        used = labels(tree)
        if used.count("c") <= 1 and len(used) <= max_size and int in map(type, used):
            objectives.append(least_error(tree, X, y, weights, integers) + penalty * len(used))
    return min(objectives)
