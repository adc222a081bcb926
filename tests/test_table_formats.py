"""Compressed files, Parquet, NumPy's files, xls and ods."""

# ruff: noqa: F401, F811 (fixtures are imported)
import bz2
import datetime
import gzip
import io
import lzma
import pickle
import sys
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlwt
from reading import read

from pystrech import InputError
from pystrech._tables import source

COLUMNS = {"t": [1, 2, 3], "mass": [0.5, -1.25, 0.1 + 0.2], "y": [1234.5, 20, 7.75]}
FRAME = pd.DataFrame(COLUMNS)
CSV = FRAME.to_csv(index=False).encode()
DAYS = [datetime.datetime(2024, 1, day, 6) for day in (1, 2, 4)]
TYPED = pd.DataFrame({"who": [*"abc"], "on": DAYS, "lit": [True, False, True], "y": COLUMNS["y"]})


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def npy(array):
    return written(lambda file: np.save(file, array))


def xls(frame):
    book = xlwt.Workbook()
    book.add_sheet("cover").write(0, 0, "Results")
    sheet = book.add_sheet("data")
    for i, row in enumerate([list(frame), *frame.astype(object).to_numpy().tolist()]):
        for j, cell in enumerate(row):
            dated = isinstance(cell, datetime.date)
            sheet.write(i + 1, j, cell, xlwt.easyxf("", "yyyy-mm-dd hh:mm" if dated else "General"))
    return written(book.save)


WRITERS = {
    "csv": lambda frame: frame.to_csv(index=False),
    "parquet": lambda frame: frame.to_parquet(row_group_size=2),
    "npy": lambda frame: npy(frame.to_records(index=False, column_dtypes={"who": "U1"})),
    "xls": xls,
    "ods": lambda frame: written(lambda file: frame.to_excel(file, engine="odf", index=False)),
}
FILES = {
    **{name: write(FRAME) for name, write in WRITERS.items()},
    "gzip": gzip.compress(CSV),
    "gzip in two parts": gzip.compress(CSV[:9]) + gzip.compress(CSV[9:]),
    "bz2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "zip": zipped({"runs/table.csv": CSV, "__MACOSX/runs/._table.csv": b"\0"}),
    "compressed npy": gzip.compress(WRITERS["npy"](FRAME)),
    "npz of one array": written(lambda file: np.savez(file, FRAME.to_records(index=False))),
    "parquet with an index": FRAME.set_axis([7, 3, 5]).to_parquet(),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_columns(read, name):
    assert read(FILES[name])[0] == COLUMNS


@pytest.mark.parametrize("name", WRITERS)
def test_dates_switches_and_text_keep_their_kinds(read, name):
    columns, notices = read(WRITERS[name](TYPED))
    assert columns == {"on": DAYS, "lit": [1, 0, 1], "y": COLUMNS["y"]}
    assert "'who' (text)" in notices


@pytest.mark.parametrize(("name", "row"), [("parquet", 2), ("npy", 2), ("xls", 4), ("ods", 3)])
def test_a_missing_cell_is_placed(read, name, row):
    content = WRITERS[name](FRAME.assign(y=[1, "" if name == "xls" else np.nan, 2]))
    with pytest.raises(InputError, match=f"row {row}, column 'y': the value is missing"):
        read(content)
    assert read(content, drop_missing=True)[0]["t"] == [1, 3]


def test_a_plain_array_has_no_header(read):
    expected = dict(zip(["x1", "x2", "x3"], COLUMNS.values(), strict=True))
    assert read(npy(FRAME.to_numpy()))[0] == expected
    assert read(npy(np.asfortranarray(FRAME.to_numpy(">f8"))))[0] == expected
    assert read(npy(FRAME.to_numpy()), skip_rows=1)[0]["x1"] == [2, 3]


@pytest.mark.parametrize("name", [name for name in FILES if name != "csv"])
def test_a_cut_off_file_is_called_damaged(read, name):
    with pytest.raises(InputError, match="damaged"):
        read(FILES[name][: len(FILES[name]) * 2 // 3])


def tarred(file):
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("table.csv"))


REFUSED = {
    "cube": (npy(np.zeros((2, 2, 2))), "is not a table"),
    "empty array": (npy(np.zeros((0, 2))), "no rows"),
    "complex": (npy(np.ones((2, 2), complex)), "complex numbers"),
    "transposed": (npy(np.ones((2, 5000))), "5,000 columns"),
    "lists": (FRAME.assign(y=[[1], [2], []]).to_parquet(), "'y' holds lists"),
    "two files": (zipped({"a.csv": CSV, "b.csv": CSV}), "archive of 2 files"),
    "tar": (written(tarred), "tar archive"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_no_table_is_refused(read, name):
    content, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        read(content)


def test_nothing_is_unpickled(read, tmp_path):
    class Trap:
        def __reduce__(self):
            return Path.touch, (tmp_path / "unpickled",)

    array = npy(np.array([[Trap(), 1]]))
    for content in (array, gzip.compress(array), pickle.dumps(Trap())):
        with pytest.raises(InputError, match="unpickled;"):
            read(content)
    assert not (tmp_path / "unpickled").exists()


def test_the_limit_on_size_holds_for_the_unpacked_data(read, monkeypatch):
    long = b"x,y\n" + b"1,2\n" * 20_000
    parquet = pd.DataFrame({"x": np.zeros(20_000)}).to_parquet(use_dictionary=False)
    packed = [*(kind.compress(long) for kind in (gzip, bz2, lzma)), zipped({"a": long}), parquet]
    monkeypatch.setattr(source, "MAX_FILE_BYTES", 50_000)
    for content in packed:
        with pytest.raises(InputError, match="unpacks to more than the limit"):
            read(content)
    monkeypatch.setattr("pystrech._tables.rows.MAX_ROWS", 2)
    for name in ("parquet", "npy", "xls", "ods"):
        with pytest.raises(InputError, match="limit of 2 rows"):
            read(FILES[name])


def test_an_ods_file_cannot_repeat_a_row_without_limit(read):
    with zipfile.ZipFile(io.BytesIO(FILES["ods"])) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    repeated = b'<table:table-row table:number-rows-repeated="900000000">'
    members["content.xml"] = members["content.xml"].replace(b"<table:table-row>", repeated, 1)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read(zipped(members))


def test_parquet_names_the_extra_that_it_needs(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match=r"pystrech\[parquet\]"):
        read(FILES["parquet"])
