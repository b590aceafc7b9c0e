import math
import statistics
from datetime import UTC, datetime, timedelta

import pytest
from asyncua import ua

from controller.opcua.space.ids import type_id
from tests.opcua.serving import logged_in, node_id, served, uint32
from tests.opcua.subscribing import Subscription
from tests.rig import example

FRAMES = "frames:\n  a: {unit: G1, frame: A}\n  b: {unit: G1, frame: B}\n"
WIDTH = "  - measure: {Width: {frame: a, min: 1 mm, max: 2 mm}}\n"
HEIGHT = "  - measure: {Height: {frame: b, max: 5 mm}}\n"
GAP = f"{FRAMES}steps:\n{WIDTH}{HEIGHT}"
SLOW = f"{FRAMES}steps:\n{WIDTH}  - wait: 50 s\n{HEIGHT}"
PASS, FAIL, ERROR, ABORTED = 1, 2, 3, 4


@pytest.fixture
async def plant(tmp_path):
    async with served(tmp_path, {"gap": GAP, "slow": SLOW}, "operator") as plant:
        plant.sim.place({1: 15_000, 2: 30_000})
        await plant.client.until("Units.G1.Frames.B.Value", 3.0)
        yield plant


async def run(plant, recipe="gap", part="P1"):
    return await plant.client.call(f"Recipes.{recipe}.Run", part, uint32(0))


async def last(plant, *names, recipe="gap"):
    return [await plant.client.value(f"Recipes.{recipe}.Last.{name}") for name in names]


async def test_run_answers_good_with_any_verdict_and_last_shows_the_same(plant):
    client = plant.client
    assert await last(plant, "ResultId", "Verdict") == ["", 0]
    assert await client.status("Recipes.gap.Last.Width") == "BadNoDataAvailable"
    result_id, verdict, values = await run(plant, part="部品 1")
    assert (verdict, values) == (PASS, [1.5, 3.0])
    shown = await last(plant, "ResultId", "PartId", "Verdict", "Values", "Error", "Height", "Width.Max")
    assert shown == [result_id, "部品 1", PASS, [1.5, 3.0], "", 3.0, 2.0]
    stored = plant.station.results.get(result_id)
    assert (stored.via, stored.user) == ("opcua", "operator")
    assert (await client.read("Recipes.gap.Last.Width")).SourceTimestamp == stored.finished
    plant.sim.move(1, 20_001)
    assert (await run(plant))[1:] == [FAIL, [2.0001, 3.0]]
    plant.sim.fail_axis(2)
    _, verdict, values = await run(plant)
    assert (verdict, math.isnan(values[1])) == (ERROR, True)
    assert await client.status("Recipes.gap.Last.Height") == "BadNoDataAvailable"
    assert await client.value("Recipes.gap.ResultCount") == 3


async def test_the_arrays_have_the_recipes_fixed_length(plant):
    client = plant.client
    assert (await client.value("Recipes.gap.Run.OutputArguments"))[2].ArrayDimensions == [2]
    assert await client.value("Recipes.gap.Last.Values", ua.AttributeIds.ArrayDimensions) == [2]
    assert await client.value("Recipes.gap.MeasurementNames") == ["Width", "Height"]
    assert repr(await last(plant, "Values")) == "[[nan, nan]]"
    assert not {"Schedule", "Mastering"} & set(await client.children("Recipes.gap"))


async def test_start_answers_at_once_and_abort_ends_the_run(plant):
    client = plant.client
    (result_id,) = await client.call("Recipes.slow.Start", "P1", uint32(1), method_id=type_id("RecipeType.Start"))
    assert (await client.value("Recipes.slow.Busy"), await client.value("Recipes.gap.Ready")) == (True, False)
    assert "slow" in await client.value("Recipes.gap.NotReadyReason")
    for method, *arguments in (("Recipes.gap.Run", "P2", uint32(0)), ("Units.G1.Frames.A.Reset",)):
        assert (await client.try_call(method, *arguments)).StatusCode.name == "BadResourceUnavailable"
    await client.call("Recipes.slow.Abort")
    await client.until("Recipes.slow.ResultCount", 1)
    assert await last(plant, "ResultId", "Verdict", "Error", recipe="slow") == [
        result_id,
        ABORTED,
        "aborted by operator",
    ]


async def test_a_part_id_that_is_too_long_is_refused(plant):
    result = await plant.client.try_call("Recipes.gap.Run", "x" * 129, uint32(0))
    assert [one.name for one in (result.StatusCode, *result.InputArgumentResults)] == [
        "BadInvalidArgument",
        "BadOutOfRange",
        "Good",
    ]
    assert await plant.client.write("Recipes.gap.Handshake.PartId", "x" * 129) == "BadOutOfRange"
    assert await plant.client.value("Recipes.gap.ResultCount") == 0


@pytest.mark.parametrize("interval", [0, 10])
async def test_a_subscriber_never_sees_the_count_or_done_ahead_of_the_result(plant, interval):
    client, subscription = plant.client, await Subscription.create(plant.client, most=1)
    count, done = "Recipes.gap.ResultCount", "Recipes.gap.Handshake.Done"
    part, verdict = "Recipes.gap.Last.PartId", "Recipes.gap.Handshake.Verdict"
    await subscription.monitor_all([count, done], interval=interval)
    await subscription.monitor_all([part, verdict], interval=3_600_000)
    await subscription.drain()
    await run(plant)
    assert [(node, data.Value.Value) for node, data in await subscription.collect_until(count, 1)] == [
        (part, "P1"),
        (count, 1),
    ]
    await client.write("Recipes.gap.Handshake.Trigger", True)
    order = [node for node, _ in await subscription.collect_until(done, True)]
    assert verdict in order[:-1]


async def test_the_handshake_takes_the_part_id_first_in_whatever_order_it_is_written(plant):
    client, handshake = plant.client, "Recipes.gap.Handshake"

    async def state():
        return [
            data.Value.Value
            for data in await client.read_all(f"{handshake}.{name}" for name in ("Ready", "Done", "Verdict"))
        ]

    assert await state() == [True, False, 0]
    nodes = [client.client.get_node(node_id(f"{handshake}.{name}")) for name in ("Trigger", "PartId")]
    await client.client.write_values(await client.client.register_nodes(nodes), [True, "P7"])
    await client.until(f"{handshake}.Done", True)
    assert (await state(), await last(plant, "PartId")) == ([False, True, PASS], ["P7"])
    await client.write(f"{handshake}.Trigger", False)
    assert await state() == [True, False, 0]
    assert await client.write(f"{handshake}.PartId", 8) == "BadTypeMismatch"
    await client.write(f"{handshake}.Trigger", True)
    await client.until(f"{handshake}.Done", True)
    assert (await state(), await last(plant, "PartId")) == ([False, True, 3], [""])
    async with logged_in(plant.server, plant.station, "observer") as observer:
        assert await observer.value(f"{handshake}.Trigger", ua.AttributeIds.UserAccessLevel) == 1
        assert await client.value(f"{handshake}.Trigger", ua.AttributeIds.UserAccessLevel) == 3
        assert await observer.write(f"{handshake}.Trigger", True) == "BadUserAccessDenied"


async def test_nodes_and_monitored_items_follow_the_recipe_files(plant):
    client, subscription = plant.client, await Subscription.create(plant.client)
    announced = []
    plant.server.space.changed.connect(lambda change: announced.append((change.node_id.Identifier, change.verb)))
    height, names = "Recipes.gap.Last.Height", "Recipes.gap.MeasurementNames"
    await subscription.monitor_all([height, names])
    await run(plant)
    await subscription.collect_until(height, 3.0)

    plant.write_recipe("gap", f"{FRAMES}steps:\n{WIDTH}")
    await subscription.collect_until(height, "BadNodeIdUnknown")
    assert (await client.value("Recipes.gap.Run.OutputArguments"))[2].ArrayDimensions == [1]
    assert (await last(plant, "Values"), (await run(plant))[2]) == ([[1.5]], [1.5])

    (plant.folder / "recipes" / "gap.yaml").unlink()
    await subscription.collect_until(names, "BadNodeIdUnknown")
    assert await client.children("Recipes") == ["slow"]

    plant.write_recipe("gap", GAP)
    await subscription.collect_until(names, ["Width", "Height"])
    await run(plant)
    await subscription.collect_until(height, 3.0)
    assert announced == [("Recipes.gap", verb) for verb in ("changed", "removed", "added")]


async def test_an_operator_sees_the_next_run_and_suspends_the_schedule(tmp_path):
    async with served(tmp_path, {"gap": GAP + "schedule: {every: 24 h}\n"}, "operator", timezone="Asia/Tokyo") as plant:
        client, schedule = plant.client, "Recipes.gap.Schedule"
        next_run = await client.value(f"{schedule}.NextRun")
        assert datetime.now(UTC) < next_run == plant.station.recipes["gap"].next_run
        await client.call(f"{schedule}.Suspend")
        assert await client.value(f"{schedule}.Suspended") is True
        assert await client.status(f"{schedule}.NextRun") == "BadNoDataAvailable"
        await client.call(f"{schedule}.Resume")
        assert await client.value(f"{schedule}.Suspended") is False
        assert await client.status(f"{schedule}.NextRun") == "Good"


async def test_a_measurement_that_leaves_its_unit_to_the_meter_shows_the_meters(tmp_path):
    recipe = "steps:\n  - measure: {Rinse: {meter: Rinse.Resistivity}}\n"
    async with served(tmp_path, {"gap": recipe}, units=0, meters=True) as plant:
        assert (await run(plant))[1:] == [0, [17.25]]
        value, unit = await last(plant, "Rinse", "Rinse.EngineeringUnits")
        assert (value, unit.DisplayName.Text) == (17.25, "MΩ·cm")


async def test_mastering_shows_why_a_recipe_is_not_ready(tmp_path):
    async with served(tmp_path, {name: example(name) for name in ("thickness", "thickness-master")}) as plant:
        client, recipe = plant.client, "Recipes.thickness"
        assert (await client.value(f"{recipe}.Ready"), await client.value(f"{recipe}.Mastering.Due")) == (False, True)
        assert await client.value(f"{recipe}.NotReadyReason") == await client.value(f"{recipe}.Mastering.Reason") != ""
        plant.sim.place({4: 15_000, 5: 15_000})
        assert (await run(plant, "thickness-master"))[1] == PASS
        assert (await run(plant, "thickness"))[1] == PASS
        assert (await client.value(f"{recipe}.Ready"), await client.value(f"{recipe}.Mastering.PartsLeft")) == (
            True,
            499,
        )
        assert await client.value(f"{recipe}.Mastering.Expires") > datetime.now(UTC) + timedelta(hours=7)


async def test_statistics_follow_the_results_and_give_no_index_from_too_few(plant):
    client, subscription = plant.client, await Subscription.create(plant.client)
    figures, width = "Recipes.gap.Statistics", "Recipes.gap.Statistics.Measurements.Width"
    assert await client.status(f"{figures}.Yield") == "BadNoDataAvailable"
    await subscription.monitor(f"{figures}.Failed")
    widths = [15_000 + 100 * (n % 7) for n in range(39)] + [21_000]
    for number, counts in enumerate(widths, 1):
        plant.sim.move(1, counts)
        await run(plant)
        assert await client.value(f"{width}.Count") == number
        if number == 2:
            assert await client.status(f"{width}.Cpk") == "BadNoDataAvailable"
            assert await client.value(f"{width}.Note")
    await subscription.collect_until(f"{figures}.Failed", 1)
    sigma = statistics.stdev(widths) / 10_000
    assert await client.value(f"{figures}.Yield") == 97.5
    assert await client.value(f"{width}.Mean") == pytest.approx(statistics.mean(widths) / 10_000)
    assert await client.value(f"{width}.Pp") == pytest.approx(1 / (6 * sigma))
    variables = [f"{width}.{name}" for name in await client.children(width)]
    assert {data.StatusCode.name for data in await client.read_all(variables)} == {"Good"}


async def test_a_plc_with_8192_byte_buffers_browses_reads_and_runs(plant, monkeypatch):
    hello = ua.Hello
    monkeypatch.setattr(ua, "Hello", lambda: hello(ReceiveBufferSize=8192, SendBufferSize=8192))
    async with logged_in(plant.server, plant.station, "operator") as plc:
        assert plc.services.protocol._connection._limits.max_recv_buffer == 8192
        arguments = await plc.read_all([f"Units.G1.IO.{module}.SetFunction.InputArguments" for module in (1, 2)] * 200)
        assert {data.Value.Value[2].Name for data in arguments} == {"Function"}
        assert (await plc.call("Recipes.gap.Run", "P1", uint32(1)))[1] == PASS
