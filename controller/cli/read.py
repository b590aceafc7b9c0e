"""`gaugectl read`."""

import argparse
import asyncio
import json
from typing import Any

from controller.cli.read_meter import print_meter
from controller.cli.results import aligned
from controller.cli.run import time_to_connect
from controller.core.lengths import to_mm
from controller.core.text import narrow
from controller.mg80.commands import FRAMES, GET_PAUSE
from controller.mg80.notation import format_formula
from controller.mg80.snapshot import Snapshot
from controller.mg80.unit import Unit
from controller.station.lock import plant_lock
from controller.station.settings.plant import Plant, load_plant
from controller.station.station import Station, find


def read(args: argparse.Namespace) -> int:
    plant, name = load_plant(args.plant), narrow(args.device)
    find({**plant.units, **plant.meters}, name, "unit or meter")
    with plant_lock(plant):
        return asyncio.run(_read(plant, name, args.json, args.raw))


async def _read(plant: Plant, name: str, as_json: bool, raw: bool) -> int:
    # Through the station, which notes what connecting shows about the unit's masterings.
    async with Station(plant, only=()) as station:
        if name not in station.units:
            await station.connect((), [name])
            return await print_meter(station.meters[name], as_json, raw)
        unit = station.units[name]
        await station.connect([name], ())
        await unit.wait_connected(time_to_connect(unit))
        paused = {letter: (await unit.held(GET_PAUSE, letter))[0] for letter in FRAMES}
        snapshot = await unit.fresh_snapshot()
    frames = {letter: _frame(unit, snapshot, letter, raw) | {"paused": paused[letter]} for letter in FRAMES}
    print(json.dumps(frames, indent=2) if as_json else _table(frames, snapshot, raw))
    return 0


def _frame(unit: Unit, snapshot: Snapshot, letter: str, raw: bool) -> dict[str, Any]:
    reading, mode = snapshot.frame(letter), snapshot.mode(letter).value
    found: dict[str, Any] = {
        "value": None if reading.value is None else to_mm(reading.value),
        "unit": "mm",
        "quality": reading.quality.value,
        "axes": format_formula(unit.formula(letter) or (0, 0)),
        "mode": None if mode is None else mode.label,
        "zone": snapshot.zone(letter).value,
    }
    if not reading.good:
        found["reason"] = reading.reason
    if raw:
        data = snapshot.image[4 * FRAMES.index(letter) :][:4]
        little, big = int.from_bytes(data, "little", signed=True), int.from_bytes(data, "big", signed=True)
        found["raw"] = {"bytes": data.hex(" ").upper(), "orders": {"little": to_mm(little), "big": to_mm(big)}}
    return found


def _table(frames: dict[str, dict[str, Any]], snapshot: Snapshot, raw: bool) -> str:
    rows = [("Frame", "Axes", "Mode", "Value", "Zone", *(("Bytes", "Little", "Big") if raw else ()), "Quality")]
    for letter, frame in frames.items():
        value = "-" if frame["value"] is None else f"{frame['value']:9.4f} mm"
        zone = "-" if frame["zone"] is None else str(frame["zone"])
        as_sent = (frame["raw"]["bytes"], *(f"{n:.4f}" for n in frame["raw"]["orders"].values())) if raw else ()
        quality = ": ".join(filter(None, (frame["quality"], frame.get("reason", "held by a pause" * frame["paused"]))))
        rows.append((letter, frame["axes"], frame["mode"] or "-", value, zone, *as_sent, quality))
    lines = list(aligned(rows))
    if raw:
        image = snapshot.image
        lines += [
            "",
            "Input image",
            *(f"{at:3}  {image[at : at + 16].hex(' ').upper()}" for at in range(0, len(image), 16)),
        ]
    return "\n".join(lines)
