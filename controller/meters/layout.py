"""Working out a meter's layout from its profile and its entry in the plant file."""

import re
from collections.abc import Mapping
from dataclasses import replace

from controller.core.errors import InputError, Problem
from controller.core.files import Source
from controller.core.text import fold, quoted, suggest
from controller.meters.catalog import LoadedProfile, Written, cause_and_remedy
from controller.meters.codings import CODINGS, NO_UNIT
from controller.meters.point_building import build_point
from controller.meters.points import Action, Argument, Condition, Identity, Kind, Layout, Point, RequestLimits
from controller.meters.profile import ActionEntry, PointEntry
from controller.meters.registers import Span, Table
from controller.meters.settings import MeterSettings, PointSettings

MOST_POINTS = 2048
UNREADABLE = "Unreadable"
"""The condition that every meter has: it answers, but refuses a main point."""
_RESERVED = ("Connected", "Problem", "Identification", "Alarms", UNREADABLE)
_AS_PROFILED = PointSettings()


def build_layout(name: str, settings: MeterSettings, profile: LoadedProfile, plant: Source) -> Layout:
    """Raises InputError with every fault, each at its line in the profile or in the plant file."""
    return _Builder(name, settings, profile, plant).build()


class _Builder:
    def __init__(self, name: str, settings: MeterSettings, profile: LoadedProfile, plant: Source) -> None:
        self._name = name
        self._settings = settings
        self._profile = profile
        self._plant = plant
        self._limits = RequestLimits(**dict(profile.head.requests))
        self._problems: list[Problem] = []
        self._points: dict[str, Point] = {}
        self._origins: dict[str, tuple[str, Written[PointEntry], int]] = {}
        self._taken = set(map(fold, _RESERVED))

    def build(self) -> Layout:
        for name, written in {**self._profile.points, **self._variant()}.items():
            self._add_points(name, written)
        actions = {name: self._action(name, written) for name, written in self._profile.actions.items()}
        self._raise_problems()
        for key, own in self._merged_point_settings().items():
            self._adjust(key, *own)
        points = {name: self._link(point) for name, point in self._points.items()}
        if not points:
            self._blame_plant(("profile",), "the profile has no points", "Add some under 'points'.")
        self._raise_problems()
        conditions = {
            name: Condition(kind, None, points[name].description or name)
            for name, (_, written, _) in self._origins.items()
            if (kind := written.entry.condition)
        }
        head = self._profile.head
        identity = Identity(head.manufacturer, head.model or self._settings.profile)
        usable = {name: action for name, action in actions.items() if action}
        return Layout(identity, points, usable, conditions, self._limits, head.exceptions)

    def _raise_problems(self) -> None:
        if self._problems:
            raise InputError(self._problems)

    def _blame_plant(self, place: tuple[str, ...], cause: str, remedy: str) -> None:
        self._problems.append(self._plant.problem(("meters", self._name, *place), f"{self._name}: {cause}", remedy))

    def _variant(self) -> Mapping[str, Written[PointEntry]]:
        variants = self._profile.variants
        chosen = self._settings.variant or self._profile.head.default_variant
        if chosen is None and variants:
            self._blame_plant((), "this model has several layouts", f"Add 'variant', one of: {', '.join(variants)}.")
        elif chosen is not None:
            if (found := next((name for name in variants if fold(name) == fold(chosen)), None)) is not None:
                return variants[found]
            self._blame_plant(("variant",), f"the profile has no variant {quoted(chosen)}", suggest(chosen, variants))
        return {}

    def _claim(self, name: str) -> None:
        if fold(name) in self._taken:
            raise ValueError(f"the name {quoted(name)} is taken. Choose another")
        self._taken.add(fold(name))

    def _add_points(self, name: str, written: Written[PointEntry]) -> None:
        try:
            if ("#" in name) != (written.entry.count is not None):
                raise ValueError("'count' and a # in the name go together. Write them as in 'Channel#: {count: 8}'")
            if len(self._points) + (written.entry.count or 1) > MOST_POINTS:
                raise ValueError(f"a meter has at most {MOST_POINTS} points. Leave out those that you do not need")
            for index in range(written.entry.count or 1):
                point = build_point(name, written, index, self._settings, _AS_PROFILED)
                self._claim(point.name)
                self._points[point.name] = point
                self._origins[point.name] = (name, written, index)
        except ValueError as error:
            self._problems.append(written.problem(*cause_and_remedy(error)))

    def _action(self, name: str, written: Written[ActionEntry]) -> Action | None:
        entry = written.entry
        table = Table.HOLDING if entry.coil is None else Table.COIL
        try:
            self._claim(name)
            span = Span(table, written.wire_address(table, entry.holding or entry.coil or 0), len(entry.write))
            if "#" in name or span.address < 0 or span.end > 0x10000:
                raise ValueError(
                    "its name or address is not usable. Leave out #, and keep within the meter's addresses"
                )
            self._check_size(span)
        except ValueError as error:
            self._problems.append(written.problem(*cause_and_remedy(error)))
            return None
        arguments = tuple(Argument(key, one.description, one.min, one.max) for key, one in entry.arguments.items())
        allowed = not entry.protected or self._settings.allow_protected_writes
        return Action(name, entry.description, arguments, allowed, span, entry.write)

    def _check_size(self, span: Span) -> None:
        if span.size > (self._limits.bits if span.table.holds_bits else self._limits.registers):
            raise ValueError(f"its {span.size} addresses do not fit in one request. Raise the limit under 'requests'")

    def _merged_point_settings(self) -> dict[str, tuple[str, PointSettings]]:
        """For each point, the last key that names it, and all that the keys say. A single name outranks a run."""
        merged: dict[str, tuple[str, PointSettings]] = {}
        by_fold = {fold(name): name for name in self._points}
        for key, own in sorted(self._settings.points.items(), key=lambda pair: "-" not in pair[0]):
            run = re.fullmatch(r"(.*?)([0-9]{1,4})-(?:\1)?([0-9]{1,4})", key)
            names = [f"{run[1]}{n}" for n in range(int(run[2]), int(run[3]) + 1)] if run else []
            for name in names or [key]:
                if (found := by_fold.get(fold(name))) is None:
                    self._blame_plant(("points", key), f"it has no point {quoted(name)}", suggest(name, self._points))
                    break
                stated = {field: getattr(own, field) for field in own.model_fields_set}
                merged[found] = key, merged.get(found, (key, own))[1].model_copy(update=stated)
        return merged

    def _adjust(self, point: str, key: str, own: PointSettings) -> None:
        name, written, index = self._origins[point]
        try:
            self._points[point] = build_point(name, written, index, self._settings, own)
        except ValueError as error:
            cause, remedy = cause_and_remedy(error)
            self._blame_plant(("points", key), f"{key}: {cause}", remedy)

    def _link(self, point: Point) -> Point:
        """Checks the points that this one needs, and takes its possible units from them."""
        written = self._origins[point.name][1]
        try:
            self._check_size(point.span)
            for name in point.needs:
                self._check_needed(name, (Kind.INTEGER, Kind.CHOICE) if name in point.uses else (Kind.BOOLEAN,))
        except ValueError as error:
            self._problems.append(written.problem(*cause_and_remedy(error)))
            return point
        if written.entry.coding and "unit" in (takes := CODINGS[written.entry.coding].takes):
            labels = self._points[point.uses[takes.index("unit")]].choices.values()
            return replace(point, units=tuple(label for label in labels if label != NO_UNIT))
        return point

    def _check_needed(self, name: str, kinds: tuple[Kind, ...]) -> None:
        if name not in self._points:
            raise ValueError(f"there is no point {quoted(name)}. {suggest(name, self._points)}")
        if self._points[name].needs:
            raise ValueError(f"{quoted(name)} itself depends on other points. Name one that stands alone")
        if self._points[name].kind not in kinds:
            raise ValueError(f"{quoted(name)} is of the wrong kind for this. Name a point that is {' or '.join(kinds)}")
