"""The name under which pickles of release 0.1.0 look for the parts of a result."""

from pystrech._result.record import Candidate, Record, Sample, Setup, Step

__all__ = ["Candidate", "Record", "Sample", "Setup", "Step"]
