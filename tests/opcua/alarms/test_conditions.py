import asyncio

import pytest
from asyncua import ua

from controller.opcua.alarms import conditions
from controller.opcua.space.ids import plant_id, type_id
from controller.station.alarms import AlarmKind
from tests.opcua.event_watching import Ids, Watch, event_filter, where
from tests.opcua.serving import logged_in, serving, uint32
from tests.opcua.subscribing import Subscription
from tests.rig import rig
from tests.waiting import until

ACKNOWLEDGE, ADD_COMMENT = 9111, 9029
START, END = ua.NodeId(Ids.RefreshStartEventType), ua.NodeId(Ids.RefreshEndEventType)
AXIS = (AlarmKind.AXIS_ERROR, "Units.G1.Axes.3")
AXIS_CONDITION = "Station.Alarms.Units/G1/Axes/3/AxisError"
UNCONFIRMED = ua.StatusCode(ua.StatusCodes.UncertainNoCommunicationLastUsableValue)


async def call(client, owner, method, *arguments):
    [result] = await client.services.call([ua.CallMethodRequest(owner, ua.NodeId(method), list(arguments))])
    return result


async def respond(client, event, comment="", method=ACKNOWLEDGE, event_id=None):
    arguments = ua.Variant(event_id or event["EventId"]), ua.Variant(ua.LocalizedText(comment))
    return (await call(client, event["ConditionId"], method, *arguments)).StatusCode.name


async def refresh(client, *numbers):
    method = Ids.ConditionType_ConditionRefresh if len(numbers) == 1 else Ids.ConditionType_ConditionRefresh2
    return (await call(client, ua.NodeId(Ids.ConditionType), method, *map(uint32, numbers))).StatusCode.name


def states(event):
    return event["ActiveState/Id"], event["AckedState/Id"], event["Retain"]


async def test_an_alarm_is_retained_until_it_has_cleared_and_is_acknowledged(plant):
    watch = await Watch.create(plant.client)
    plant.sim.fail_axis(3)
    raised = await watch.until(EventType=type_id("AxisErrorAlarmType"))
    assert states(raised) == (True, False, True)
    assert (raised["SourceNode"], raised["ConditionId"]) == (plant_id("Units.G1.Axes.3"), plant_id(AXIS_CONDITION))
    assert (raised["Severity"], raised["ConditionName"]) == (750, "AxisError")

    assert await respond(plant.client, raised, "ケーブルを確認中") == "Good"
    [acknowledged] = await watch.drain()
    assert states(acknowledged) == (True, True, True)
    assert (acknowledged["Comment"], acknowledged["ClientUserId"]) == ("ケーブルを確認中", "operator")
    assert acknowledged["EventId"] != raised["EventId"]
    assert await respond(plant.client, acknowledged) == "BadConditionBranchAlreadyAcked"

    plant.sim.repair_axis(3)
    assert states(await watch.until(ActiveState_Id=False)) == (False, True, False)
    assert await plant.client.value(f"{AXIS_CONDITION}.ActiveState") == ua.LocalizedText("Inactive", "en")


async def test_an_event_from_an_earlier_time_that_the_alarm_was_raised_acknowledges_nothing(plant):
    watch, alarms = await Watch.create(plant.client), plant.station.alarms
    alarms.set(*AXIS, "first")
    alarms.clear(*AXIS)
    alarms.set(*AXIS, "second")
    alarms.clear(*AXIS)
    alarms.set(AlarmKind.AXIS_ERROR, "Units.G1.Axes.4", "another")
    first, _, second, cleared, another = await watch.drain()
    assert states(cleared) == (False, False, True)
    for event_id in (first["EventId"], another["EventId"], second["EventId"][:10], second["EventId"][:-1] + b"\x09"):
        assert await respond(plant.client, second, event_id=event_id) == "BadEventIdUnknown"
    assert await watch.drain() == []
    assert await respond(plant.client, second) == "Good"
    assert [states(event) for event in await watch.drain()] == [(False, True, False)]


async def test_a_comment_stays_through_an_acknowledgement_without_one(plant):
    watch = await Watch.create(plant.client)
    plant.station.alarms.set(*AXIS, "axis")
    [raised] = await watch.drain()
    too_long = ua.Variant(raised["EventId"]), ua.Variant(ua.LocalizedText("x" * 1001))
    refused = await call(plant.client, raised["ConditionId"], ADD_COMMENT, *too_long)
    assert [status.name for status in refused.InputArgumentResults] == ["Good", "BadOutOfRange"]
    assert await respond(plant.client, raised, "cable ordered", ADD_COMMENT) == "Good"
    assert await respond(plant.client, raised) == "Good"
    assert [(event["Comment"], event["AckedState/Id"]) for event in await watch.drain()] == [
        ("cable ordered", False),
        ("cable ordered", True),
    ]


async def test_an_observer_sees_alarms_and_may_not_respond(plant):
    plant.station.alarms.set(*AXIS, "axis")
    async with logged_in(plant.server, plant.station, "observer") as observer:
        watch = await Watch.create(observer)
        assert await refresh(observer, watch.subscription.id) == "Good"
        _, event, _ = await watch.drain()
        for method in (ACKNOWLEDGE, ADD_COMMENT):
            assert await respond(observer, event, "mine", method) == "BadUserAccessDenied"
        assert not await observer.value(f"{AXIS_CONDITION}.Acknowledge", ua.AttributeIds.UserExecutable)
    assert await respond(plant.client, event, method=Ids.ConditionType_Disable) == "BadNotExecutable"
    assert [(alarm.acknowledged, alarm.comment) for alarm in plant.station.alarms.retained()] == [(False, "")]


async def test_every_kind_of_alarm_has_a_type_and_all_its_mandatory_variables(plant):
    assert await plant.client.children("Station.Alarms") == []
    watch = await Watch.create(plant.client, clause=where("OfType", ua.NodeId(Ids.AlarmConditionType)))
    for kind in AlarmKind:
        plant.station.alarms.set(kind, "Station", kind.value, "50%.yaml")
    events = await watch.drain()
    assert [event["Message"] for event in events] == [kind.value for kind in AlarmKind]
    assert len({event["EventType"] for event in events}) == len(AlarmKind)
    for event in events:
        nodes = [plant.server.space.find(event["ConditionId"])]
        assert nodes[0].type_id == event["EventType"]
        for node in nodes:
            nodes += node.children()
        variables = [node for node in nodes if node.traits.node_class == ua.NodeClass.Variable]
        values = await plant.client.read_all([node.node_id for node in variables])
        assert [data.Value.VariantType for data in values] == [
            plant.server.space.variant_type(node.traits.data_type) for node in variables
        ]


async def test_a_gas_alarm_is_uncertain_while_its_detector_is_lost(plant):
    watch = await Watch.create(plant.client, "Meters.Gas", clause=where("OfType", type_id("GasAlarmType")))
    plant.sims["Gas"].percent = 30
    assert (await watch.until(ConditionName="Gas Alarm1"))["Quality"].is_good()
    await plant.servers["Gas"].unplug()
    stale = await watch.until(Quality=UNCONFIRMED)
    assert states(stale) == (True, False, True)
    await plant.servers["Gas"].plug_in()
    assert states(await watch.until(Quality=ua.StatusCode())) == (True, False, True)


async def test_an_axis_alarm_is_uncertain_while_its_unit_is_lost(plant):
    watch = await Watch.create(plant.client, "Units.G1", clause=where("OfType", type_id("AxisErrorAlarmType")))
    plant.sim.fail_axis(3)
    assert (await watch.until(ActiveState_Id=True))["Quality"].is_good()
    plant.sim.unplug()
    plant.sim.drop_connections()
    assert states(await watch.until(Quality=UNCONFIRMED)) == (True, False, True)
    plant.sim.plug_in()
    assert states(await watch.until(Quality=ua.StatusCode())) == (True, False, True)


@pytest.mark.parametrize("over", [False, True])
async def test_a_gas_alarm_is_uncertain_while_a_sensor_fault_may_hide_it(plant, over):
    gas, alarms, node = plant.sims["Gas"], plant.station.alarms, "Station.Alarms.Meters/Gas/Gas/Alarm1"
    watch = await Watch.create(plant.client, "Meters.Gas", clause=where("OfType", type_id("GasAlarmType")))

    async def state():
        return [await plant.client.value(f"{node}.{field}") for field in ("ActiveState.Id", "Quality")]

    gas.percent = 30
    assert await respond(plant.client, await watch.until(ConditionName="Gas Alarm1")) == "Good"
    if over:
        gas.percent = 0
        await watch.until(Retain=False)
    gas.sensor_fault, gas.percent = True, 0
    await until(lambda: plant.active_alarms(AlarmKind.METER_FAULT))
    assert await state() == [not over, UNCONFIRMED]
    assert [alarm.confirmed for alarm in alarms.retained() if alarm.kind is AlarmKind.GAS] == ([] if over else [False])
    gas.sensor_fault = False
    await until(lambda: not plant.active_alarms())
    assert await state() == [False, ua.StatusCode()]
    events = [(event["ActiveState/Id"], event["Quality"].is_good()) for event in await watch.drain()]
    assert events == ([] if over else [(True, True), (True, False), (False, True)])


async def test_a_refresh_repeats_the_retained_alarms_that_each_item_wants(plant):
    alarms, witness = plant.station.alarms, await Watch.create(plant.client, "Units.G1")
    alarms.set(*AXIS, "axis")
    [raised] = await witness.drain()
    await plant.client.services.delete_subscriptions([witness.subscription.id])
    for name in ("settled", "cleared"):
        alarms.set(AlarmKind.FORWARDING, "Station", name, name)
        alarms.clear(AlarmKind.FORWARDING, "Station", name)
    alarms.acknowledge("Station/forwarding/settled", "operator", "")
    watch = await Watch.create(plant.client)
    await watch.add("unit", "Units.G1")
    await watch.add("gas", clause=where("OfType", type_id("GasAlarmType")))

    async def refreshed(*item):
        assert await refresh(plant.client, watch.subscription.id, *item) == "Good"
        found = {}
        for event in await watch.drain():
            assert event["Message"] != "axis" or event | {"item": "first"} == raised
            found.setdefault(event["item"], []).append(event["Message"] if event["Retain"] else event["EventType"])
        return found

    assert await refreshed() == {
        "first": [START, "axis", "cleared", END],
        "unit": [START, "axis", END],
        "gas": [START, END],
    }
    assert await refreshed(watch.items["unit"].MonitoredItemId) == {"unit": [START, "axis", END]}


async def test_a_refresh_is_only_for_ones_own_event_items(plant):
    watch = await Watch.create(plant.client)
    assert await refresh(plant.client, watch.subscription.id + 1000) == "BadSubscriptionIdInvalid"
    assert await refresh(plant.client, watch.subscription.id, 999_999) == "BadMonitoredItemIdInvalid"
    async with logged_in(plant.server, plant.station, "operator") as other:
        assert await refresh(other, watch.subscription.id) == "BadUserAccessDenied"
        assert await refresh(other, (await Subscription.create(other)).id) == "BadNothingToDo"
    assert await watch.drain() == []


async def test_refreshes_of_one_item_never_overlap(plant):
    plant.station.alarms.set(*AXIS, "axis")
    watch, [session] = await Watch.create(plant.client), plant.server.listener.sessions
    method = plant.server.space.find(ua.NodeId(Ids.ConditionType_ConditionRefresh))
    calls = (method.member.call(method.subject, session, watch.subscription.id) for _ in range(2))
    _, second = await asyncio.gather(*calls, return_exceptions=True)
    assert second.status == ua.StatusCodes.BadRefreshInProgress
    assert [event["EventType"] for event in await watch.drain()] == [START, type_id("AxisErrorAlarmType"), END]


async def test_a_refresh_of_a_full_plant_loses_nothing_and_never_goes_back_in_time(tmp_path):
    sources = [f"Units.U{unit}.Axes.{axis}" for unit in range(255) for axis in range(1, 17)]
    async with rig(tmp_path) as plant:
        alarms = plant.station.alarms
        for source in sources:
            alarms.set(AlarmKind.AXIS_ERROR, source, "raised before the server started")
        async with serving(plant.station) as server, logged_in(server, plant.station) as client:
            watch = await Watch.create(client, fields=["EventType", "SourceName", "ActiveState/Id"])
            [listener] = server.subscriptions.event_items(watch.subscription.id)[1].values()
            push, last = listener.push, alarms.retained()[-1].source

            def clear_one_once_begun(fields):
                listener.push = push
                push(fields)
                asyncio.get_running_loop().call_later(0, alarms.clear, AlarmKind.AXIS_ERROR, last)

            listener.push = clear_one_once_begun
            assert await refresh(client, watch.subscription.id) == "Good"
            start, *events, end = await watch.drain()
    assert (start["EventType"], end["EventType"]) == (START, END)
    assert {event["SourceName"] for event in events} == set(sources)
    assert [event["ActiveState/Id"] for event in events if event["SourceName"] == last] == [False, False]


async def test_a_refresh_ends_although_its_item_is_modified_meanwhile(plant):
    plant.station.alarms.set(*AXIS, "an error")
    watch = await Watch.create(plant.client)
    subscriptions = plant.server.subscriptions
    session, _ = subscriptions.event_items(watch.subscription.id)
    [item] = subscriptions.find(session, watch.subscription.id).items.values()
    method = plant.server.space.find(ua.NodeId(Ids.ConditionType_ConditionRefresh))
    # No request could be timed to arrive between two steps of the refresh.
    asyncio.get_running_loop().call_soon(item.listen, event_filter())
    await method.member.call(method.subject, session, watch.subscription.id)
    assert [event["EventType"] for event in await watch.drain()] == [START, type_id("AxisErrorAlarmType"), END]


async def test_only_so_many_settled_conditions_are_kept(plant, monkeypatch):
    monkeypatch.setattr(conditions, "MOST_SETTLED", 2)
    alarms = plant.station.alarms
    alarms.set(*AXIS, "stands")
    for name in ("a", "b", "c"):
        alarms.set(AlarmKind.RECIPE_FILE, "Station", "broken", name)
        assert f"Station/RecipeFile/{name}" in await plant.client.children("Station.Alarms")
        alarms.clear(AlarmKind.RECIPE_FILE, "Station", name)
        alarms.acknowledge(f"Station/recipe-file/{name}", "operator", "")
    kept = ["Units/G1/Axes/3/AxisError", "Station/RecipeFile/b", "Station/RecipeFile/c"]
    assert await plant.client.children("Station.Alarms") == kept
