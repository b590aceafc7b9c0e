"""`gaugectl check`."""

import argparse
import json
import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import islice

from controller.core.errors import InputError, Problem
from controller.core.text import printable
from controller.forward.service import forwarding_problems
from controller.meters.bank import MeterBank
from controller.mg80.profinet.gsdml import read_gsdml
from controller.recipes.description import recipe_to_json
from controller.recipes.doubts import doubts_about
from controller.recipes.folder import load_recipes
from controller.recipes.plan import Recipe
from controller.recipes.scope import Devices
from controller.recipes.timetable import Timetable
from controller.station.settings.plant import Plant, examine_plant
from controller.web.tls import tls_context

_RUN_TIMES_SHOWN = 5


def check(args: argparse.Namespace) -> int:
    plant, error = examine_plant(args.plant)
    problems = list(error.problems) if error else []
    recipes, faults = load_recipes(plant.recipes, Devices(plant.written.units, _meters(plant, problems)))
    if problems or faults:
        raise InputError([*problems, *faults])
    for warning in _warnings(plant, recipes):
        print(f"warning: {printable(str(warning))}", file=sys.stderr)
    if args.json:
        understood = plant.written.model_dump(mode="json") | {"opcua": plant.opcua.model_dump(mode="json")}
        described = {name: recipe_to_json(recipe) for name, recipe in sorted(recipes.items())}
        print(json.dumps({"plant": understood, "recipes": described}, indent=2, ensure_ascii=False))
    else:
        print("\n".join(_summary(plant, recipes)))
    return 0


def _meters(plant: Plant, problems: list[Problem]) -> MeterBank | None:
    """None if a faulty entry leaves some meter's points unknown."""
    if len(plant.lines) < len(plant.written.lines):
        return None
    try:
        meters = plant.make_meters()
    except InputError as error:
        problems += error.problems
        return None
    return meters if len(meters) == len(plant.written.meters) else None


def _warnings(plant: Plant, recipes: dict[str, Recipe]) -> Iterator[Problem]:
    """What is valid, but may not be what was meant, or is still missing on this machine."""
    if not plant.recipes.is_dir():
        yield plant.source.problem(("recipes",), "the folder for recipes does not exist", "Make it when you add one.")
    yield from forwarding_problems(plant)
    yield from _profinet_warnings(plant)
    if plant.web and plant.web.tls:
        try:
            tls_context(plant.web.tls, plant.folder)
        except InputError as error:
            yield from error.problems
    for recipe in recipes.values():
        yield from doubts_about(recipe, recipes.values())


def _profinet_warnings(plant: Plant) -> Iterator[Problem]:
    for name, unit in plant.units.items():
        if unit.gsdml is None:
            continue
        if unit.axes is None:
            cause = f"{name} cannot report its number of axes over PROFINET, so a missing one could read as 0"
            yield plant.source.problem(("units", name), cause, "State 'axes'.")
        try:
            read_gsdml(plant.folder / unit.gsdml)
        except InputError as error:
            yield from error.problems


def _summary(plant: Plant, recipes: dict[str, Recipe]) -> Iterator[str]:
    counts = {"unit": len(plant.units), "meter": len(plant.meters), "recipe": len(recipes)}
    yield f"{plant.name} is valid: {', '.join(_counted(count, noun) for noun, count in counts.items())}."
    for name, recipe in sorted(recipes.items()):
        yield f"{name}: {_counted(len(recipe.steps), 'step')}, {_counted(len(recipe.checks), 'measurement')}"
        if recipe.schedules:
            for due in islice(Timetable(recipe.schedules, plant.timezone).after(datetime.now(UTC)), _RUN_TIMES_SHOWN):
                local = due.astimezone(plant.timezone)
                yield f"  runs at {local:%a} {local.isoformat(' ', 'milliseconds' if local.microsecond else 'seconds')}"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
