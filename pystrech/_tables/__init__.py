"""Reading tables as people save them: text in any dialect, xlsx, or standard input."""

from pystrech._tables.options import ReadOptions
from pystrech._tables.reader import read_table
from pystrech._tables.table import Column, Table

__all__ = ["Column", "ReadOptions", "Table", "read_table"]
