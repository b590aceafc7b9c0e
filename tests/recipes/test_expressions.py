from fractions import Fraction

import pytest

from controller.recipes.expressions import Operand, parse_expression

KNOWN = {
    "A": [Operand("A", "mm")],
    "外径": [Operand("外径", "mm")],
    "T": [Operand("T", "°C")],
    "R": [Operand("R", "kΩ·cm")],
    "Loose": [Operand("Loose", None)],
    "D": [Operand("A", "mm"), Operand("外径", "mm")],
}
VALUES = {"A": Fraction(3), "外径": Fraction(4), "T": Fraction(30), "R": Fraction(500)}


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("A - 外径", "-1", "mm"),
        ("abs(A - 外径) / 2", "0.5", "mm"),
        ("A + 10 um", "3.01", "mm"),
        ("A+10µm", "3.01", "mm"),
        ("-A * -2 + 1 mm", "7", "mm"),
        ("2 * (A + 1mm)", "8", "mm"),
        ("A - A * 11.5e-6 / °C * (T - 20 °C)", "2.999655", "mm"),
        ("A / 外径", "0.75", ""),
        ("A * A / T", "0.3", "mm^2/°C"),
        ("hypot(A, 外径)", "5", "mm"),
        ("MAX(D, 3.5 mm) - min(D)", "1", "mm"),
        ("mean(D)", "3.5", "mm"),
        ("range(D)", "1", "mm"),
        ("R + 1 MΩ·cm", "1.5", "MΩ·cm"),
    ],
)
def test_values_are_exact_and_carry_their_unit(text, value, unit):
    expression = parse_expression(text, KNOWN)
    assert (expression.evaluate(VALUES), expression.unit) == (Fraction(value), unit)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A + T", "mixes mm with °C"),
        ("T - 20", "mixes °C with a plain number"),
        ("max(A, T)", "mixes mm with °C"),
        ("B", "not an earlier measurement"),
        ("D + A", "measured several times"),
        ("Loose * 2", "can change at the meter"),
        ("A ** 2", "where a number or a name belongs"),
        ("A.real", "where an operator belongs"),
        ("__import__('os')", "no function"),
        ("(A", "its end"),
        ("", "its end"),
        ("(" * 30 + "A" + ")" * 30, "nested"),
        ("A+" * 300 + "A", "longer than 400"),
    ],
)
def test_faults_are_found_when_the_recipe_loads(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_expression(text, KNOWN)


@pytest.mark.parametrize(("text", "cause"), [("A / (T - 30 °C)", "divides by zero"), ("A * 1e99", "too large")])
def test_values_that_cannot_be_had(text, cause):
    with pytest.raises(ArithmeticError, match=cause):
        parse_expression(text, KNOWN).evaluate(VALUES)
