"""Time the reading of a long CSV file against pandas.read_csv on the same file.

    python scripts/benchmark_reading.py [--rows 1000000] [--repeats 3]

Each figure is the least CPU time of the repeats, which alternate between the two readers. The
exit status is 1 if the values differ, or if a file of numbers takes more than 1.5 times as long.
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pystrech._tables import read_table

COLUMNS = 10
TARGET = 1.5


def files(rows: int) -> Iterator[tuple[str, bytes, dict[str, str]]]:
    """Yield each file's description, its content, and what pandas must be told of it."""
    random = np.random.default_rng(0)
    # Writing is far slower than reading, so the file repeats a tenth of itself.
    frame = pd.DataFrame(random.normal(size=(rows // 10, COLUMNS))).add_prefix("v")

    def text(table: pd.DataFrame, digits: str | None = "%.6g") -> bytes:
        header, body = table.to_csv(index=False, float_format=digits).encode().split(b"\n", 1)
        return header + b"\n" + body * 10

    short = text(frame)
    yield "17 digits", text(frame, None), {}
    yield "6 digits", short, {}
    yield "whole numbers", text((1000 * frame).astype(int)), {}
    windows = "\ufeffθ".encode() + short.replace(b"\n", b"\r\n")
    yield "Windows line ends, a Greek name", windows, {}
    european = short.replace(b",", b";").replace(b".", b",")
    yield "decimal commas", european, {"sep": ";", "decimal": ","}
    yield "spaces", short.replace(b",", b" "), {"sep": r"\s+"}
    yield "1% of cells empty", text(frame.mask(random.random(frame.shape) < 0.01)), {}
    yield "text: a column of labels", text(frame.assign(v0=random.choice([*"abc"], len(frame)))), {}
    moments = pd.date_range("2024-01-01", periods=len(frame), freq="s")
    yield "text: a column of dates", text(frame.assign(v0=moments)), {}


def timed(read: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    result = read()
    return time.process_time() - start, result


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print(f"{options.rows:,} rows by {COLUMNS} columns, pandas {pd.__version__}\n")
    print("| File | MB | pystrech, s | pandas, s | Ratio |\n|---|---|---|---|---|")
    failed = False
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for name, content, dialect in files(options.rows):
            path.write_bytes(content)
            ours = theirs = float("inf")
            for _ in range(options.repeats):
                seconds, table = timed(partial(read_table, str(path)))
                ours = min(ours, seconds)
                seconds, frame = timed(partial(pd.read_csv, path, **dialect))
                theirs = min(theirs, seconds)
            same = len(table.numeric) == frame.select_dtypes("number").shape[1] and all(
                np.allclose(column.values, frame[column.name], 1e-11, 0, equal_nan=True)
                for column in table.numeric
            )
            ratio = ours / theirs
            failed |= not same or (ratio > TARGET and not name.startswith("text"))
            cells = f"{len(content) / 1e6:.0f} | {ours:.2f} | {theirs:.2f} | {ratio:.2f}"
            print(f"| {name} | {cells}{'' if same else ', other values'} |", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
