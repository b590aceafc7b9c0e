"""The expressions of derived measurements: exact arithmetic whose units are checked when the recipe loads."""

import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from controller.core.quantities import base_of, known_base
from controller.core.text import narrow, quoted, suggest

LONGEST = 400
DEEPEST = 20
_LARGEST = 10**30
_FINEST = 10**40
_TOKEN = re.compile(r"\s*((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,2})?|(?:[°%]|[^\W0-9])[\w·]*|\S)")

Values = Mapping[str, Fraction]
Powers = frozenset[tuple[str, int]]
_PLAIN: Powers = frozenset()


@dataclass(frozen=True)
class Operand:
    """A measurement that an expression may use."""

    name: str
    unit: str | None
    """None if the meter decides it."""


@dataclass(frozen=True)
class Expression:
    powers: Powers
    compute: Callable[[Values], Fraction]

    @property
    def unit(self) -> str:
        def joined(sign: int, between: str) -> str:
            powers = [(unit, power * sign) for unit, power in sorted(self.powers) if power * sign > 0]
            return between.join(unit if power == 1 else f"{unit}^{power}" for unit, power in powers)

        above, below = joined(1, "*"), joined(-1, "/")
        return f"{above or 1}/{below}" if below else above

    def evaluate(self, values: Values) -> Fraction:
        """Raises ArithmeticError with a message for the result."""
        try:
            value = self.compute(values)
        except ZeroDivisionError:
            raise ArithmeticError("the expression divides by zero") from None
        if abs(value) > _LARGEST:
            raise ArithmeticError("the expression's value is too large")
        # Chained expressions could otherwise grow their fractions without end.
        return value.limit_denominator(_FINEST)


def _hypot(values: Sequence[Fraction]) -> Fraction:
    square = sum((value * value for value in values), Fraction(0))
    return Fraction(math.isqrt(square.numerator * square.denominator * _FINEST**2), square.denominator * _FINEST)


_FUNCTIONS: dict[str, Callable[[Sequence[Fraction]], Fraction]] = {
    "abs": lambda values: abs(values[0]),
    "min": min,
    "max": max,
    "mean": lambda values: sum(values, Fraction(0)) / len(values),
    "range": lambda values: max(values) - min(values),
    "hypot": _hypot,
}
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def parse_expression(text: str, known: Mapping[str, Sequence[Operand]]) -> Expression:
    """`known` gives each name's measurement, or several for one that was repeated. Raises ValueError."""
    if len(text) > LONGEST:
        raise ValueError(f"the expression is longer than {LONGEST} characters. Split it into several measurements")
    return _Parser(narrow(text).replace("×", "*"), known).whole()


def _scaled(unit: str, value: Callable[[Values], Fraction]) -> Expression:
    base, size = base_of(unit)
    return Expression(frozenset({(base, 1)}) if base else _PLAIN, lambda values: value(values) * size)


def _require_same_unit(first: Expression, second: Expression, operation: str) -> None:
    if first.powers != second.powers:
        one, other = (side.unit or "a plain number" for side in (first, second))
        raise ValueError(f"{operation} mixes {one} with {other}. Give each number its unit, as in 20 °C or 5 um")


def _combine(symbol: str, left: Expression, right: Expression) -> Expression:
    powers = dict(left.powers)
    if symbol in "+-":
        _require_same_unit(left, right, f"'{symbol}'")
    else:
        for unit, power in right.powers:
            powers[unit] = powers.get(unit, 0) + (power if symbol == "*" else -power)
    apply = _OPERATORS[symbol]
    return Expression(
        frozenset(item for item in powers.items() if item[1]),
        lambda values: apply(left.compute(values), right.compute(values)),
    )


class _Parser:
    def __init__(self, text: str, known: Mapping[str, Sequence[Operand]]) -> None:
        self._tokens: list[str] = _TOKEN.findall(text)[::-1]
        self._known = known
        self._units = {operand.unit for operands in known.values() for operand in operands if operand.unit}

    def whole(self) -> Expression:
        expression = self._sum(0)
        if self._tokens:
            raise self._unexpected("an operator")
        return expression

    def _peek(self, ahead: int = 0) -> str:
        return self._tokens[-1 - ahead] if ahead < len(self._tokens) else ""

    def _take(self, *symbols: str) -> str:
        return self._tokens.pop() if self._peek() in symbols else ""

    def _unexpected(self, wanted: str) -> ValueError:
        found = quoted(self._peek()) if self._tokens else "its end"
        return ValueError(f"the expression has {found} where {wanted} belongs. It knows + - * / and brackets")

    def _sum(self, depth: int) -> Expression:
        left = self._product(depth)
        while symbol := self._take("+", "-"):
            left = _combine(symbol, left, self._product(depth))
        return left

    def _product(self, depth: int) -> Expression:
        left = self._factor(depth)
        while symbol := self._take("*", "/"):
            left = _combine(symbol, left, self._factor(depth))
        return left

    def _factor(self, depth: int) -> Expression:
        if depth > DEEPEST:
            raise ValueError(f"the expression is nested more than {DEEPEST} deep. Split it into several measurements")
        if sign := self._take("+", "-"):
            inner = self._factor(depth + 1)
            return inner if sign == "+" else Expression(inner.powers, lambda values: -inner.compute(values))
        if self._take("("):
            return self._closed(self._sum(depth + 1))
        if re.match(r"\.?[0-9]", self._peek()):
            number = Fraction(self._tokens.pop())
            return _scaled(self._tokens.pop() if self._is_unit(self._peek()) else "", lambda _: number)
        if not re.match(r"[\w°%]", self._peek()):
            raise self._unexpected("a number or a name")
        name = self._tokens.pop()
        return self._call(name, depth + 1) if self._take("(") else self._name(name)

    def _closed(self, expression: Expression) -> Expression:
        if not self._take(")"):
            raise self._unexpected("')'")
        return expression

    def _is_unit(self, token: str) -> bool:
        return token in self._units or known_base(token) is not None

    def _name(self, name: str) -> Expression:
        if name not in self._known:
            if self._is_unit(name):
                return _scaled(name, lambda _: Fraction(1))
            raise ValueError(f"{quoted(name)} is not an earlier measurement. {suggest(name, self._known)}")
        if len(self._known[name]) > 1:
            raise ValueError(
                f"{quoted(name)} was measured several times. Write mean({name}), or {name}_1 for the first"
            )
        return _operand(self._known[name][0])

    def _call(self, name: str, depth: int) -> Expression:
        function = _FUNCTIONS.get(name.casefold())
        if function is None:
            raise ValueError(f"there is no function {quoted(name)}. {suggest(name, _FUNCTIONS)}")
        arguments = self._argument(depth)
        while self._take(","):
            arguments += self._argument(depth)
        if name.casefold() == "abs" and len(arguments) > 1:
            raise ValueError("abs takes one value. Leave out the others, and write decimals with a point")
        for argument in arguments:
            _require_same_unit(arguments[0], argument, name)
        return self._closed(
            Expression(arguments[0].powers, lambda values: function([each.compute(values) for each in arguments]))
        )

    def _argument(self, depth: int) -> list[Expression]:
        if self._peek() in self._known and self._peek(1) in (",", ")"):
            return [_operand(operand) for operand in self._known[self._tokens.pop()]]
        return [self._sum(depth)]


def _operand(operand: Operand) -> Expression:
    if operand.unit is None:
        raise ValueError(f"the unit of {quoted(operand.name)} can change at the meter. Give that measurement a 'unit'")
    return _scaled(operand.unit, lambda values: values[operand.name])
