"""Tries on a real unit each point that the manuals leave open."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from pathlib import Path

from controller.core.errors import DeviceError, DeviceUnavailable
from controller.core.times import format_duration
from controller.mg80 import commands
from controller.mg80.codec import Values
from controller.mg80.commander import signature
from controller.mg80.commands import SETTERS
from controller.mg80.commissioning.carrier_checks import find_carrier
from controller.mg80.commissioning.findings import Findings
from controller.mg80.commissioning.frame_checks import FrameChecks, touched_by_checks
from controller.mg80.commissioning.parameters import Track, name_of, show
from controller.mg80.commissioning.probe import Probe
from controller.mg80.fields import MILLIMETRES
from controller.mg80.link import LinkError
from controller.mg80.memory import Key
from controller.mg80.settings import UnitSettings

_TRIES_TO_PUT_BACK = 4


async def verify(settings: UnitSettings, folder: Path, frame: str, findings: Findings, track: Track) -> None:
    """Fills in `findings` as it goes. The frame's settings are put back however it ends, also when cancelled."""
    probe = Probe(await find_carrier(settings, folder, findings), folder)
    try:
        await probe.open()
        await _check_commands(probe, findings)
        in_mm = await _check_length_unit(probe, findings)
        checks = FrameChecks(probe, frame, findings)
        steps: list[Callable[[], Awaitable[None]]] = [checks.byte_coding, checks.lag]
        if in_mm:
            steps = [checks.byte_coding, checks.byte_order, checks.lag, checks.zone_edge]
        async with _borrowed(probe, frame):
            for step in track(steps, f"Trying frame {frame}"):
                await step()
        _note_command_wait(probe, findings)
    except LinkError as error:
        raise DeviceUnavailable(str(error)) from None
    finally:
        await probe.close()


async def _check_commands(probe: Probe, findings: Findings) -> None:
    identity, stated_axes = probe.identity, probe.settings.axes
    facts = {"": identity.model, "revision ": identity.revision, "serial number ": identity.serial_number}
    findings.note("Identity", ", ".join(label + fact for label, fact in facts.items() if fact) or "not reported")
    if identity.axis_count:
        findings.note("Axes", str(identity.axis_count))
        findings.require("axes", stated_axes or identity.axis_count, identity.axis_count)
    else:
        stated = f"the plant file says {stated_axes}" if stated_axes else "state it under 'axes'"
        findings.note("Axes", f"the unit does not report how many it has; {stated}")
    ignored = await probe.ignores_a_repeated_inc()
    findings.note("Reply header", f"{probe.header_size} bytes")
    findings.note("Repeated INC", "ignored" if ignored else "answered anew")


async def _check_length_unit(probe: Probe, findings: Findings) -> bool:
    in_mm = await probe.send(commands.GET_LENGTH_UNIT) == (MILLIMETRES,)
    other = "other, so byte order and zones were not tried. Restore a file with 'length_unit: mm', and verify again"
    findings.note("Length unit", "mm" if in_mm else other, settled=in_mm)
    return in_mm


def _note_command_wait(probe: Probe, findings: Findings) -> None:
    stated, needed = format_duration(probe.settings.command_wait), format_duration(probe.command_wait)
    findings.note("Wait between messages", f"{needed} is enough")
    findings.require("command_wait", stated, needed)


@asynccontextmanager
async def _borrowed(probe: Probe, frame: str) -> AsyncIterator[None]:
    before = {(getter, address): await probe.send(getter, *address) for getter, address in touched_by_checks(frame)}
    try:
        yield
    finally:
        putting_back = asyncio.create_task(_put_back(probe, before))
        try:
            await asyncio.shield(putting_back)
        finally:
            await putting_back


async def _put_back(probe: Probe, before: dict[Key, Values]) -> None:
    for attempt in range(_TRIES_TO_PUT_BACK):
        try:
            if attempt:
                await probe.close()
                await asyncio.sleep(0.25 * attempt)
                await probe.open()
            for (getter, address), values in before.items():
                if await probe.send(getter, *address) != values:
                    await probe.send(SETTERS[getter], *address, *values)
            if all([await probe.send(getter, *address) == values for (getter, address), values in before.items()]):
                getter, address = signature()
                await probe.send(getter, *address)
                return
            reason = "the unit does not keep them"
        except (LinkError, DeviceError) as error:
            reason = str(error)
    settings = "; ".join(f"{name_of(key)}: {show(key, values)}" for key, values in before.items())
    raise DeviceError(f"the frame's settings could not be put back: {reason}. They were: {settings}")
