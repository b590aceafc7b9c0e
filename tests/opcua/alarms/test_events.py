from asyncua import ua

from controller.opcua.space.ids import plant_id, type_id
from controller.station.alarms import AlarmKind
from tests.opcua.event_watching import Ids, Watch, field, where
from tests.opcua.serving import logged_in, node_id
from tests.waiting import until


def raise_some(alarms):
    alarms.set(AlarmKind.AXIS_ERROR, "Units.G1.Axes.3", "axis")
    alarms.set(AlarmKind.GAS, "Meters.Gas", "gas", "Test")
    alarms.set(AlarmKind.PROCESS_DRIFT, "Recipes.gap", "drift")
    alarms.set(AlarmKind.FORWARDING, "Station", "forwarding", "mqtt")


def messages(events):
    found = {}
    for event in events:
        found.setdefault(event["item"], []).append(event["Message"])
    return found


async def test_an_event_reaches_its_source_and_each_notifier_above_it_once(plant):
    watch = await Watch.create(plant.client)
    for notifier in ("Station", "Units.G1", "Meters.Gas", "Meters.Oven", "Recipes.gap", "Station.ResultManagement"):
        assert (await watch.add(notifier, notifier)).StatusCode.is_good()
    raise_some(plant.station.alarms)
    await plant.run("gap")
    everything = ["axis", "gas", "drift", "forwarding", "gap P1: pass"]
    assert messages(await watch.drain()) == {
        "first": everything,
        "Station": everything,
        "Units.G1": ["axis"],
        "Meters.Gas": ["gas"],
        "Recipes.gap": ["drift"],
        "Station.ResultManagement": ["gap P1: pass"],
    }


async def test_the_references_lead_from_the_server_to_each_condition_and_back(plant):
    async def targets(node, reference, direction):
        found = await plant.client.client.get_node(node).get_references(reference, direction)
        return [one.NodeId for one in found]

    raise_some(plant.station.alarms)
    sources, conditions = [node_id(Ids.Server)], {}
    for source in sources:
        for below in await targets(source, Ids.HasEventSource, ua.BrowseDirection.Forward):
            assert await targets(below, Ids.HasEventSource, ua.BrowseDirection.Inverse) == [source]
            sources.append(below)
        for condition in await targets(source, Ids.HasCondition, ua.BrowseDirection.Forward):
            assert await targets(condition, Ids.HasCondition, ua.BrowseDirection.Inverse) == [source]
            conditions[condition.Identifier] = source.Identifier
    assert conditions == {
        "Station.Alarms.Units/G1/Axes/3/AxisError": "Units.G1.Axes.3",
        "Station.Alarms.Meters/Gas/Gas/Test": "Meters.Gas",
        "Station.Alarms.Recipes/gap/ProcessDrift": "Recipes.gap",
        "Station.Alarms.Station/Forwarding/mqtt": "Station",
    }


async def test_a_where_clause_selects_by_type_with_its_subtypes_and_by_field(plant):
    watch = await Watch.create(plant.client, clause=where("OfType", ua.NodeId(Ids.AlarmConditionType)))
    await watch.add("gas", clause=where("OfType", type_id("GasAlarmType")))
    await watch.add("limit", clause=where("OfType", ua.NodeId(Ids.LimitAlarmType)))
    await watch.add("others", clause=where("Not", ("OfType", ua.NodeId(Ids.ConditionType))))
    grave = ("GreaterThan", field("Severity"), 500)
    await watch.add("grave", clause=where("And", grave, ("Like", field("SourceName"), "Units.%")))
    await watch.add("listed", clause=where("InList", field("EventType"), type_id("ForwardingAlarmType")))
    raise_some(plant.station.alarms)
    await plant.run("gap")
    assert messages(await watch.drain()) == {
        "first": ["axis", "gas", "drift", "forwarding"],
        "gas": ["gas"],
        "others": ["gap P1: pass"],
        "grave": ["axis"],
        "listed": ["forwarding"],
    }


async def test_a_select_clause_gives_null_where_it_does_not_apply(plant):
    fields = [
        field("ActiveState/Id", of=Ids.AlarmConditionType),
        field("SourceName", IndexRange="0:4"),
        field("Severity", of=Ids.LimitAlarmType),
        field("NoSuchField"),
        field("Severity", of=Ids.FolderType),
        field("Severity", of=999_999),
        field("Severity", AttributeId=99),
        field("Severity", IndexRange="x"),
        field(""),
    ]
    watch = await Watch.create(plant.client, fields=fields)
    assert [status.name for status in watch.items["first"].FilterResult.SelectClauseResults] == [
        *["Good"] * 4,
        *("BadTypeDefinitionInvalid", "BadNodeIdUnknown", "BadAttributeIdInvalid"),
        *("BadIndexRangeInvalid", "BadBrowseNameInvalid"),
    ]
    plant.station.alarms.set(AlarmKind.AXIS_ERROR, "Units.G1.Axes.3", "axis")
    [event] = await watch.drain()
    assert [event[index] for index in range(len(fields))] == [True, "Units", *[None] * 7]


async def test_a_filter_that_cannot_work_is_refused(plant):
    watch = await Watch.create(plant.client)
    for settings in ({"fields": []}, {"fields": ["Time"] * 513}, {"fields": [field("Time", of=Ids.FolderType)]}):
        assert (await watch.add("faulty", **settings)).StatusCode.name == "BadEventFilterInvalid"
    refused = await watch.add("faulty", clause=where("OfType", type_id("GazAlarmType")))
    assert refused.StatusCode.name == "BadEventFilterInvalid"
    assert refused.FilterResult.WhereClauseResult.ElementResults[0].OperandStatusCodes[0].name == "BadNodeIdUnknown"
    assert plant.server.events.listener_count == 1


async def test_lost_events_are_reported_whatever_the_where_clause(plant):
    watch = await Watch.create(plant.client, clause=where("OfType", type_id("AxisErrorAlarmType")), queue=2)
    for axis in range(1, 6):
        plant.station.alarms.set(AlarmKind.AXIS_ERROR, f"Units.G1.Axes.{axis}", f"axis {axis}")
    overflow, *kept = await watch.drain()
    assert overflow["EventType"] == ua.NodeId(Ids.EventQueueOverflowEventType)
    assert [event["Message"] for event in kept] == ["axis 4", "axis 5"]


async def test_a_new_recipe_is_announced_as_a_change_of_the_model(plant):
    watch = await Watch.create(plant.client, fields=["EventType", "Changes"])
    plant.write_recipe("pause", "steps: [{wait: 1 ms}]\n")
    [change] = (await watch.until(EventType=ua.NodeId(Ids.GeneralModelChangeEventType)))["Changes"]
    assert (change.Affected, change.AffectedType, change.Verb) == (plant_id("Recipes.pause"), type_id("RecipeType"), 1)


async def test_the_filters_that_asyncua_builds_from_the_types_work(plant):
    class Handler(list):
        event_notification = list.append

    events = Handler()
    subscription = await plant.client.client.create_subscription(10, events)
    await subscription.subscribe_events(evtypes=Ids.BaseEventType)
    await subscription.subscribe_alarms_and_conditions(evtypes=type_id("GasAlarmType"))
    plant.station.alarms.set(AlarmKind.GAS, "Meters.Gas", "gas", "Test")
    await until(lambda: len(events) == 2)
    received = {(event.Message.Text, getattr(event, "ActiveState/Id", None)) for event in events}
    assert received == {("gas", None), ("gas", True)}


async def test_a_session_takes_its_listeners_with_it(plant):
    async with logged_in(plant.server, plant.station, "operator") as client:
        await Watch.create(client)
        assert plant.server.events.listener_count == 1
    await until(lambda: plant.server.events.listener_count == 0)
