"""The eight Nelson rules. A point breaks a rule if it completes the rule's pattern, or carries it on."""

from collections.abc import Sequence

RULES = {
    1: "one point more than 3 sigma from the centre",
    2: "nine points in a row on one side of the centre",
    3: "six points in a row rising, or falling",
    4: "fourteen points in a row alternating up and down",
    5: "two of three points more than 2 sigma out on one side",
    6: "four of five points more than 1 sigma out on one side",
    7: "fifteen points in a row within 1 sigma of the centre",
    8: "eight points in a row more than 1 sigma out, on both sides",
}
_ROUNDING = 9
"""Decimals of a sigma that count, so that a point on a line is not pushed off it by floating point."""


def broken_rules(values: Sequence[float], centre: float, sigma: float) -> list[tuple[int, ...]]:
    """For each point, the numbers of the rules that it breaks."""
    scores = [round((value - centre) / sigma, _ROUNDING) for value in values]
    broken = []
    same_side = same_way = alternating = within = outside = 0
    last_side = last_way = 0
    for index, score in enumerate(scores):
        side, way = _sign(score), _sign(score - scores[index - 1]) if index else 0
        same_side = same_side + 1 if side and side == last_side else abs(side)
        same_way = same_way + 1 if way and way == last_way else abs(way)
        alternating = alternating + 1 if way and way == -last_way else abs(way)
        within, outside = (0, outside + 1) if abs(score) > 1 else (within + 1, 0)
        last_side, last_way = side, way
        checks = (
            abs(score) > 3,
            same_side >= 9,
            same_way >= 5,  # steps, which join six points
            alternating >= 13,
            abs(score) > 2 and _count_beyond(scores, index, 3, 2 * side) >= 2,
            abs(score) > 1 and _count_beyond(scores, index, 5, side) >= 4,
            within >= 15,
            outside >= 8 and same_side < 8,
        )
        broken.append(tuple(rule for rule, hit in enumerate(checks, 1) if hit) if any(checks) else ())
    return broken


def _sign(number: float) -> int:
    return (number > 0) - (number < 0)


def _count_beyond(scores: Sequence[float], last: int, points: int, line: int) -> int:
    return sum(score / line > 1 for score in scores[max(0, last + 1 - points) : last + 1])
