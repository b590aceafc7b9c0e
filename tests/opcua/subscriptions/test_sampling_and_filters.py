import math

import pytest
from asyncua import ua

from controller.opcua.subscriptions import service
from tests.opcua.probes import on_one_server
from tests.opcua.serving import Codes
from tests.opcua.subscribing import Mode, Subscription, deadband
from tests.waiting import until

pytestmark = on_one_server
ABSOLUTE, PERCENT = ua.DeadbandType.Absolute, ua.DeadbandType.Percent
OVERFLOW, SEMANTICS_CHANGED = 0x480, 0x4000
CURRENT_TIME = ua.ObjectIds.Server_ServerStatus_CurrentTime


async def watching(client, node, **settings):
    """A subscription whose first value has been taken."""
    subscription = await Subscription.create(client)
    item = await subscription.monitor(node, **settings)
    assert item.StatusCode.is_good()
    assert len(await subscription.drain()) == 1
    return subscription, item


async def test_each_change_is_reported_once_and_a_repeated_value_is_not(client, probes):
    subscription, _ = await watching(client, "Probes.Number")
    probes.set("Number", 1.0, 1.0, 2.0, 1.0)
    assert await subscription.values() == [1.0, 2.0, 1.0]


@pytest.mark.parametrize(
    ("node", "requested", "revised"),
    [
        ("Probes.Number", 0, 0),
        ("Probes.Number", 7.2, 8),
        ("Probes.Number", 333, 340),
        ("Probes.Number", -1, 250),
        ("Probes.Number", math.nan, 250),
        ("Probes.Number", math.inf, 3_600_000),
        (CURRENT_TIME, 0, 50),
    ],
)
async def test_the_sampling_interval_is_revised_upwards(client, node, requested, revised):
    subscription = await Subscription.create(client, interval=250)
    assert (await subscription.monitor(node, interval=requested)).RevisedSamplingInterval == revised


async def test_each_item_is_sampled_at_its_own_interval(client, probes):
    subscription, _ = await watching(client, "Probes.Number", interval=3_600_000)
    await subscription.monitor("Probes.Other", interval=10)
    probes.set("Number", 1.0)
    probes.set("Other", 1.0, 2.0, 3.0)
    changes = await subscription.collect_until("Probes.Other", 3.0)
    assert [(node, data.Value.Value) for node, data in changes] == [("Probes.Other", 0.0), ("Probes.Other", 3.0)]


@pytest.mark.parametrize(
    ("size", "discard_oldest", "expected"),
    [
        (3, True, [(3.0, OVERFLOW), (4.0, 0), (5.0, 0)]),
        (3, False, [(1.0, 0), (2.0, 0), (5.0, OVERFLOW)]),
        (1, True, [(5.0, 0)]),
        (0, False, [(5.0, 0)]),
    ],
)
async def test_a_full_queue_marks_where_values_were_lost(client, probes, size, discard_oldest, expected):
    subscription, _ = await watching(client, "Probes.Number", queue=size, discard_oldest=discard_oldest)
    probes.set("Number", 1.0, 2.0, 3.0, 4.0, 5.0)
    assert [(data.Value.Value, data.StatusCode.value) for _, data in await subscription.drain()] == expected


async def test_a_sessions_queues_share_a_bounded_number_of_places(client, monkeypatch):
    monkeypatch.setattr(service, "QUEUE_PLACES_PER_SESSION", 1500)
    subscription = await Subscription.create(client)
    items = await subscription.monitor_all(["Probes.Number"] * 3, queue=2**32 - 1)
    assert [item.RevisedQueueSize for item in items] == [1000, 500, 1]


async def test_a_slow_drift_gets_through_an_absolute_deadband(client, probes):
    subscription, _ = await watching(client, "Probes.Number", item_filter=deadband(ABSOLUTE, 1))
    probes.set("Number", *(step / 2 for step in range(1, 11)))
    assert await subscription.values() == [1.5, 3.0, 4.5]


async def test_a_change_of_status_always_passes_a_deadband_and_a_bad_value_has_no_number(client, probes):
    subscription, _ = await watching(client, "Probes.Number", item_filter=deadband(ABSOLUTE, 100))
    probes.set("Number", 0.1, status=Codes.BadSensorFailure)
    probes.set("Number", 0.2)
    reported = [(data.Value.Value, data.StatusCode.name) for _, data in await subscription.drain()]
    assert reported == [(None, "BadSensorFailure"), (0.2, "Good")]


async def test_a_percent_deadband_follows_the_range(client, probes):
    subscription, _ = await watching(client, "Probes.Ranged", item_filter=deadband(PERCENT, 5))
    probes.set("Ranged", 6.0, 10.0, 10.5, 15.0)
    probes.range = ua.Range(0, 20)
    probes.set("Ranged", 10.6, 11.0, 11.7)
    reported = [(data.Value.Value, data.StatusCode.value) for _, data in await subscription.drain()]
    assert reported == [(10.5, 0), (10.6, SEMANTICS_CHANGED), (11.7, 0)]


async def test_an_array_passes_a_deadband_when_any_element_does(client, probes):
    subscription, _ = await watching(client, "Probes.Array", item_filter=deadband(ABSOLUTE, 1))
    probes.set(
        "Array", [0.5, 1.5, 2.5, 3.5], [0.0, 1.0, 2.0, 4.5], [math.nan, 1.0, 2.0, 4.5], [math.nan, 1.1, 2.0, 4.5]
    )
    assert repr(await subscription.values()) == "[[0.0, 1.0, 2.0, 4.5], [nan, 1.0, 2.0, 4.5]]"


@pytest.mark.parametrize(("trigger", "expected"), [("Status", [None]), ("StatusValueTimestamp", [1.0, 1.0, None])])
async def test_the_trigger_chooses_what_counts_as_a_change(client, probes, trigger, expected):
    subscription, _ = await watching(client, "Probes.Number", item_filter=deadband(0, 0, ua.DataChangeTrigger[trigger]))
    for time, status in ((1.0, 0), (2.0, 0), (2.0, 0), (2.0, Codes.BadNoCommunication)):
        probes.samples["Number"] = probes.samples["Number"]._replace(value=1.0, status=status, time=time)
        probes.changed.emit(None)
    assert await subscription.values() == expected


async def test_an_index_range_hears_only_of_its_elements(client, probes):
    subscription, _ = await watching(client, "Probes.Array", index_range="1:2")
    probes.set("Array", [9.0, 1.0, 2.0, 9.0], [9.0, 1.0, 7.0, 9.0])
    assert await subscription.values() == [[1.0, 7.0]]


@pytest.mark.parametrize(
    ("node", "settings", "status"),
    [
        ("Probes.Missing", {}, "BadNodeIdUnknown"),
        ("Probes", {}, "BadAttributeIdInvalid"),
        ("Probes.Array", {"index_range": "2:1"}, "BadIndexRangeInvalid"),
        ("Probes.Text", {"item_filter": deadband(ABSOLUTE, 1)}, "BadFilterNotAllowed"),
        ("Probes.Number", {"item_filter": deadband(ABSOLUTE, 1), "attribute": 4}, "BadFilterNotAllowed"),
        ("Probes.Number", {"item_filter": ua.EventFilter()}, "BadFilterNotAllowed"),
        ("Probes.Number", {"item_filter": ua.AggregateFilter()}, "BadMonitoredItemFilterUnsupported"),
        ("Probes.Number", {"item_filter": deadband(PERCENT, 1)}, "BadDeadbandFilterInvalid"),
        ("Probes.Number", {"item_filter": deadband(ABSOLUTE, -1)}, "BadDeadbandFilterInvalid"),
        ("Probes.Number", {"item_filter": deadband(ABSOLUTE, math.nan)}, "BadDeadbandFilterInvalid"),
        ("Probes.Number", {"item_filter": deadband(3, 1)}, "BadDeadbandFilterInvalid"),
        ("Probes.Ranged", {"item_filter": deadband(PERCENT, 101)}, "BadDeadbandFilterInvalid"),
    ],
)
async def test_an_item_that_cannot_work_is_refused(bench, client, node, settings, status):
    subscription = await Subscription.create(client)
    assert (await subscription.monitor(node, **settings)).StatusCode.name == status
    assert bench.subscriptions.monitoring.count == 0


async def test_modes_hold_values_back_or_drop_them(client, probes):
    subscription, item = await watching(client, "Probes.Number")
    await subscription.set_mode(item, Mode.Sampling)
    probes.set("Number", 1.0, 2.0)
    assert await subscription.values() == []
    await subscription.set_mode(item, Mode.Reporting)
    assert await subscription.values() == [1.0, 2.0]
    await subscription.set_mode(item, Mode.Disabled)
    probes.set("Number", 3.0, 2.0)
    await subscription.set_mode(item, Mode.Reporting)
    assert await subscription.values() == [2.0]


async def test_a_triggering_item_releases_the_items_linked_to_it(client, probes):
    subscription, trigger = await watching(client, "Probes.Number")
    linked = (await subscription.monitor("Probes.Other", mode=Mode.Sampling, queue=1)).MonitoredItemId

    async def link(add, remove):
        wanted = ua.SetTriggeringParameters(subscription.id, trigger.MonitoredItemId, add, remove)
        result = (await client.ask("SetTriggering", wanted)).Parameters
        return [status.name for status in result.AddResults + result.RemoveResults]

    assert await link([linked, 0], []) == ["Good", "BadMonitoredItemIdInvalid"]
    probes.set("Other", 7.0)
    assert await subscription.values() == []
    probes.set("Number", 1.0)
    assert await subscription.values() == [1.0, 7.0]
    assert await link([], [linked]) == ["Good"]
    probes.set("Other", 8.0)
    probes.set("Number", 2.0)
    assert await subscription.values() == [2.0]
    assert await link([linked], []) == ["Good"]
    await client.ask("DeleteMonitoredItems", ua.DeleteMonitoredItemsParameters(subscription.id, [linked]))
    assert await link([], [linked]) == ["BadMonitoredItemIdInvalid"]


async def test_modifying_an_item_changes_its_handle_queue_and_filter(client, probes):
    subscription, item = await watching(client, "Probes.Number")
    probes.set("Number", 1.0, 2.0, 3.0)
    subscription.nodes[77] = "renamed"

    async def modify(item_filter):
        change = ua.MonitoredItemModifyRequest(
            item.MonitoredItemId, ua.MonitoringParameters(77, 0, item_filter, 2, True)
        )
        wanted = ua.ModifyMonitoredItemsParameters(subscription.id, ua.TimestampsToReturn.Both, [change])
        return (await client.ask("ModifyMonitoredItems", wanted)).Results[0].StatusCode.name

    assert await modify(deadband(ABSOLUTE, 5)) == "Good"
    assert [(node, data.Value.Value) for node, data in await subscription.drain()] == [("renamed", 2), ("renamed", 3)]
    assert await modify(deadband(PERCENT, 5)) == "BadDeadbandFilterInvalid"
    probes.set("Number", 4.0, 9.0)
    assert await subscription.values() == [9.0]


async def test_nothing_is_sampled_once_its_item_is_deleted(client, probes):
    subscription, item = await watching(client, "Probes.Number")
    wanted = ua.DeleteMonitoredItemsParameters(subscription.id, [item.MonitoredItemId] * 2)
    results = (await client.ask("DeleteMonitoredItems", wanted)).Results
    assert [status.name for status in results] == ["Good", "BadMonitoredItemIdInvalid"]
    reads = probes.reads
    probes.set("Number", 1.0)
    assert (await subscription.values(), probes.reads) == ([], reads)


async def test_an_item_follows_its_node_away_and_back(bench, client, probes):
    subscription, _ = await watching(client, "Probes.Number")
    kept = probes.samples.pop("Number")
    bench.announce()
    probes.samples["Number"] = kept
    bench.announce()
    probes.set("Number", 4.0)
    reported = [(data.Value.Value, data.StatusCode.name) for _, data in await subscription.drain()]
    assert reported == [(None, "BadNodeIdUnknown"), (0.0, "Good"), (4.0, "Good")]


async def test_a_value_that_cannot_be_read_turns_bad_and_is_logged_once(client, probes, caplog):
    subscription, _ = await watching(client, "Probes.Number", interval=10)
    del probes.samples["Number"]
    reads = probes.reads
    await subscription.collect_until("Probes.Number", "BadInternalError")
    await until(lambda: probes.reads > reads + 3)
    assert caplog.text.count("an OPC UA operation failed") == 1


@pytest.mark.parametrize("queue", [1, 10])
async def test_an_announcing_variable_comes_after_slower_ones_even_one_to_a_message(client, probes, queue):
    subscription = await Subscription.create(client, most=1)
    await subscription.monitor("Probes.Count", queue=queue)
    await subscription.monitor_all(["Probes.Number", "Probes.Other"], interval=3_600_000, queue=1)
    await subscription.drain()
    probes.set("Number", 1.0)
    probes.set("Count", 1.0)
    probes.set("Other", 2.0)
    probes.set("Count", 2.0)
    order = [node for node, _ in await subscription.drain()]
    assert order[:3] == ["Probes.Number", "Probes.Other", "Probes.Count"]
