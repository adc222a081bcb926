"""Columns of true and false, of dates and times, and of labels."""

# ruff: noqa: F401, F811 (fixtures are imported)
from datetime import date, datetime, time, timedelta

import numpy as np
import pytest
from reading import read

from pystrech import InputError
from pystrech._clock import Clock, is_temporal


def table(*cells, other=False):
    lines = [f'"{cell}",{f"{k / 2}," * other}{k * k + 1.5}' for k, cell in enumerate(cells)]
    return "\n".join(["c," + "x," * other + "y", *lines])


@pytest.mark.parametrize(
    "pair", ["True False", "TRUE false", "yes No", "Y N", "T F", "WAHR FALSCH"]
)
def test_a_switch_is_an_input(read, pair):
    yes, no = pair.split()
    columns, notices = read(table(yes, no, no, other=True))
    assert (list(columns), columns["c"], notices) == (["c", "x", "y"], [1, 0, 0], "")


def test_a_switch_changes_neither_the_target_nor_other_names(read):
    assert list(read("x,y,lit\n1,2,yes\n2,4,no\n")[0]) == ["x", "lit", "y"]
    assert list(read("1,yes,5,2\n2,no,6,4\n")[0]) == ["x1", "column 2", "x2", "x3"]


def test_switches_with_gaps_and_lookalikes(read):
    with pytest.raises(InputError, match="row 3, column 'c': the value is missing"):
        read(table("yes", "NA", "no", other=True))
    for cells in (["yes", "", "yes"], ["F", "M", "F"], ["yes", "no", "maybe"], ["F", "F", "F"]):
        columns, notices = read(table(*cells, other=True))
        assert list(columns) == ["x", "y"]
        assert "left out column 'c'" in notices


def test_text_with_few_values_points_to_groups(read):
    assert "--groups c " in read(table(*"aaabbb", other=True))[1]
    assert "--groups" not in read(table(*"abcdef", other=True))[1]


def test_dates_beside_other_inputs_are_left_out_however_they_read(read):
    columns, notices = read(table("01/02/2024", "02/02/2024", other=True))
    assert list(columns) == ["x", "y"]
    assert "--features c,x " in notices


DAYS = [datetime(2024, 1, 5), datetime(2024, 1, 31)]
MOMENTS = [datetime(2024, 1, 5, 0, 30), datetime(2024, 1, 31, 14, 5, 9)]
TIMES = [timedelta(minutes=30), timedelta(hours=14, minutes=5, seconds=9)]
SPELLINGS = [
    (DAYS, "2024-01-05", "2024-01-31"),
    (DAYS, "2024/1/5", "2024/1/31"),
    (DAYS, "05/01/2024", "31/01/2024"),
    (DAYS, "1/5/24", "1/31/24"),
    (DAYS, "5.1.2024", "31.1.2024"),
    (DAYS, "5 Jan 2024", "31st January 2024"),
    (DAYS, "Jan 5, 2024", "Wednesday, January 31, 2024"),
    (DAYS, "05-Jan-24", "31JAN2024"),
    ([datetime(2024, 1, 1), datetime(2024, 3, 1)], "2024-01", "March 2024"),
    (MOMENTS, "2024-01-05 00:30", "2024-01-31T14:05:09"),
    (MOMENTS, "2024-01-05T01:30:00+01:00", "2024-01-31T14:05:09Z"),
    (MOMENTS, "1/5/2024 12:30 AM", "1/31/2024 2:05:09 PM"),
    (MOMENTS, "05.01.2024  0:30", "31.01.2024 14:05:09,000 UTC"),
    (TIMES, "0:30", "14:05:09"),
    (TIMES, "12:30 am", "2:05:09 p.m."),
    ([timedelta(seconds=90.5), timedelta(minutes=75)], "1:30.5", "75:00"),
]


@pytest.mark.parametrize("case", SPELLINGS, ids=lambda case: case[2])
def test_dates_are_the_input_where_there_is_no_other(read, case):
    assert read(table(*case[1:]))[0]["c"] == case[0]


def test_an_ambiguous_day_and_month_names_the_flag(read):
    content = table("01/02/2024", "03/02/2024")
    with pytest.raises(
        InputError, match=r"'01/02/2024' may be .* --dates day-first or --dates mon"
    ):
        read(content)
    assert read(content, dates="day-first")[0]["c"][1] == datetime(2024, 2, 3)
    assert read(content, dates="month-first")[0]["c"][1] == datetime(2024, 3, 2)
    with pytest.raises(InputError, match="--dates year-first"):
        read(table("24-01-15", "24-01-16"))
    with pytest.raises(InputError, match="unlike the other dates"):
        read(table("13/01/2024", "14/01/2024", "01/15/2024"), drop_missing=True)
    with pytest.raises(InputError, match="--dates must be"):
        read(content, dates="european")


def test_a_format_can_be_given(read):
    assert read(table("2024_005", "2024_031"), dates="%Y_%j")[0]["c"] == DAYS
    assert read(table("00h30m00", "14h05m09"), dates="%Hh%Mm%S")[0]["c"] == TIMES
    assert "--dates %M:%S" in read(table("1:30", "2:00"))[1]
    assert read(table("1:30", "2:00"), dates="%M:%S")[0]["c"][0] == timedelta(seconds=90)


@pytest.mark.parametrize("cell", ["2024-02-30", "soon", "", "12:30", "45000"])
def test_a_faulty_date_is_reported_or_its_row_dropped(read, cell):
    content = table("2024-01-05", cell, "2024-01-31")
    with pytest.raises(InputError, match=r"row 3, column 'c'.*--drop-missing"):
        read(content)
    assert read(content, drop_missing=True)[0]["c"] == DAYS


def test_a_log_runs_on_past_midnight(read):
    columns, notices = read(table("23:00", "23:30", "0:00", "0:30"))
    assert [span / timedelta(hours=1) for span in columns["c"]] == [23, 23.5, 24, 24.5]
    assert "pass midnight" in notices
    assert read(table("9:00", "23:30", "8:00"))[0]["c"][2] == timedelta(hours=8)


@pytest.mark.parametrize(
    ("cells", "words", "readings"),
    [
        ([date(2024, 1, 3), None, date(2024, 1, 1)], "days since 2024-01-01", [2, np.nan, 0]),
        (np.array(["2024-01-01T06", "2024-01-02"], "M8"), "hours since 2024-01-01 06:00", [0, 18]),
        (np.array(["2000", "2020"], "M8"), "years since 2000-01-01", [0, 20]),
        ([time(9, 30), time(12)], "hours since 0:00", [9.5, 12]),
        (np.array([5, 7], "m8[ms]"), "seconds since 0:00", [0.005, 0.007]),
    ],
)
def test_a_clock_suits_its_column(cells, words, readings):
    cells = np.array(cells)
    assert is_temporal(cells)
    clock = Clock.of(cells)
    assert str(clock) == words
    np.testing.assert_array_equal(clock.elapsed(cells, "t"), readings)
    np.testing.assert_array_equal(clock.elapsed(clock.moments(np.array([1.5])), "t"), [1.5])


def test_a_clock_refuses_what_it_cannot_count():
    with pytest.raises(InputError, match="times without a date"):
        Clock("2024-01-01", "h").elapsed(np.array([time(9)]), "t")
    with pytest.raises(InputError, match=r"row 1 .* 'soon' is not a date"):
        Clock("2024-01-01", "h").elapsed(np.array(["2024-01-02", "soon"]), "t")
    for origin, unit in (("2024-01-01\\10:00", "h"), ("2024-13-01", "h"), (None, "parsec")):
        with pytest.raises(InputError):
            Clock(origin, unit)
