"""The scikit-learn estimator."""

import numbers
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from pystrech._arrays import Table
from pystrech._asking.fit import fit
from pystrech._formula.tree import Array
from pystrech._limits import MIN_ROWS


class StrechRegressor(RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """Symbolic regression as a scikit-learn estimator.

    A fitted estimator pickles, and predicts with no Julia.

    Parameters
    ----------
    method, operators, functions, max_depth, max_size, max_constants, time_limit, work_limit
        As for `pystrech.fit`.
    families, robust : bool
        Whether to try everyday curves, and to set stray rows aside, as for `pystrech.fit`.
    random_state : int, RandomState or None
        The source of the search's seed.
    n_jobs : int, optional
        The ``jobs`` of `pystrech.fit`.
    options : dict, optional
        Any other keywords of `pystrech.fit`, such as ``units`` or ``template``.

    Attributes
    ----------
    result_ : Result
        What `pystrech.fit` returned.
    n_features_in_ : int
    feature_names_in_ : array of str
        Only where ``X`` had column names.

    Examples
    --------
    >>> model = StrechRegressor(time_limit=10, random_state=0).fit(X, y)
    >>> model.result_.expression
    """

    # For pickles from before there were such parameters.
    functions: Sequence[str] | None = None
    families: bool = True
    robust: bool = True

    def __init__(
        self,
        *,
        method: str = "auto",
        operators: Sequence[str] | None = None,
        functions: Sequence[str] | None = None,
        max_depth: int | None = None,
        max_size: int | None = None,
        max_constants: int | None = None,
        families: bool = True,
        robust: bool = True,
        time_limit: float | None = 60.0,
        work_limit: int | None = None,
        random_state: int | np.random.RandomState | None = None,
        n_jobs: int | None = None,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self.method = method
        self.operators = operators
        self.functions = functions
        self.max_depth = max_depth
        self.max_size = max_size
        self.max_constants = max_constants
        self.families = families
        self.robust = robust
        self.time_limit = time_limit
        self.work_limit = work_limit
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.options = options

    def fit(self, X: Any, y: Any, weights: Any = None, groups: Any = None) -> Self:
        """Find a formula. ``weights`` are precisions, not scikit-learn's repeat counts.

        ``groups`` has a label for each row, as for `pystrech.fit`.
        """
        with _units_unread():
            values, target = validate_data(self, X, y, y_numeric=True, ensure_min_samples=MIN_ROWS)
        keywords = self.get_params(deep=False)
        options, state = keywords.pop("options") or {}, keywords.pop("random_state")
        if not isinstance(state, numbers.Integral | None):
            state = check_random_state(state).randint(2**31 - 1)
        keywords |= {"jobs": keywords.pop("n_jobs"), "seed": state, "weights": weights, **options}
        if groups is not None:
            keywords["groups"] = groups
        # The originals go on where they carry names or units.
        self.result_ = fit(
            X if hasattr(self, "feature_names_in_") or hasattr(X, "magnitude") else values,
            y if hasattr(y, "iloc") or hasattr(y, "magnitude") else target,
            **keywords,
        )
        return self

    def predict(self, X: Any, groups: Any = None) -> Array:
        """Evaluate the formula. A data frame's columns may come in any order."""
        check_is_fitted(self, "result_")
        names = list(getattr(self, "feature_names_in_", []))
        if names and set(names) <= set(getattr(X, "columns", [])):
            X = X[names]
        with _units_unread():
            values = validate_data(self, X, reset=False)
        return self.result_.predict(X if Table(X, "X").units else values, groups=groups)


@contextmanager
def _units_unread() -> Iterator[None]:
    """scikit-learn's checks drop units, of which Pint warns. The originals keep them."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The unit of the quantity is stripped")
        yield
