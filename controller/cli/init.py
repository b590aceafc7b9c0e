"""`gaugectl init`."""

import argparse
import re
from pathlib import Path

from controller.core.errors import InputError, Problem
from controller.core.resources import shipped


def init(args: argparse.Namespace) -> int:
    folder: Path = args.folder
    plant = folder / "plant.yaml"
    sources = {
        plant: Path(__file__).with_name("starter_plant.yaml"),
        folder / "recipes" / "shaft.yaml": shipped("recipes") / "shaft.yaml",
    }
    if taken := [file for file in sources if file.exists()]:
        raise InputError(Problem("this file exists, and was left alone", "Choose another folder.", f) for f in taken)
    for file, source in sources.items():
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(source.read_bytes())
        except OSError as error:
            raise InputError(Problem(f"cannot be written: {error.strerror}", "Choose another folder.", file)) from None
        print(f"Wrote {file}")
    typed = f'"{plant}"' if re.search(r"[\s&()';]", str(plant)) else plant
    print(
        "\nTry them with no hardware:\n"
        f"  gaugectl sim {typed}        # in a terminal of its own\n"
        f"  gaugectl run {typed} shaft --part P1\n"
        "Then let clients in:\n"
        f"  gaugectl user add {typed} plc --role operator\n"
        f"  gaugectl serve {typed}"
    )
    return 0
