"""What a user can say about a file when its contents do not settle how to read it."""

from dataclasses import dataclass

from pystrech._errors import InputError
from pystrech._tables.dates import ORDERS

WHITESPACE = " "
_DELIMITER_NAMES = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "\\t": "\t",
    "space": WHITESPACE,
    "whitespace": WHITESPACE,
}


@dataclass(frozen=True)
class ReadOptions:
    """One field for each reading flag of the command line; None means "detect it"."""

    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    no_header: bool = False
    skip_rows: int = 0
    dates: str | None = None

    def __post_init__(self) -> None:
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise InputError(
                f"--delimiter must be one character, 'tab' or 'space', not {self.delimiter!r}"
            )
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal must be '.' or ',', not {self.decimal!r}")
        if self.dates is not None and self.dates not in ORDERS and "%" not in self.dates:
            raise InputError(
                f"--dates must be {', '.join(ORDERS)} or a format such as %d.%m.%Y, "
                f"not {self.dates!r}"
            )
        if self.header_row is not None and self.no_header:
            raise InputError("--header-row and --no-header contradict each other")

    @property
    def separator(self) -> str | None:
        """The delimiter as a character."""
        return _DELIMITER_NAMES.get(self.delimiter or "", self.delimiter)
