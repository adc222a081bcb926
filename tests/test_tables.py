"""A file as people really save it reads like a clean one, or is refused with the reason."""

# ruff: noqa: F401, F811 (fixtures are imported)
import csv
import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import read

from pystrech import InputError
from pystrech._tables import ReadOptions, read_table, source

CLEAN = "t,mass,y\n1,0.5,1234.5\n2,-1.25,20\n3,0.002,7.75\n"
VALUES = [[1, 2, 3], [0.5, -1.25, 0.002], [1234.5, 20, 7.75]]
EXPECTED = dict(zip(["t", "mass", "y"], VALUES, strict=True))
BODY = CLEAN.partition("\n")[2]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def each_line(text, prefixes="    ", suffix=""):
    lines = zip(prefixes, text.splitlines(), strict=True)
    return "".join(f"{prefix.strip()}{line}{suffix}\n" for prefix, line in lines)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


ROWS = [list(EXPECTED), *zip(*VALUES, strict=True)]

SAME = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "tabs and spaces": "t mass\ty\n1\t0.5  1234.5\n2 -1.25\t20\n3\t\t0.002 7.75\n",
    "aligned with tabs": "t\tmass\t\ty\n1\t0.5\t\t1234.5\n2\t-1.25\t20\n3\t0.002\t7.75\n",
    "space after commas": CLEAN.replace(",", ", "),
    "space around commas": CLEAN.replace(",", " , "),
    "markdown": "| t | mass | y |\n|---|---|---|\n" + each_line(BODY, "|||", "|").replace(",", "|"),
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-16 big-endian": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "mac line ends": CLEAN.replace("\n", "\r"),
    "dos end of file": CLEAN + "\x1a",
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "decimal commas and spaces": EUROPEAN.replace(";", " "),
    "quoted decimal commas": each_line(EUROPEAN.replace(";", '","'), '""""', '"'),
    "thousands points": EUROPEAN.replace("1234,5", "1.234,5"),
    "thousands spaces": EUROPEAN.replace("1234,5", "1\u00a0234,5"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"'),
    "excel's sep line": "sep=;\n" + EUROPEAN,
    "quoted": each_line(CLEAN.replace(",", '","'), '""""', '"'),
    "trailing separator": each_line(CLEAN, suffix=","),
    "trailing separator below the header": "t,mass,y\n" + each_line(BODY, "   ", ","),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,\n  \n"),
    "comments": "# Run 7, day 2\n" + CLEAN.replace("20\n", "20 # odd, 3 tries\n# pause\n"),
    "comments after spaces": CLEAN.replace(",", " ").replace("20\n", "20 #odd one\n"),
    "comments after tabs": CLEAN.replace(",", "\t").replace("20\n", "20\t# odd one\n"),
    "commented header": "# " + CLEAN,
    "commented header with spaces": "#" + CLEAN.replace(",", " "),
    "commented header over tabs": "# t mass y\n" + BODY.replace(",", "\t"),
    "commented units": "# Columns: t mass y\n# [s] [kg] [J]\n# ------\n" + BODY.replace(",", " "),
    "typographic minus": CLEAN.replace("-", "−"),
    "fortran exponent": CLEAN.replace("0.002", "2.0D-03"),
    "xlsx": workbook(data=ROWS),
    "xlsx off the corner": workbook(data=[[], *([None, *row] for row in ROWS)]),
    "xlsx with text numbers": workbook(data=[line.split(";") for line in EUROPEAN.split()]),
    "xlsx with a commented header": workbook(data=[["# t", "mass", "y"], *ROWS[1:]]),
}


@pytest.mark.parametrize("name", SAME)
def test_reads_like_the_clean_file(read, name):
    assert read(SAME[name])[0] == EXPECTED


NOTED = {
    "title": ("Pendulum, 3 May\n\n" + CLEAN, "skipped row 1 above"),
    "title right above": ("Pendulum\n" + CLEAN, "skipped row 1 above"),
    "padded title": ("Pendulum;;\n;;\n" + EUROPEAN, "skipped row 1 above"),
    "title of three words": ("My best run\n" + SAME["spaces"], "skipped row 1 above"),
    "title with numbers": ("Run 7 2024\n" + SAME["tabs"], "skipped row 1 above"),
    "export details": ("Device,A7,\nRows,3,\n\n" + CLEAN, "skipped rows 1 to 2"),
    "group names": (",Measured,\n" + CLEAN, "skipped row 1 above"),
    "units": ("t,mass,y\ns,kg,m/s^2\n" + BODY, "skipped row 2 as units"),
    "rarer units": ("t,mass,y\nfortnight,u,km/s/Mpc\n" + BODY, "as units"),
    "units that are dashes": ("n,t,mass,y\n,-,-,-\n" + each_line(BODY, ["a,"] * 3), "as units"),
    "units beside a 1": ("t,mass,y\ns,1,m\n" + BODY, "skipped row 2 as units"),
    "footer": (CLEAN + "\nSource: our lab\n", "skipped row 6 below"),
    "totals": (each_line(CLEAN, ["run,", "a,", "b,", "c,"]) + "Total,6,1,2\n", "skipped row 5"),
    "unlabelled totals": (
        each_line(CLEAN, ["run,", "a,", "b,", "c,"]) + ",6,-0.748,1262.25\n",
        "skipped row 5",
    ),
    "pandas index": (each_line(CLEAN, [",", "0,", "1,", "5,"]), "a row index"),
    "pandas index twice": (
        each_line(CLEAN, [",Unnamed: 0,", "0,0,", "1,1,", "2,2,"]),
        "'Unnamed: 0' (a row index)",
    ),
    "printed data frame": ("  t mass y\n0 1 0.5 1234.5\n1 2 -1.25 20\n2 3 0.002 7.75", "row index"),
    "R's row names": (
        '"t" "mass" "y"\n"1" 1 0.5 1234.5\n"2" 2 -1.25 20\n"3" 3 0.002 7.75',
        "row index",
    ),
    "names": (each_line(CLEAN, ["star,", "51 Peg,", '"a, b",', "lot #3,"]), "'star' (text)"),
    "a sum in the margin": (each_line(CLEAN, suffix=",").replace("20,", "20,99"), "mostly empty"),
    "hashes in labels": (each_line(CLEAN, ["n2#,", "A1#2,", "lot 7 #2,", "c,"]), "'n2#' (text)"),
    "labels": (each_line(CLEAN, ["id,", "2024_01,", "2024_02,", "2024_03,"]), "'id' (text)"),
    "dates": (each_line(CLEAN, ["on,", "1.2.2024,", "2.2.2024,", "3.2.2024,"]), "'on' (dates"),
    "times": (each_line(CLEAN, ["at,", "9:30,", "10:00,", "10:30,"]), "--features at,t,mass"),
    "worded dates and tabs": (
        SAME["tabs"].replace("\n", "\t5 Jan 2024\n").replace("5 Jan 2024", "on", 1),
        "the target is 'y'",
    ),
    "a note over two lines": (each_line(CLEAN, ["n,", '"a\nb",', "c,", "d,"]), "'n' (text)"),
    "a row commented out": (CLEAN + "#4,1,2\n", "start with #"),
    "xlsx with dates": (
        workbook(data=[["on", *ROWS[0]], *([datetime.date(2024, 1, 2), *r] for r in ROWS[1:])]),
        "'on' (dates",
    ),
    "xlsx with a cover": (workbook(cover=[["Run", 7]], data=ROWS), "read sheet 'data'"),
}


@pytest.mark.parametrize("name", NOTED)
def test_what_is_passed_over_gets_a_notice(read, name):
    content, notice = NOTED[name]
    columns, notices = read(content)
    assert columns == EXPECTED
    assert notice in notices


@pytest.mark.parametrize(
    "body",
    [
        BODY,
        BODY.replace(",", " "),
        "# Our best run so far\n" + BODY,
        "# Exported: today\n# Second run\n" + BODY.replace(",", "\t"),
        "# Source: the lab\n" + BODY.replace(",", " "),
    ],
)
def test_columns_without_a_header_are_numbered(read, body):
    assert read(body)[0] == dict(zip(["x1", "x2", "x3"], VALUES, strict=True))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Länge µm", "cp1252"), ("θ °C", "utf-8"), ("масса образца", "cp1251"), ("Größe", "cp1252")],
)
def test_code_pages(read, name, encoding):
    columns, notices = read(CLEAN.replace("mass", name).encode(encoding))
    assert columns[name] == EXPECTED["mass"]
    assert ("--encoding" in notices) == (encoding != "utf-8")


@pytest.mark.parametrize(
    "name", ["N", "E", "lambda", "temp_%", "mass (kg)", "Δt", "Run #", "nan", "NA", "inf", "a;b"]
)
@pytest.mark.parametrize("delimiter", [",", "\t"])
def test_any_name(read, name, delimiter):
    assert list(read(CLEAN.replace(",", delimiter).replace("mass", name))[0]) == ["t", name, "y"]


@pytest.mark.parametrize("title", ["Free fall, March", ",Measured,Derived", "Fall, day two, noon"])
def test_names_that_look_like_units_are_names_below_a_title(read, title):
    assert list(read(f"{title}\nm,g,F\n{BODY}")[0]) == ["m", "g", "F"]


def test_units_in_a_header_split_by_spaces(read):
    content = "t (s)  mass [kg]  y\n" + BODY.replace(",", " ")
    assert list(read(content)[0]) == ["t (s)", "mass [kg]", "y"]


def test_names_with_spaces_in_an_aligned_header(read):
    content = "fall time   dry mass   y\n" + BODY.replace(",", "   ")
    assert list(read(content)[0]) == ["fall time", "dry mass", "y"]


AMBIGUOUS = {
    "comma": ('x,y\n1,"1,234"\n2,"2,468"\n', "--decimal", {"decimal": "."}, [1234, 2468]),
    "comma again": ("x\ty\n1\t1,234\n2\t2,468\n", "--decimal", {"decimal": ","}, [1.234, 2.468]),
    "point": ("x;y\n1;950\n2;1.200\n", "--decimal", {"decimal": ","}, [950, 1200]),
    "slip": ("x\ty\n1\t0.125\n2\t2,468\n", "--decimal", {"decimal": "."}, [0.125, 2468]),
    "numeric name": ("x,2020\n1,5\n2,6\n", "--header-row 1", {"header_row": 1}, [5, 6]),
    "counted names": ("0,1,2\n1,2,5\n2,3,6\n", "--no-header", {"no_header": True}, [2, 5, 6]),
    "two headers": ("x,y\nfar,wide\n1,5\n2,6\n", "--header-row 1", {"header_row": 1}, [5, 6]),
    "short header": ("x y\n1 2 5\n2 3 6\n7 1 1\n", "--skip-rows 1", {"skip_rows": 1}, [5, 6, 1]),
}


@pytest.mark.parametrize("name", AMBIGUOUS)
def test_an_ambiguous_file_names_the_flag_that_settles_it(read, name):
    content, flag, options, target = AMBIGUOUS[name]
    with pytest.raises(InputError, match=flag):
        read(content)
    assert list(read(content, **options)[0].values())[-1] == target


def test_encoding_delimiter_and_sheet_can_be_given(read):
    assert "Δt" in read(CLEAN.replace("mass", "Δt").encode("cp1253"), encoding="cp1253")[0]
    assert read(CLEAN.replace(",", ":"), delimiter=":")[0] == EXPECTED
    book = workbook(first=[["a", "b"], [1, 2], [3, 4]], second=ROWS)
    assert "--sheet" in read(book)[1]
    assert read(book, sheet="second")[0] == read(book, sheet="2")[0] == EXPECTED


@pytest.mark.parametrize("cell", ["", "NaN", "n/a", "inf", "1e999", "#DIV/0!", "oops", "1.2.3"])
@pytest.mark.parametrize("row", [2, 3, 4])
@pytest.mark.parametrize("column", [0, 2])
def test_a_bad_cell_is_reported_or_its_row_dropped(read, cell, row, column):
    cells = [line.split(",") for line in CLEAN.split()]
    cells[row - 1][column] = cell
    content = "\n".join(map(",".join, cells))
    with pytest.raises(InputError, match=f"row {row}, column '{cells[0][column]}'.*--drop-missing"):
        read(content)
    columns, notices = read(content, drop_missing=True)
    assert columns == {name: np.delete(v, row - 2).tolist() for name, v in EXPECTED.items()}
    assert f"row {row}" in notices


REFUSED = {
    "empty": ("", "no rows of data"),
    "header only": ("x,y\n", "no rows of data"),
    "prose": ("Dear all,\nsee you soon\n", "no column of numbers"),
    "one column": ("y\n1\n2\n", "besides the target"),
    "duplicate": (CLEAN.replace("mass", "t"), "columns 1 and 2 are both 't'"),
    "long row": (CLEAN.replace("1234.5", "1,234.5"), "row 2 has 4 cells for 3 columns"),
    "short row": (SAME["spaces"].replace("-1.25", ""), "row 3 has 2 cells for 3 columns"),
    "label with a space": ("n x y\nAlpha Cen 1 2\nSol 2 4\nVega 3 6\n", "row 2 has 4 cells"),
    "cut-off row": (CLEAN + "4,1", "row 5, column 'y': the value is missing"),
    "label without values": (each_line(CLEAN, ["n,", "a,", "b,", "c,"]) + "d,,,\n", "row 5"),
    "unquoted decimal commas": ("x,y\n1,5,2,5\n2,5,3,5\n", "row 2 has 4 cells"),
    "units in cells": ("x,y,z\n1,2,1.5 kg\n2,3,2.5 kg\n", "'1.5 kg' is not a plain number"),
    "percentages": ("x,y,z\n1,5%,2\n2,7%,3\n", "'5%' is not a plain number"),
    "error bars": ("x,y,z\n1,2,1.5±0.1\n2,3,2.5±0.2\n", "not a plain number"),
    "mostly faulty target": ("x,z,y\n1,1,2\n2,1,low\n3,1,low\n", "row 3, column 'y'"),
    "mixed marks": ("x;y\n1;0,5\n2;1,5\n3;2.5\n", "row 4, column 'y'.*--decimal"),
    "ditto marks": ('n,x,y\na,1,2\n",2,3\n",3,4\nb,4,5\n', "row 3 opens a quote"),
    "open quote": ('x,y\n1,2\n2,"3\n3,4\n', "row 3 opens a quote"),
    "two tables": (CLEAN + "\n" + CLEAN, "row 6, column 't'"),
    "binary": (np.arange(500.0).tobytes(), "not a text table"),
    "old excel": (b"\xd0\xcf\x11\xe0" + bytes(100), "save it as plain xlsx"),
    "cut-off xlsx": (SAME["xlsx"][:900], "damaged"),
    "wide": ("1," * 2000 + "\n", "limit is 1,000"),
    "long line": ("1," * 600_000, "longer than the limit"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals_name_the_cause(read, name):
    content, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        read(content)


def test_limits_on_size(read, tmp_path, monkeypatch):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(source.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 1 GB"):
        read_table(str(tmp_path / "huge"))

    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("xl/sheet.xml", "")
        archive.infolist()[0].file_size = source.MAX_FILE_BYTES + 1
    with pytest.raises(InputError, match="unpacks to more than"):
        read(content.getvalue())

    monkeypatch.setattr("pystrech._tables.rows.MAX_ROWS", 2)
    with pytest.raises(InputError, match="limit of 2 rows"):
        read(CLEAN)


@pytest.mark.parametrize("european", [False, True])
def test_faults_far_down_a_long_file_are_found(read, european, monkeypatch):
    monkeypatch.setattr("pystrech._tables.text.BLOCK_BYTES", 50_000)
    values = np.random.default_rng(0).normal(size=(30_000, 2))
    lines = ["x,y", *(f"{x!r},{y!r}" for x, y in values.tolist()), "", "End of data"]
    lines[20_001] = "# pause\n1.5,"
    content = "\n".join(lines)
    content = content.replace(",", ";").replace(".", ",") if european else content
    with pytest.raises(InputError, match="row 20003, column 'y'"):
        read(content)
    assert read(content, drop_missing=True)[0]["y"] == np.delete(values[:, 1], 20_000).tolist()


def test_a_long_file_keeps_its_text_column_in_step(tmp_path, monkeypatch):
    monkeypatch.setattr("pystrech._tables.text.BLOCK_BYTES", 50_000)
    path = tmp_path / "long.csv"
    path.write_text("id,x,y,\n" + "".join(f"n{i},{i},{i / 8},\n" for i in range(20_000)))
    table = read_table(str(path))
    labels, x, y = table.columns
    assert list(labels.texts.items()) == [(i, f"n{i}") for i in range(20_000)]
    assert x.values.tolist() == (8 * y.values).tolist() == (table.row_numbers - 2).tolist()


ODD_CELLS = [
    *[
        "",
        " ",
        "nan",
        "NA",
        "inf",
        "-Infinity",
        "1e999",
        "True",
        "1_0",
        "0x1A",
        "1d+2",
        "−1",
        "+.5",
    ],
    *['"2.5"', '"a,b"', '"a\nb"', "1,5", "1.234,5", "9" * 25, "1e", "1 ", "\t", "x", "---", "#"],
    *["\n", "\r", "\ufeff1", "\u00a0", "1 2", "4.9e-324", "0.1234567890123456789", "1\x00", "."],
]


@settings(max_examples=150)
@given(
    changes=st.dictionaries(
        st.tuples(st.integers(5, 20), st.integers(0, 2)), st.sampled_from(ODD_CELLS), max_size=3
    ),
    dialect=st.sampled_from([",.", ";,", "\t.", " ."]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    labelled=st.booleans(),
    size=st.sampled_from([20, 60, 300]),
)
def test_pandas_reads_a_stretch_as_the_careful_reader_does(
    tmp_path_factory, changes, dialect, end, labelled, size
):
    delimiter, mark = dialect
    rows = [[f"n{i}" if labelled else str(i), f"{i}{mark}25", f"{-i}{mark}5"] for i in range(70)]
    for (i, j), cell in changes.items():
        rows[i][j] = cell
    path = tmp_path_factory.getbasetemp() / "stretch.csv"
    path.write_bytes(end.join(map(delimiter.join, [["a", "b", "c"], *rows])).encode())

    def outcome(block_bytes):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("pystrech._tables.reader.SAMPLE_ROWS", 4)
            patch.setattr("pystrech._tables.text.BLOCK_BYTES", block_bytes)
            try:
                table = read_table(str(path), ReadOptions(delimiter=delimiter))
            except InputError as error:
                return str(error)
        columns = [(c.kind, repr((c.values + 0).tolist()), c.texts) for c in table.columns]
        return table.row_numbers.tolist(), table.uneven, table.notices, columns

    assert outcome(size) == outcome(10**9)


@settings(max_examples=150)
@given(
    rows=st.lists(
        st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=3, max_size=3),
        min_size=2,
        max_size=5,
    ),
    delimiter=st.sampled_from(",;\t| "),
    mark=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    header=st.booleans(),
)
def test_numbers_come_back_to_the_last_bit(
    tmp_path_factory, rows, delimiter, mark, quoting, header
):
    path = tmp_path_factory.getbasetemp() / "numbers.csv"
    with path.open("w", newline="") as file:
        writer = csv.writer(file, delimiter=delimiter, quoting=quoting)
        writer.writerows([["a", "b", "c"]] * header)
        writer.writerows([f"{value:.17e}".replace(".", mark) for value in row] for row in rows)
    assert np.array_equal(np.transpose([c.values for c in read_table(str(path)).columns]), rows)


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from([*'0123,,;\t  \n\n\n."#-e', "x", "y", "nan", "total"]), max_size=40)
)
def test_any_text_is_read_or_refused(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "noise.csv"
    path.write_text("".join(pieces))
    try:
        table = read_table(str(path))
    except InputError:
        return
    assert {len(column.values) for column in table.columns} <= {len(table.row_numbers)}


def test_published_files_load_as_they_are(read, shared_data):
    folder = shared_data / "measured"
    planets, _ = read((folder / "ai_descartes" / "KEPLER_solar_system.dat").read_bytes())
    assert {name: values[-1] for name, values in planets.items()} == {
        "p": 59.8,
        "m1": 1,
        "m2": 17.15,
        "d": 30.0475,
    }
    isotherm, _ = read((folder / "ai_descartes" / "langmuir_table_IX.dat").read_bytes())
    assert (len(isotherm["p"]), isotherm["p"][0], isotherm["q"][-1]) == (10, 122, 30.6)
    nist, _ = read((folder / "nist" / "BoxBOD.dat").read_bytes())
    assert nist == {"y": [109, 149, 149, 191, 213, 224], "x": [1, 2, 3, 5, 7, 10]}
