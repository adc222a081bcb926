"""A result as one page of HTML that needs nothing else, and the same for a notebook."""

from pystrech._result.report.page import for_notebook, write_report

__all__ = ["for_notebook", "write_report"]
