"""`gaugectl demo`: a whole simulated line, in a folder that is removed afterwards."""

import argparse
import asyncio
import itertools
import logging
import shutil
import tempfile
import time
from contextlib import AsyncExitStack, suppress
from dataclasses import replace
from pathlib import Path

from controller.cli.process import on_stop_signal, prepare_to_serve
from controller.cli.result_text import headline, value_text
from controller.cli.serve import Controller, running_controller
from controller.core.errors import CannotListen, DeviceError, InputError, RequestRefused
from controller.core.resources import shipped
from controller.core.roles import Caller, Role
from controller.core.text import printable
from controller.results.model import Result
from controller.sim.meters import Bus, GasDetector, Recorder, ResistivityMeter, TcpServer
from controller.sim.mg80 import EthernetIpUnit
from controller.station.settings.plant import load_plant

_CALLER = Caller("demo", Role.OPERATOR, "demo")
_TURNS = ("shaft", "thickness", "sorting", "washed-shaft", "shaft", "thickness", "sorting", "rinse-and-gas")
_BETWEEN_PARTS = 0.4
_LEFT_TO_THE_USER = 60.0
_SEED = 10
_PLANT = """\
version: 1
name: demo
opcua: {{endpoint: "opc.tcp://127.0.0.1:{port}", allow_insecure: true, anonymous: engineer}}
web: {{listen: "127.0.0.1:{web_port}"}}
lines:
  rs485: {{port: "{line}", baud: 9600, format: 7E1, protocol: shinko}}
meters:
  Rinse: {{profile: aer-102-se, line: rs485, address: 1}}
  Gas: {{profile: ps-7-m, host: 127.0.0.1, port: {gas}, address: 20}}
  Oven: {{profile: 73vr2112, host: 127.0.0.1, port: {oven}, points: {{Channel1-12: {{unit: °C}}}}}}
units:
"""
_WELCOME = """\
The demo is ready. Its devices are simulated, and it listens on this host only. Ctrl-C ends it.

  Page     {page}
  OPC UA   {opcua}   (security None, anonymous)
  Run      call Recipes.shaft.Run("P1", 0); the demo leaves shaft to you while a client is connected
  Watch    Units.G1.Frames.A.Value, in the namespace urn:gaugectl:plant
  Edit     {recipes}
"""


def demo(args: argparse.Namespace) -> int:
    prepare_to_serve()
    if not args.verbose:
        logging.getLogger("controller").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory(prefix="gaugectl-demo-", ignore_cleanup_errors=True) as folder:
        asyncio.run(_demo(args, Path(folder)))
    return 0


async def _demo(args: argparse.Namespace, folder: Path) -> None:
    stop = asyncio.Event()
    async with AsyncExitStack() as running:
        running.enter_context(on_stop_signal(stop.set))
        first_unit = await _simulate(running, args, folder / "plant.yaml")
        shutil.copytree(shipped("recipes"), folder / "recipes", copy_function=shutil.copyfile)
        try:
            controller = await running.enter_async_context(running_controller(load_plant(folder / "plant.yaml")))
        except CannotListen as error:
            remedy = "Stop the program that has the port, or choose others with --port and --web-port."
            raise InputError(replace(problem, remedy=remedy) for problem in error.problems) from None
        with suppress(DeviceError):
            await controller.station.units["G1"].wait_connected(30)
        welcome = _WELCOME.format(page=controller.page_url, opcua=controller.opcua.url, recipes=folder / "recipes")
        print(welcome, flush=True)
        feeding = asyncio.create_task(_Line(controller, first_unit).feed_parts())
        await stop.wait()
        feeding.cancel()


async def _simulate(running: AsyncExitStack, args: argparse.Namespace, plant_file: Path) -> EthernetIpUnit:
    """Starts the devices on free ports, and writes the plant file that reaches them."""
    line = await running.enter_async_context(TcpServer(Bus("shinko", {1: ResistivityMeter()})))
    gas = await running.enter_async_context(TcpServer(Bus("modbus-tcp", {20: GasDetector()})))
    oven = await running.enter_async_context(TcpServer(Bus("modbus-tcp", {1: Recorder("73vr2112")})))
    text = _PLANT.format(port=args.port, web_port=args.web_port, line=line.url, gas=gas.port, oven=oven.port)
    units = [await running.enter_async_context(EthernetIpUnit(seed=_SEED + n)) for n in range(args.units)]
    for number, unit in enumerate(units, 1):
        (unit.load_next_part if number == 1 else unit.change_parts_unattended)()
        interval = 10 if number == 1 else max(50, 4 * args.units)
        text += f"  G{number}: {{host: {unit.host}, port: {unit.port}, interval: {interval} ms, udp_port: 0}}\n"
    plant_file.write_text(text, encoding="utf-8")
    return units[0]


class _Line:
    """Stands in for the PLC and the handling: loads parts, and runs the recipes in turn."""

    def __init__(self, controller: Controller, unit: EthernetIpUnit) -> None:
        self._station = controller.station
        self._clients = controller.opcua.listener.sessions
        self._unit = unit
        self._left_until: dict[str, float] = {}
        self._station.result_stored.connect(self._show)

    async def feed_parts(self) -> None:
        for number, name in enumerate(itertools.cycle(_TURNS), 1):
            while any(recipe.busy for recipe in self._station.recipes.values()):
                await asyncio.sleep(0.05)
            with suppress(RequestRefused):
                await self._take_turn(name, f"P{number:04}")
            await asyncio.sleep(_BETWEEN_PARTS)

    async def _take_turn(self, name: str, part: str) -> None:
        live = self._station.recipes.get(name)
        if live is None or time.monotonic() < self._left_until.get(name, 0) or (name == "shaft" and len(self._clients)):
            return
        if live.mastering and live.mastering.due:
            self._unit.load_master()
            await self._station.start_run(_CALLER, f"{name}-master", "master").result()
        else:
            self._unit.load_next_part()
            await self._station.start_run(_CALLER, name, part if live.recipe.frames else "").result()

    def _show(self, result: Result) -> None:
        if result.via not in ("demo", "schedule"):
            self._left_until[result.recipe] = time.monotonic() + _LEFT_TO_THE_USER
        judged = (each for each in result.measurements if each.verdict)
        values = ", ".join(f"{each.name} {value_text(each)}" for each in judged)
        print(f"{headline(result):36} {printable(values)}", flush=True)
