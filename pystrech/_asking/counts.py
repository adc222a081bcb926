"""Weights that count observations, as scikit-learn's do."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pystrech._formula.tree import Array
from pystrech._limits import MIN_ROWS


@dataclass(frozen=True)
class Counted:
    """Stands for the ``weights`` of a fit whose rows were each seen ``counts`` times."""

    counts: Any
    precisions: Any


def merge_copies(counts: Array, y: Array, others: list[Any]) -> Array:
    """Move the counts of rows that are equal in ``y`` and all ``others`` to the first of them.

    The search takes a copied row only once, so this is what makes k copies and a count of k alike.
    """
    import pandas as pd

    rows = np.flatnonzero(pd.Series(y).duplicated(keep=False).to_numpy() & (counts > 0))
    if not len(rows):
        return counts
    frame = pd.DataFrame({j: column[rows] for j, column in enumerate([y, *others])})
    kinds = frame.groupby(list(frame), sort=False).ngroup().to_numpy()
    merged = counts.copy()
    merged[rows] = 0
    merged[rows[np.unique(kinds, return_index=True)[1]]] = np.bincount(kinds, counts[rows])
    return merged if np.count_nonzero(merged) >= MIN_ROWS else counts
