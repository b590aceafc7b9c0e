"""Simulated units at a plant's addresses."""

import asyncio
import contextlib
import errno
import ipaddress
import json
import subprocess
from collections.abc import AsyncIterator, Mapping
from pathlib import Path
from typing import Any

from controller.core.errors import InputError, Problem
from controller.core.text import printable, quoted
from controller.mg80.profinet.gsdml import read_gsdml
from controller.mg80.settings import UnitSettings
from controller.sim.mg80 import EthernetIpUnit, ProfinetUnit, SimulatedUnit, Variant
from controller.sim.mg80.profinet.device import GSDML, Device, Submodule

_VETH_REMEDY = (
    "As root: ip link add pn0 type veth peer name pn0-sim; ip addr add 192.0.2.1/24 dev pn0; "
    "ip link set pn0 up; ip link set pn0-sim up. Then write 'interface: pn0'."
)


@contextlib.asynccontextmanager
async def simulate_units(
    units: Mapping[str, UnitSettings], folder: Path, *, unattended: bool = True
) -> AsyncIterator[dict[str, SimulatedUnit]]:
    """Each unit has a part under its gauges. If `unattended`, every run finds a new one."""
    async with contextlib.AsyncExitStack() as running:
        simulated: dict[str, SimulatedUnit] = {}
        problems: list[Problem] = []
        taken = {settings.address for settings in units.values() if settings.address}
        for seed, (name, settings) in enumerate(units.items()):
            model: dict[str, Any] = {"seed": seed, "axes": settings.axes or 16, "variant": _variant(settings)}
            try:
                if settings.bus == "profinet":
                    unit: SimulatedUnit = await _profinet_unit(name, settings, folder, taken, model)
                else:
                    unit = EthernetIpUnit(settings.host, settings.port, **model)
                simulated[name] = await running.enter_async_context(unit)
            except InputError as error:
                problems += error.problems
            except OSError as error:
                problems.append(_explain(name, settings, error))
        if problems:
            raise InputError(problems)
        for unit in simulated.values():
            (unit.change_parts_unattended if unattended else unit.load_next_part)()
        yield simulated


def _variant(settings: UnitSettings) -> Variant:
    """The unit that the plant file was written for."""
    return Variant(
        byte_order=settings.byte_order,
        image_byte_order=settings.image_byte_order,
        first_set=settings.first_set,
        active_bit=settings.active_bit,
        image_lag=min(settings.lag, Variant.image_lag),
        output_run_idle=settings.run_idle in ("output", "both"),
        input_run_idle=settings.run_idle in ("input", "both"),
        configuration_instance=settings.config_instance,
    )


def _explain(name: str, settings: UnitSettings, error: OSError) -> Problem:
    cause = f"the unit {quoted(name)} cannot be simulated at {printable(settings.place)}"
    if settings.bus == "profinet":
        return Problem(f"{cause}: {error.strerror or error}", "A PROFINET simulator needs root or CAP_NET_RAW.")
    if error.errno == errno.EADDRINUSE:
        return Problem(f"{cause}: the port is in use", "Stop the other simulator, or choose another host or port.")
    if error.errno == errno.EACCES:
        return Problem(f"{cause}: the port is not allowed", "Choose a port above 1023.")
    if error.errno == errno.EMFILE:
        return Problem(f"{cause}: too many files are open", "Raise the limit with 'ulimit -n'.")
    return Problem(f"{cause}: that is not an address of this host", "Use a loopback address such as 127.0.0.2.")


async def _profinet_unit(
    name: str, settings: UnitSettings, folder: Path, taken: set[str], model: dict[str, Any]
) -> ProfinetUnit:
    device = _device(folder / (settings.gsdml or ""))
    link = await asyncio.to_thread(_describe_interface, settings.interface)
    own = [f"{it['local']}/{it['prefixlen']}" for it in link.get("addr_info", ()) if it.get("family") == "inet"]
    # On a real interface the simulator would join a plant's network, under the name of a real unit.
    if link.get("linkinfo", {}).get("info_kind") != "veth" or "link" not in link or not own:
        cause = (
            f"the unit {quoted(name)} cannot be simulated: that takes Linux, and {quoted(settings.interface)} "
            "must be one end of a veth pair on this host, with an IPv4 address"
        )
        raise InputError(Problem(cause, _VETH_REMEDY))
    near_end = ipaddress.IPv4Interface(own[0])
    address = "0.0.0.0"
    if not settings.address:
        free = (str(host) for host in near_end.network.hosts() if host != near_end.ip and str(host) not in taken)
        taken.add(address := next(free, address))
    netmask = str(near_end.netmask)
    return ProfinetUnit(link["link"], settings.station, address=address, netmask=netmask, device=device, **model)


def _device(gsdml: Path) -> Device:
    """The simulator poses as whatever the plant's GSDML file describes."""
    if not gsdml.exists():
        raise InputError(Problem("there is no such GSDML file", f"Copy the simulator's own here: {GSDML}", gsdml))
    described = read_gsdml(gsdml)
    submodules = tuple(
        Submodule(it.slot, it.subslot, it.module_ident, it.submodule_ident, it.input_size, it.output_size)
        for it in described.submodules
    )
    records = frozenset(index for submodule in described.submodules for index, _ in submodule.records)
    return Device(described.vendor_id, described.device_id, submodules, records)


def _describe_interface(interface: str) -> dict[str, Any]:
    command = ["ip", "-json", "-details", "address", "show", "dev", interface]
    try:
        return dict(json.loads(subprocess.run(command, capture_output=True, check=True, timeout=10).stdout)[0])
    except (OSError, ValueError, IndexError, subprocess.SubprocessError):
        return {}
