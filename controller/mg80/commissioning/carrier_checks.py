"""Finding the settings with which a unit's images arrive at all."""

import asyncio
from pathlib import Path
from typing import Any, get_args

from controller.core.errors import DeviceUnavailable
from controller.core.times import format_duration
from controller.mg80.commissioning.findings import Findings
from controller.mg80.commissioning.probe import Probe
from controller.mg80.enip.forward_open import OWNED, WRONG_PATH, WRONG_RATE, WRONG_SIZE, OpenRefused
from controller.mg80.link import LinkError
from controller.mg80.settings import RunIdle, UnitSettings

_TRIES_WHILE_OWNED = 12


async def find_carrier(settings: UnitSettings, folder: Path, findings: Findings) -> UnitSettings:
    """Settings that work. Sends no command."""
    if settings.bus != "ethernet-ip":
        return settings
    cyclic, polled = settings.model_copy(update={"io": "cyclic"}), settings.model_copy(update={"io": "polled"})
    polling_fault = await _try(polled, folder)
    cyclic, cyclic_fault = await _search_cyclic(cyclic, folder)
    if polling_fault and cyclic_fault:
        raise DeviceUnavailable(str(polling_fault if settings.io == "polled" else cyclic_fault))
    findings.note("Image on request", f"no: {polling_fault}" if polling_fault else "yes, so 'io: polled' works")
    granted = f"configuration instance {cyclic.config_instance}, run/idle header on: {cyclic.run_idle}"
    findings.note("Cyclic connection", f"no: {cyclic_fault}" if cyclic_fault else granted)
    working = polled if cyclic_fault or (settings.io == "polled" and not polling_fault) else cyclic
    for key in ("io", "config_instance", "run_idle"):
        findings.require(key, getattr(settings, key), getattr(working, key))
    findings.require("heartbeat", format_duration(settings.heartbeat), format_duration(working.heartbeat))
    return working


async def _search_cyclic(settings: UnitSettings, folder: Path) -> tuple[UnitSettings, LinkError | None]:
    """Each refusal says which setting is wrong, and that one moves on to its next value."""
    candidates: dict[tuple[int, ...], tuple[str, list[Any]]] = {
        WRONG_SIZE: ("run_idle", list(get_args(RunIdle))),
        WRONG_PATH: ("config_instance", [1, *range(100, 256), 0, *range(2, 100)]),
        WRONG_RATE: ("heartbeat", [settings.interval]),
    }
    waits = 0
    while isinstance(fault := await _try(settings, folder), OpenRefused):
        key, untried = next((it for codes, it in candidates.items() if fault.extended in codes), ("", []))
        if untried:
            settings = settings.model_copy(update={key: untried.pop(0)})
        elif fault.extended in OWNED and (waits := waits + 1) < _TRIES_WHILE_OWNED:
            await asyncio.sleep(0.25)
        elif fault.extended in OWNED:
            raise DeviceUnavailable("another controller or PLC is using the unit. Stop it first")
        else:
            break
    return settings, fault


async def _try(settings: UnitSettings, folder: Path) -> LinkError | None:
    probe = Probe(settings, folder)
    try:
        await probe.open()
    except LinkError as error:
        return error
    await probe.close()
    return None
