import math

from asyncua import ua

from controller.mg80.commands import ERRORS
from controller.opcua.space.ids import type_id
from tests.opcua.serving import logged_in, node_id, served
from tests.opcua.subscribing import Subscription
from tests.waiting import until

A, B = "Units.G1.Frames.A", "Units.G1.Frames.B"


async def test_a_frame_shows_its_value_in_mm_with_its_unit_and_the_images_time(plant):
    client = plant.client
    plant.sim.move(1, -123_456)
    await client.until(f"{A}.Value", -12.3456)
    assert await client.value(f"{A}.Counts") == -123_456
    unit = await client.value(f"{A}.Value.EngineeringUnits")
    assert (unit.DisplayName.Text, unit.UnitId) == ("mm", 5066068)
    first = await client.read(f"{A}.Value")

    async def time_advances():
        return (await client.read(f"{A}.Value")).SourceTimestamp > first.SourceTimestamp

    await until(time_advances)
    assert (await client.value("Units.G1.Values"))[:2] == [-12.3456, 0.0]


async def test_identity_status_bits_comparator_and_terminals_are_there(plant):
    client = plant.client
    assert await client.value("Units.G1.Connected") is True
    assert await client.value("Units.G1.AxisCount") == 16
    assert "MG80-EI" in await client.value("Units.G1.Identity.Model")
    assert await client.value("Units.G1.Diagnostics.Images") > 0
    await client.call("Units.G1.Axes.2.SetReferenceUse", True)
    plant.sim.pass_reference(2)
    await client.until("Units.G1.Axes.2.ReferencePassed", True)
    assert await client.value("Units.G1.Axes.1.ReferencePassed") is False
    plant.sim.set_inputs(2, 0x5A)
    await client.until("Units.G1.IO.2.Inputs", 0x5A)
    for level, threshold in ((1, 1.0), (2, 2.0)):
        await client.call(f"{B}.Comparator.SetThreshold", 3, level, threshold)
    await client.call(f"{B}.Comparator.SetLevels", 2)
    await client.call(f"{B}.Comparator.SelectSet", 3)
    plant.sim.move(2, 15_000)
    await client.until(f"{B}.Comparator.Zone", 1)
    await client.until(f"{B}.Comparator.SelectedSet", 3)
    await client.call(f"{B}.SetOutputMode", 3)
    await client.until(f"{B}.OutputMode", 3)


async def test_a_lost_unit_and_a_failed_axis_leave_no_number(tmp_path):
    async with served(tmp_path, bus="polled", model={"axes": 4}) as plant:
        client, subscription = plant.client, await Subscription.create(plant.client)
        plant.sim.move(1, 5000)
        await subscription.monitor(f"{A}.Value")
        await subscription.collect_until(f"{A}.Value", 0.5)
        assert await client.status("Units.G1.Frames.E.Value") == "BadConfigurationError"
        assert [math.isnan(value) for value in await client.value("Units.G1.Values")] == [False] * 4 + [True] * 12

        plant.sim.fail_axis(1)
        (*_, (_, reported)) = await subscription.collect_until(f"{A}.Value", "BadSensorFailure")
        assert reported.Value.Value is None
        assert (await client.value("Units.G1.Axes.1.Error"), await client.value(f"{B}.Value")) == (True, 0.0)
        values = await client.read("Units.G1.Values")
        assert (values.StatusCode.name, math.isnan(values.Value.Value[0])) == ("UncertainSubNormal", True)

        plant.sim.drop_connections()  # Spares the driver its time-out.
        plant.sim.unplug()
        await subscription.collect_until(f"{A}.Value", "BadNoCommunication")
        nodes = [
            f"{B}.Value",
            f"{B}.Comparator.Zone",
            "Units.G1.Values",
            "Units.G1.Axes.1.Error",
            "Units.G1.IO.1.Inputs",
        ]
        found = {(data.StatusCode.name, data.Value.Value) for data in await client.read_all(nodes)}
        assert found == {("BadNoCommunication", None)}
        await client.until("Units.G1.Connected", False)
        assert await client.value("Units.G1.Problem")
        assert (await client.try_call(f"{A}.Reset")).StatusCode.name == "BadNoCommunication"

        plant.sim.repair_axis(1)
        plant.sim.plug_in()
        await subscription.collect_until(f"{A}.Value", "Good")


async def test_a_subscription_hears_of_exactly_the_frames_that_moved(plant):
    subscription = await Subscription.create(plant.client)
    frames = [f"Units.G1.Frames.{letter}.Value" for letter in "ABCDEFGHIJKLMNOP"]
    items = await subscription.monitor_all([*frames, "Units.G1.IO.1.Inputs"])
    assert {item.RevisedSamplingInterval for item in items} == {4}
    await subscription.drain()
    for axis, frame in enumerate(frames, 1):
        plant.sim.move(axis, 10_000 * axis)
        assert [node for node, _ in await subscription.collect_until(frame, axis)] == [frame]
    plant.sim.set_inputs(1, 3)
    await subscription.collect_until("Units.G1.IO.1.Inputs", 3)


async def test_faulty_arguments_get_the_standards_statuses_and_reach_no_unit(plant):
    good, out_of_range, mismatch = "Good", "BadOutOfRange", "BadTypeMismatch"
    threshold = f"{A}.Comparator.SetThreshold"
    cases = [
        (threshold, (1, 1), "BadArgumentsMissing", []),
        (f"{A}.Reset", (1,), "BadTooManyArguments", []),
        (threshold, ("1", 1, 1), "BadInvalidArgument", [mismatch, good, mismatch]),
        (
            threshold,
            (1, ua.Variant([1], ua.VariantType.Int32), ua.Variant()),
            "BadInvalidArgument",
            [good, mismatch, mismatch],
        ),
        (threshold, (9, 1, 1.0), "BadInvalidArgument", [out_of_range, good, good]),
        (threshold, (1, 5, 1.0), "BadInvalidArgument", [good, out_of_range, good]),
        (threshold, (1, 1, 10_000.0), "BadInvalidArgument", [good, good, out_of_range]),
        (f"{A}.SetPreset", (math.nan,), "BadInvalidArgument", [out_of_range]),
        (f"{A}.SetFormula", (0, 0), "BadInvalidArgument", [out_of_range, good]),
        ("Units.G1.Axes.1.SetResolution", (0.3, False), "BadInvalidArgument", [out_of_range, good]),
        ("Units.G1.IO.1.SetFunction", (True, 0, "Reset"), "BadInvalidArgument", [good, good, out_of_range]),
        (
            "Units.G1.IO.1.SetFunction",
            (True, 0, ua.Variant(None, ua.VariantType.String)),
            "BadInvalidArgument",
            [good, good, out_of_range],
        ),
        ("Units.G1.SetLengthUnit", (1,), "BadInvalidArgument", [out_of_range]),
        ("Units.G2.SaveParameters", (), "BadNodeIdUnknown", []),
        (f"{A}.Value.Reset", (), "BadNodeIdInvalid", []),
        (f"{A}.Value", (), "BadMethodInvalid", []),
    ]
    sent = len(plant.sim.log)
    for method, arguments, *expected in cases:
        result = await plant.client.try_call(method, *arguments)
        assert [result.StatusCode.name, [one.name for one in result.InputArgumentResults]] == expected, (
            method,
            arguments,
        )
    assert len(plant.sim.log) == sent


async def test_a_method_is_called_by_its_own_id_or_its_types_and_by_no_other(plant):
    client = plant.client
    await client.call(f"{B}.SetPreset", 1.5, method_id=type_id("FrameType.SetPreset"))
    assert (await client.call(f"{A}.GetPreset"), await client.call(f"{B}.GetPreset")) == ([0.0], [1.5])
    for other in (node_id(f"{B}.Start"), type_id("RecipeType.Start"), type_id("UnitType.SaveParameters")):
        assert (await client.try_call(f"{A}.Start", method_id=other)).StatusCode.name == "BadMethodInvalid"
    on_the_type = ua.CallMethodRequest(type_id("FrameType"), type_id("FrameType.Reset"))
    assert (await client.services.call([on_the_type]))[0].StatusCode.name == "BadNotExecutable"


async def test_each_err_code_has_a_status_of_its_own_and_its_reason_in_words(plant):
    statuses = {}
    for code in ERRORS:
        plant.sim.faults.refuse(code, command=0x15, times=10)
        wanted = ua.CallParameters([ua.CallMethodRequest(node_id(A), node_id(f"{A}.Reset"))])
        response = await plant.client.ask("Call", wanted, ReturnDiagnostics=0x3FF)
        plant.sim.faults.clear()
        statuses[code] = response.Results[0].StatusCode.name
        assert code in response.DiagnosticInfos[0].AdditionalInfo
    assert statuses == {
        "ERR01": "BadOutOfService",
        "ERR02": "BadSyntaxError",
        "ERR03": "BadOutOfRange",
        "ERR04": "BadRequestTimeout",
        "ERR05": "BadNoMatch",
        "ERR06": "BadCommunicationError",
        "ERR07": "BadDataLost",
        "ERR70": "BadServerTooBusy",
        "ERR80": "BadNotSupported",
        "ERR99": "BadDeviceFailure",
    }


async def test_an_operator_sees_and_may_call_only_an_operators_methods(plant):
    async with logged_in(plant.server, plant.station, "operator") as operator:
        methods = [f"{A}.GetPreset", f"{A}.Reset", f"{A}.SetPreset"]
        shown = await operator.read_all(methods, ua.AttributeIds.UserExecutable)
        assert [data.Value.Value for data in shown] == [True, True, False]
        assert (await operator.try_call(f"{A}.SetPreset", 1.0)).StatusCode.name == "BadUserAccessDenied"
        assert await operator.call(f"{A}.GetPreset") == [0.0]
