import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sylvian_frontend.pages.recipe_form.numbers import format_number, parse_decimal, parse_whole


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0,406", 0.406),
        (" −0.5 ", -0.5),
        (",5", 0.5),
        ("1,25", 1.25),
        ("1.000", 1),
        ("1e-3", 0.001),
    ],
)
def test_decimals(text, value):
    assert parse_decimal(text) == value


@pytest.mark.parametrize("text", ["1,000", "1,000.5", "0.2,0.4", "nan", "1_0", "٣", "200 ms", "-"])
def test_what_is_no_decimal_or_could_be_two(text):
    with pytest.raises(ValueError, match=r"Enter a number|two ways"):
        parse_decimal(text)


@pytest.mark.parametrize("text", ["1000", "1,000", "1.000", "1 000"])
def test_a_whole_number_may_have_its_thousands_marked(text):
    assert parse_whole(text) == 1000


@pytest.mark.parametrize("text", ["1,5", "0.500", "1e3", "9" * 5000])
def test_what_is_no_whole_number(text):
    with pytest.raises(ValueError, match="Enter a whole number"):
        parse_whole(text)


@settings(derandomize=True, deadline=None)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_number_reads_back_exactly(value):
    assert parse_decimal(format_number(value)) == value
