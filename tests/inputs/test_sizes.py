import pytest

from qba_ir import LimitError, QbaError
from qba_ir.cli.inputs.sizes import parse_shape, parse_size


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1009", 1009),
        ("007", 7),
        ("0x3f1", 1009),
        ("0X3F1", 1009),
        ("1_000_003", 1_000_003),
        ("2^255-19", 2**255 - 19),
        ("2**61 − 1", 2**61 - 1),
        ("3*2^60", 3 * 2**60),
        ("2^3^2", 512),
        ("10-3-2", 5),
        ("(2^5+1)*3", 99),
        ("-2^2", -4),
        ("2^16384", 2**16384),
        ("1" + "0" * 4900, 10**4900),
    ],
    ids=lambda case: case[:12] if isinstance(case, str) else "",
)
def test_a_size_has_its_arithmetic_value(text, value):
    assert parse_size(text) == value


@pytest.mark.parametrize(
    "text",
    [
        "",
        "six",
        "6.5",
        "1e3",
        "1,009",
        "1 009",
        "2^",
        "2^-1",
        "(3",
        "3)",
        "0x",
        "1__0",
        "²",
        "len(x)",
    ],
)
def test_anything_else_is_refused_with_examples(text):
    with pytest.raises(QbaError, match="must be an integer such as 1009"):
        parse_size(text)


@pytest.mark.parametrize(
    "text",
    ["9^9^9", "2^2^2^2^2^2", "2^30000*2^30000", "9" * 100_000, "(" * 5000, "-" * 5000 + "1"],
    ids=lambda text: text[:12],
)
def test_a_huge_expression_is_refused_before_it_is_computed(text):
    with pytest.raises(LimitError):
        parse_size(text)


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("6x10", (6, 10)),
        ("10x10X2", (10, 10, 2)),
        ("6 × 2^4", (6, 16)),
        ("0x3f1", 1009),
        ("2*0x10", 32),
        ("0x10x0xa0x100x3", (16, 160, 100, 3)),
    ],
)
def test_x_joins_the_lengths_of_a_shape_but_not_in_hexadecimal(text, shape):
    assert parse_shape(text) == shape
