"""A long request leaves the devices their turns. Turns of the event loop are counted, not timed."""

import asyncio
import itertools

import pytest
from asyncua import ua

from controller.opcua.services import pacing, reading
from controller.opcua.space.members import Sample
from tests.opcua.probes import on_one_server
from tests.opcua.subscribing import Mode, Subscription

pytestmark = on_one_server


@pytest.fixture
def turn(probes, monkeypatch):
    """Each probe reads as the turn of the loop in which it was read, and the server gives way wherever it can."""
    turns, seen = itertools.count(), []

    def turn():
        if not seen:
            seen.append(float(next(turns)))
            asyncio.get_running_loop().call_soon(seen.clear)
        return seen[0]

    monkeypatch.setattr(pacing, "_LONGEST_TURN", -1)
    probes.read = lambda _: Sample(turn())
    return turn


async def test_a_read_is_of_one_moment_and_a_long_one_of_one_moment_for_each_object(client, turn, monkeypatch):
    nodes = ["Probes.Number", "Probes.Other", "Probes.Number", "Probes.Nothing"]
    monkeypatch.setattr(reading, "NODES_OF_ONE_MOMENT", len(nodes))
    number, other, again, _ = (data.Value.Value for data in await client.read_all(nodes))
    assert number == other == again
    number, other, again, *missing = await client.read_all([*nodes, "Probes.Nothing"])
    assert number.Value.Value == again.Value.Value != other.Value.Value
    assert [data.StatusCode.name for data in missing] == ["BadNodeIdUnknown"] * 2


async def test_items_take_their_first_samples_in_turns_and_report_together(client, turn):
    subscription = await Subscription.create(client)
    await subscription.monitor_all(["Probes.Number", "Probes.Other", "Probes.Ranged"], interval=3_600_000)
    assert len(set(await subscription.values())) == 3


async def test_items_are_enabled_and_deleted_in_turns(bench, client, turn, monkeypatch):
    subscription = await Subscription.create(client)
    items = await subscription.monitor_all(["Probes.Number"] * 3, interval=3_600_000, mode=Mode.Disabled)
    item_ids = [*(item.MonitoredItemId for item in items), 0]
    expected = ["Good"] * 3 + ["BadMonitoredItemIdInvalid"]
    enabled = await client.ask(
        "SetMonitoringMode", ua.SetMonitoringModeParameters(subscription.id, Mode.Reporting, item_ids)
    )
    assert [status.name for status in enabled.Parameters.Results] == expected
    assert len(set(await subscription.values())) == 3

    monitoring, turns = bench.subscriptions.monitoring, set()
    delete = monitoring.delete
    monkeypatch.setattr(monitoring, "delete", lambda item: (turns.add(turn()), delete(item)))
    deleted = await client.ask("DeleteMonitoredItems", ua.DeleteMonitoredItemsParameters(subscription.id, item_ids))
    assert ([status.name for status in deleted.Results], len(turns)) == (expected, 3)
