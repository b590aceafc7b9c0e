"""`gaugectl run`."""

import argparse
import asyncio
import sys
from contextlib import suppress

from controller.cli.audit import command_line_caller
from controller.cli.process import on_stop_signal
from controller.cli.result_text import describe_result
from controller.core.errors import DeviceError, InputError
from controller.core.text import narrow, printable
from controller.mg80.unit import Unit
from controller.recipes.doubts import doubts_about
from controller.recipes.folder import is_named, load_recipes
from controller.recipes.plan import Recipe
from controller.recipes.scope import Devices
from controller.results.json_form import result_to_line
from controller.results.model import Result, Verdict
from controller.station.lock import plant_lock
from controller.station.settings.plant import Plant, load_plant
from controller.station.station import Station, find

_EXIT_STATUS = {Verdict.NONE: 0, Verdict.PASS: 0, Verdict.FAIL: 1, Verdict.ERROR: 3, Verdict.ABORTED: 3}


def run(args: argparse.Namespace) -> int:
    plant, name = load_plant(args.plant), narrow(args.recipe)
    recipe = _load(plant, name)
    with plant_lock(plant):
        result = asyncio.run(_run_once(plant, recipe, args.part))
    print(result_to_line(result).rstrip("\n") if args.json else "\n".join(describe_result(result)))
    return _EXIT_STATUS[result.verdict]


def _load(plant: Plant, name: str) -> Recipe:
    """Another recipe's fault is no reason to stop, but a doubt about which file is meant is."""
    recipes, problems = load_recipes(plant.recipes, Devices(plant.units, plant.make_meters()))
    if problems and name not in recipes:
        raise InputError(problems)
    recipe = find(recipes, name, "recipe")
    faulty = sorted({problem.file for problem in problems if problem.file})
    if rivals := [file for file in faulty if is_named(file, name)]:
        raise InputError(problem for problem in problems if problem.file in rivals)
    for file in faulty:
        print(f"warning: {printable(file.name)} has faults. See 'gaugectl check'.", file=sys.stderr)
    for doubt in doubts_about(recipe, recipes.values()):
        print(f"warning: {printable(str(doubt))}", file=sys.stderr)
    return recipe


def time_to_connect(unit: Unit) -> float:
    """PROFINET starts a process, and looks for the station first."""
    return 20.0 if unit.settings.bus == "profinet" else 3.0 + unit.settings.stale_after


async def _run_once(plant: Plant, recipe: Recipe, part: str) -> Result:
    caller = command_line_caller()
    async with Station(plant, only=[recipe]) as station:
        await station.connect(recipe.units, recipe.meters)
        # A unit that stays away makes the run an error, which is stored like any other result.
        with suppress(DeviceError):
            for name in recipe.units:
                await station.units[name].wait_connected(time_to_connect(station.units[name]))
        with on_stop_signal(lambda: station.abort(caller, recipe.name)):
            return await station.start_run(caller, recipe.name, part).result()
