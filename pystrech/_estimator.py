"""The name under which pickles of release 0.1.0 look for the estimator."""

from pystrech._asking.estimator import StrechRegressor

__all__ = ["StrechRegressor"]
