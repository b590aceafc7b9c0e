"""Which requests read a set of points. No I/O."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from controller.meters.points import Layout, Point, RequestLimits
from controller.meters.registers import Span, Table

_MOST_BLOCKS_A_GROUP = 4
"""A group holds the line, and a recipe may be waiting."""


@dataclass
class Group:
    """Requests that are made without a break: those `around`, the `blocks`, and those `around` again."""

    around: tuple[Span, ...]
    """The scales, signs and status words that the blocks' values depend on."""
    blocks: list[Span] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)

    @property
    def own_points(self) -> list[Point]:
        """Those in `blocks`; the rest come along with `around`."""
        return [point for point in self.points if any(block.covers(point.span) for block in self.blocks)]


def merge(spans: Iterable[Span], limits: RequestLimits, breaks: Collection[tuple[Table, int]] = ()) -> dict[Span, Span]:
    """The block that reads each span. A block starts and ends with a span, and never runs into a break."""
    blocks: list[tuple[Span, list[Span]]] = []
    for span in sorted(set(spans)):
        if blocks:
            block, members = blocks[-1]
            joined = Span(block.table, block.address, max(block.end, span.end) - block.address)
            if (
                span.table is block.table
                and span.address - block.end <= limits.gap
                and joined.size <= (limits.bits if span.table.holds_bits else limits.registers)
                and not any((span.table, address) in breaks for address in range(block.end, span.address + 1))
            ):
                blocks[-1] = joined, [*members, span]
                continue
        blocks.append((span, [span]))
    return {span: block for block, members in blocks for span in members}


def plan(wanted: Iterable[Point], layout: Layout, breaks: Collection[tuple[Table, int]] = ()) -> list[Group]:
    """Groups that read `wanted` and all that they need, in the order of `wanted`."""
    points = {point.name: point for point in wanted}
    points |= {name: layout.points[name] for point in points.values() for name in point.needs}
    block_of = merge((point.span for point in points.values()), layout.limits, breaks)
    members: dict[Span, list[Point]] = {}
    for point in points.values():
        members.setdefault(block_of[point.span], []).append(point)
    around = {block: _around(block, inside, points, block_of) for block, inside in members.items()}
    read_anyway = {other for others in around.values() for other in others if not around[other]}
    groups: list[Group] = []
    for block, inside in members.items():
        if block in read_anyway:
            continue
        fitting = (
            group for group in groups if group.around == around[block] and len(group.blocks) < _MOST_BLOCKS_A_GROUP
        )
        if not around[block] or (group := next(fitting, None)) is None:
            group = Group(around[block])
            group.points += [point for other in group.around for point in _standing_alone(other, members, around)]
            groups.append(group)
        group.blocks.append(block)
        group.points += inside
    return groups


def _around(
    block: Span, inside: list[Point], points: Mapping[str, Point], block_of: Mapping[Span, Span]
) -> tuple[Span, ...]:
    return tuple(sorted({block_of[points[name].span] for point in inside for name in point.needs} - {block}))


def _standing_alone(
    block: Span, members: Mapping[Span, list[Point]], around: Mapping[Span, tuple[Span, ...]]
) -> list[Point]:
    return [point for point in members[block] if not (around[block] and point.needs)]
