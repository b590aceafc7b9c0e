"""`gaugectl sim`."""

import argparse
import asyncio

from controller.cli.process import on_stop_signal, prepare_to_serve
from controller.cli.sim_meters import simulate_meters
from controller.cli.sim_units import simulate_units
from controller.station.settings.plant import Plant, load_plant


def sim(args: argparse.Namespace) -> int:
    prepare_to_serve()
    plant = load_plant(args.plant)
    # Faults in the meters' entries are found here, where their lines are known.
    plant.make_meters()
    asyncio.run(_simulate(plant))
    return 0


async def _simulate(plant: Plant) -> None:
    stop = asyncio.Event()
    with on_stop_signal(stop.set):
        async with (
            simulate_units(plant.units, plant.folder) as units,
            simulate_meters(plant.lines, plant.meters, plant.folder) as meters,
        ):
            print(f"Simulated devices are ready: {', '.join([*units, *meters]) or 'none'}", flush=True)
            await stop.wait()
