import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qgibbs_circuits.cells import from_cell, one_line, to_cell


@settings(max_examples=300)
@given(st.text("=+-@';\" \t\r\n,.1eaβ", max_size=8) | st.text())
def test_text_returns_unchanged_and_never_begins_a_formula(text):
    cell = to_cell(text)
    assert (from_cell(cell, str) or "") == one_line(text)
    for piece in re.split("[;\t\r\n]", cell):
        assert not piece.lstrip('" ').startswith(("=", "+", "-", "@"))


@given(st.floats(allow_nan=False) | st.integers(0, 10**30) | st.booleans())
def test_values_return_exactly(value):
    assert from_cell(to_cell(value), type(value)) == value


@pytest.mark.parametrize("name", ["007", "1e3", "1-2", "0.74", "TRUE"])
def test_a_name_that_looks_like_a_value_is_guarded(name):
    assert to_cell(name) == f"'{name}"


@pytest.mark.parametrize(
    ("cell", "comma"), [("1,000", False), ("1,000", True), ("1.000", False), ("1.359", True)]
)
def test_a_count_with_a_separator_is_refused(cell, comma):
    with pytest.raises(ValueError, match="thousands"):
        from_cell(cell, int, decimal_comma=comma)
