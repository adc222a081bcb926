"""The scikit-learn estimator."""

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from pystrech._arrays import Table
from pystrech._asking.counts import Counted
from pystrech._asking.fit import fit
from pystrech._errors import InputError
from pystrech._formula.tree import Array
from pystrech._limits import MIN_ROWS
from pystrech._result import Result

_ONE_SIGMA = math.erf(math.sqrt(0.5))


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
        What `pystrech.fit` returned, if there is one target.
    results_ : list of Result
        One for each target.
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

    def fit(
        self, X: Any, y: Any, weights: Any = None, groups: Any = None, sample_weight: Any = None
    ) -> Self:
        """Find a formula for ``y``, or for each of its columns.

        ``sample_weight`` counts observations: a row of weight 2 is that row twice. ``weights``
        are precisions and ``groups`` has a label for each row, as for `pystrech.fit`.
        """
        if _beyond_numbers(X) or _beyond_numbers(y):
            validate_data(self, X, y, skip_check_array=True)
        else:
            values, target = validate_data(
                self, X, y, y_numeric=True, multi_output=True, ensure_min_samples=MIN_ROWS
            )
            # The originals go on where they carry names.
            X = X if hasattr(self, "feature_names_in_") else values
            y = y if hasattr(y, "iloc") else target
        keywords = self.get_params(deep=False)
        options, state = keywords.pop("options") or {}, keywords.pop("random_state")
        if not isinstance(state, numbers.Integral | None):
            state = check_random_state(state).randint(2**31 - 1)
        keywords |= {"jobs": keywords.pop("n_jobs"), "seed": state, "weights": weights, **options}
        keywords["weights"] = Counted(sample_weight, keywords["weights"])
        if groups is not None:
            keywords["groups"] = groups
        results: list[Result] = []
        for target, validation in _targets(y, keywords.pop("validation", None)):
            if results and results[-1].status == "interrupted":
                raise KeyboardInterrupt
            results.append(fit(X, target, validation=validation, **keywords))
        self.__dict__.pop("result_", None)
        self.results_ = results
        if len(results) == 1:
            self.result_ = results[0]
        return self

    def predict(self, X: Any, return_std: bool = False, groups: Any = None) -> Any:
        """Evaluate the formulas. A data frame's columns may come in any order.

        With ``return_std``, also return the standard deviation of a new measurement, taken as
        half the width of its 68% `Result.interval`.
        """
        check_is_fitted(self, ["result_", "results_"], all_or_any=any)
        results = [self.result_] if hasattr(self, "result_") else self.results_
        names = list(getattr(self, "feature_names_in_", []))
        if not (_beyond_numbers(X) or results[0]._known.group_name in names):
            if names and set(names) <= set(getattr(X, "columns", [])):
                X = X[names]
            X = validate_data(self, X, reset=False)

        def stacked(columns: list[Array]) -> Array:
            return np.column_stack(columns) if len(columns) > 1 else columns[0]

        values = stacked([result.predict(X, groups) for result in results])
        if not return_std:
            return values
        bands = (result.interval(X, _ONE_SIGMA, "observation", groups) for result in results)
        return values, stacked([(high - low) / 2 for low, high in bands])

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = True
        return tags


def _beyond_numbers(source: Any) -> bool:
    """Tell whether scikit-learn's checks would refuse or lose something: units, dates, labels."""
    if hasattr(source, "magnitude") or hasattr(source, "column_names"):
        return True
    if hasattr(source, "iloc"):
        kinds = source.dtypes if source.ndim == 2 else [source.dtype]
        other = any(kind.kind not in "biuf" for kind in kinds) and source.ndim == 2
        return other or any(hasattr(kind, "units") for kind in kinds)
    return False


def _targets(y: Any, validation: Any) -> list[tuple[Any, Any]]:
    """Return each column of ``y``, with the validation data for it."""
    if len(targets := _columns(y, "y")) <= 1:
        return [(y, validation)]
    if not isinstance(validation, tuple | list) or len(validation) < 2:
        return [(target, validation) for target in targets]
    inputs, truth, *rest = validation
    if len(truths := _columns(truth, "validation y")) != len(targets):
        raise InputError(f"validation y has {len(truths)} columns, but y has {len(targets)}")
    return [(target, (inputs, own, *rest)) for target, own in zip(targets, truths, strict=True)]


def _columns(y: Any, role: str) -> list[Any]:
    """Return the columns under their names, or as y1, y2, ..., with any units that they have."""
    table = Table(y, role)
    names = table.columns.names
    if len(names) == 1:
        return [y]
    cells = [
        y.iloc[:, j] if hasattr(y, "iloc") else y[:, j] if table.units else table.cells_of(j)
        for j in range(len(names))
    ]
    names = names if table.columns.named else tuple(f"y{j + 1}" for j in range(len(names)))
    return [{name: column} for name, column in zip(names, cells, strict=True)]
