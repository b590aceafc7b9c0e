"""`gaugectl nodeset`."""

import argparse
import dataclasses
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from controller.opcua.model.export import export_nodeset
from controller.opcua.model.plant import mount_plant
from controller.opcua.space.address_space import AddressSpace
from controller.station.settings.plant import load_plant
from controller.station.station import Station


def nodeset(args: argparse.Namespace) -> int:
    plant = load_plant(args.plant)
    # The station is never started and has a data folder of its own, so a running controller notices nothing.
    with TemporaryDirectory() as scratch, closing(Station(dataclasses.replace(plant, data=Path(scratch)))) as station:
        space = AddressSpace()
        mount_plant(space, station)
        sys.stdout.writelines(
            export_nodeset(space, ["Recipes"] if args.recipes_only else ["Units", "Meters", "Recipes"])
        )
    return 0
