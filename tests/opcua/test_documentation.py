"""The manual's tables against the product."""

import asyncio
import re
import sys
from pathlib import Path

from asyncua import ua

from controller.mg80.commands import COMMANDS, ERRORS
from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.statuses import DEVICE_REFUSALS, READINGS
from tests.opcua.serving import serving
from tests.rig import FRAME, rig

DOCS = Path(__file__).parents[2] / "docs"
MODEL, PLC, MES = ((DOCS / name).read_text(encoding="utf-8") for name in ("opcua.md", "plc.md", "mes.md"))


def row_with(text):
    return next(line for line in MODEL.splitlines() if line.startswith("|") and text in line)


def test_every_status_number_is_that_of_its_name():
    rows = re.findall(r"\| `(\w+)` \| (?:0x|16#)(\w{8}) \|", MODEL + PLC)
    assert [name for name, number in rows if getattr(ua.StatusCodes, name) != int(number, 16)] == []
    assert {int(number, 16) for _, number in rows} > set(READINGS.values())


def test_every_refusal_of_a_device_is_listed_with_its_status():
    assert set(DEVICE_REFUSALS) > set(ERRORS)
    for code, status in DEVICE_REFUSALS.items():
        assert code == "not kept" or f"`{ua.StatusCode(status).name}`" in row_with(code)


def test_every_command_is_listed_with_its_code_and_role():
    for command in COMMANDS:
        (listed,) = re.findall(rf"`{command.name}\b[^`]*` {command.code:02X} ", MODEL)
        assert command.is_get or f"| {command.role.label} |" in row_with(listed)


def test_every_variable_of_the_types_is_listed():
    nodes = [node for node in AddressSpace().static.values() if node.traits.node_class == ua.NodeClass.Variable]
    names = {node.name for node in nodes if node.traits.browse_name.NamespaceIndex == ids.TYPES}
    assert {name for name in names if f"`{name}`" not in MODEL} == {"<Point>", "<Measurement>"}


async def run_example(page, url):
    """In a process of its own, since asyncua keeps the types that it has loaded."""
    (script,) = re.findall(r"```python\n(.*?)```", page, re.S)
    script = script.replace("opc.tcp://127.0.0.1:4840", url).replace(
        f'"{url}"', f'"{url}", timeout=60, watchdog_intervall=60'
    )
    process = await asyncio.create_subprocess_exec(sys.executable, "-c", script, stdout=asyncio.subprocess.PIPE)
    return (await process.communicate())[0].decode().splitlines()


async def test_the_python_examples_run_a_part_and_decode_its_result(tmp_path):
    shaft = f"{FRAME}steps: [{{measure: {{Diameter: {{frame: f, max: 13 mm}}}}}}]\n"
    as_the_demo = {"endpoint": "opc.tcp://127.0.0.1:0", "allow_insecure": True, "anonymous": "operator"}
    async with (
        rig(tmp_path, {"shaft": shaft}, bus="polled", opcua=as_the_demo) as plant,
        serving(plant.station) as server,
    ):
        plant.sim.place({1: 120_031})
        await plant.run("shaft", "earlier")
        assert await run_example(MODEL, server.url) == ["12.0031", "1 [12.0031]"]
        assert await run_example(MES, server.url) == ["P1 [12.0031]"]
