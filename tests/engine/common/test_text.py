import pytest

from engine.common.errors import InputError
from engine.common.text import decode_text, parse_number


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1,5", ".", 1.5),
        ("1.5", ",", 1.5),
        ("0,125", ".", 0.125),
        ("1.500", ".", 1.5),
        ("1,500", ",", 1.5),
        ("1.234,5", ".", 1234.5),
        ("1,234.5", ",", 1234.5),
        ("1,234,567", ".", 1234567),
        ("13 800", ".", 13800),
        ("−2e-3", ".", -0.002),
    ],
)
def test_numbers_as_people_type_them(text, mark, value):
    assert parse_number(text, mark) == value


@pytest.mark.parametrize("text", ["1,500", "1 2", "1.2.3", "nan", "inf", "1e999", "5 kN", "1_0", ""])
def test_what_is_unclear_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_a_legacy_code_page_is_recognised():
    text = "Скорость ветра на высоте восемьдесят метров, среднее значение за десять минут\n" * 3
    assert decode_text(text.encode("cp1251")) == text
