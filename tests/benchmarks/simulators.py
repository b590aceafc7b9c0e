"""A plant's simulated units, with every frame counting up: `simulators PLANT CHANGES_A_SECOND`."""

import asyncio
import sys
from pathlib import Path

from controller.cli.process import on_stop_signal, prepare_to_serve
from controller.cli.sim_units import simulate_units
from controller.station.settings.plant import load_plant


async def simulate(plant, changes_a_second):
    stop = asyncio.Event()
    with on_stop_signal(stop.set):
        async with simulate_units(plant.units, plant.folder, unattended=False) as units:
            for unit in units.values():
                unit.count_up(changes_a_second)
            print("ready", flush=True)
            await stop.wait()


if __name__ == "__main__":
    prepare_to_serve()
    asyncio.run(simulate(load_plant(Path(sys.argv[1])), float(sys.argv[2])))
