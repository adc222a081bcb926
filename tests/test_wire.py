"""The binary form of values, on Python's side. test_worker.py takes it through Julia."""

import struct
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pystrech import InputError
from pystrech._engine.wire import decode, encode

values = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-(2**63), 2**63 - 1)
    | st.floats(allow_nan=False)
    | st.text(),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(), inner, max_size=4),
    max_leaves=10,
)


@given(values)
def test_values_come_back_with_their_types(value):
    assert repr(decode(encode(value))) == repr(value)


@pytest.mark.parametrize(
    "array",
    [
        np.arange(6.0).reshape(2, 3),
        np.asfortranarray(np.arange(6.0).reshape(2, 3)),
        np.arange(24).reshape(4, 6)[::2, ::-2],
        np.arange(10.0)[::3],
        np.array([np.nan, -np.inf, 5e-324], dtype=">f8"),
        np.empty((0, 3)),
    ],
)
def test_arrays_of_any_layout_come_back(array):
    np.testing.assert_array_equal(decode(encode(array)), array.astype(float), strict=True)


def test_arrays_are_written_by_column():
    expected = struct.pack("<c3q4d", b"a", 2, 2, 2, 1, 3, 2, 4)
    assert encode(np.array([[1.0, 2.0], [3.0, 4.0]])) == expected


def test_numpy_scalars_tuples_and_paths_become_plain():
    value = (np.int32(3), np.float32(0.5), np.True_, Path("a/b"))
    assert repr(decode(encode(value))) == "[3, 0.5, True, 'a/b']"


@pytest.mark.parametrize(("value", "cause"), [({1}, "type set"), (2**63, r"below 2\*\*63")])
def test_other_values_are_refused(value, cause):
    with pytest.raises(InputError, match=cause):
        encode({"option": value})


def test_a_cut_message_is_never_taken_for_a_whole_one():
    data = encode({"a": [1, 2.0, "text", np.ones(2)]})
    for length in range(len(data)):
        with pytest.raises(ValueError, match="cut short"):
            decode(data[:length])
