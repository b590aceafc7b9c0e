import asyncio

import pytest
from asyncua import ua

from controller.opcua.security import limits
from controller.opcua.subscriptions.subscription import KEPT_BYTES, KEPT_MESSAGES
from tests.opcua.probes import on_one_server
from tests.opcua.security.front import activate, borrow_session, channel, drop, log_in
from tests.opcua.serving import PlantClient, uint32
from tests.opcua.subscribing import Subscription, changes_in
from tests.waiting import until

pytestmark = on_one_server
errors = ua.uaerrors
AN_HOUR = 3_600_000


def on_server(bench, subscription):
    (session,) = bench.listener.sessions
    return bench.subscriptions.find(session, subscription.id)


async def test_intervals_and_counts_are_revised_as_the_standard_requires(client):
    revised = (await Subscription.create(client, interval=0, lifetime=1, keep_alive=0)).created
    assert (revised.RevisedPublishingInterval, revised.RevisedMaxKeepAliveCount) == (10, 10)
    assert revised.RevisedLifetimeCount == 30
    wanted = ua.ModifySubscriptionParameters(revised.SubscriptionId, 1e12, 2**32 - 1, 2**32 - 1)
    assert (await client.ask("ModifySubscription", wanted)).Parameters == ua.ModifySubscriptionResult(AN_HOUR, 3, 1)


async def test_keep_alives_show_the_next_sequence_number_without_using_it(client):
    subscription = await Subscription.create(client)
    messages = [(await subscription.publish()).NotificationMessage for _ in range(2)]
    await subscription.monitor("Probes.Number")
    messages += [(await subscription.publish()).NotificationMessage for _ in range(2)]
    assert [(one.SequenceNumber, len(one.NotificationData)) for one in messages] == [(1, 0), (1, 0), (1, 1), (2, 0)]


async def test_the_first_keep_alive_comes_after_one_interval(client):
    subscription = await Subscription.create(client, keep_alive=100_000)
    assert (await subscription.publish()).SubscriptionId == subscription.id


async def test_a_message_can_be_had_again_until_it_is_acknowledged(client):
    subscription = await Subscription.create(client)
    await subscription.monitor("Probes.Number")
    first = await subscription.publish()
    assert first.AvailableSequenceNumbers == [1]
    again = await client.ask("Republish", ua.RepublishParameters(subscription.id, 1))
    assert again.NotificationMessage == first.NotificationMessage
    second = await subscription.publish(1, 9)
    assert [status.name for status in second.Results] == ["Good", "BadSequenceNumberUnknown"]
    assert second.AvailableSequenceNumbers == []
    with pytest.raises(errors.BadMessageNotAvailable):
        await client.ask("Republish", ua.RepublishParameters(subscription.id, 1))


async def test_a_client_that_never_acknowledges_costs_bounded_memory(bench, client, probes):
    subscription = await Subscription.create(client, most=1)
    await subscription.monitor("Probes.Text", queue=200)
    probes.set("Text", *map(str, range(KEPT_MESSAGES + 10)))
    await subscription.drain()
    assert len(on_server(bench, subscription).unacknowledged) == KEPT_MESSAGES
    probes.set("Text", *(f"{n:60000}" for n in range(30)))
    await subscription.drain()
    assert sum(map(len, on_server(bench, subscription).unacknowledged.values())) <= KEPT_BYTES


async def test_a_client_that_stops_reading_costs_bounded_memory_and_delays_nobody(bench, client, probes):
    subscription = await Subscription.create(client, keep_alive=100_000)
    await subscription.monitor("Probes.Text", queue=4)
    (connection,) = bench.listener.connections
    kept = on_server(bench, subscription)
    transport = client.services.protocol.transport
    transport.pause_reading()
    waiting = [asyncio.ensure_future(subscription.publish()) for _ in range(90)]
    numbers = iter(range(10**9))

    def congested():
        probes.set("Text", *(f"{next(numbers):60000}" for _ in range(4)))
        return connection.congested_since

    await until(congested, seconds=60)
    sent = max(kept.unacknowledged)
    probes.set("Text", *map(str, range(5000)))
    async with await bench.client() as other:
        assert await PlantClient(other).value("Probes.Text") == "4999"
    (item,) = kept.items.values()
    assert len(item.queue) <= 4
    assert sent < len(waiting)
    transport.resume_reading()

    def latest_arrived():
        messages = [task.result().NotificationMessage for task in waiting if task.done()]
        return "4999" in [data.Value.Value for message in messages for _, data in changes_in(message)]

    await until(latest_arrived)
    await client.ask("DeleteSubscriptions", ua.DeleteSubscriptionsParameters([subscription.id]))
    await asyncio.gather(*waiting, return_exceptions=True)


async def test_notifications_beyond_the_clients_limit_follow_at_once(client, probes):
    subscription = await Subscription.create(client, most=2)
    await subscription.monitor("Probes.Number")
    probes.set("Number", 1.0, 2.0, 3.0, 4.0)
    answers = [await subscription.publish() for _ in range(3)]
    shapes = [(len(changes_in(one.NotificationMessage)), one.MoreNotifications) for one in answers]
    assert shapes == [(2, True), (2, True), (1, False)]


async def test_messages_are_split_to_fit_the_clients_message_size(bench, client, probes):
    (session,) = bench.listener.sessions
    session.most_response_bytes = 8192
    subscription = await Subscription.create(client)
    await subscription.monitor("Probes.Number", queue=1000)
    probes.set("Number", *map(float, range(1000)))
    assert await subscription.values() == list(range(1000))


async def test_disabled_publishing_keeps_sampling(client, probes):
    subscription = await Subscription.create(client, enabled=False)
    await subscription.monitor("Probes.Number")
    probes.set("Number", 1.0)
    assert await subscription.values() == []
    await client.ask("SetPublishingMode", ua.SetPublishingModeParameters(True, [subscription.id]))
    assert await subscription.values() == [0.0, 1.0]


async def test_the_higher_priority_is_served_first(bench, client):
    low, high = [await Subscription.create(client, priority=priority) for priority in (1, 200)]
    await until(lambda: on_server(bench, low).due_since and on_server(bench, high).due_since)
    assert (await low.publish()).SubscriptionId == high.id


async def test_an_unattended_subscription_ends_and_says_so(bench, client):
    subscription = await Subscription.create(client, lifetime=3, keep_alive=1)
    await until(lambda: len(bench.subscriptions) == 0)
    (notice,) = (await subscription.publish()).NotificationMessage.NotificationData
    assert notice.Status.name == "BadTimeout"
    with pytest.raises(errors.BadNoSubscription):
        await subscription.publish()


async def test_waiting_requests_are_bounded_and_end_with_the_last_subscription(client, monkeypatch):
    monkeypatch.setattr(limits, "PUBLISH_REQUESTS", 2)
    subscription = await Subscription.create(client, interval=AN_HOUR)
    oldest, *others = [asyncio.ensure_future(subscription.publish()) for _ in range(3)]
    with pytest.raises(errors.BadTooManyPublishRequests):
        await oldest
    await client.ask("DeleteSubscriptions", ua.DeleteSubscriptionsParameters([subscription.id]))
    assert [type(one) for one in await asyncio.gather(*others, return_exceptions=True)] == [
        errors.BadNoSubscription
    ] * 2


async def test_subscriptions_and_items_are_limited(client, monkeypatch):
    monkeypatch.setattr(limits, "SUBSCRIPTIONS_PER_SESSION", 1)
    monkeypatch.setattr(limits, "MONITORED_ITEMS_PER_SUBSCRIPTION", 1)
    subscription = await Subscription.create(client)
    items = await subscription.monitor_all(["Probes.Number"] * 2)
    assert [item.StatusCode.name for item in items] == ["Good", "BadTooManyMonitoredItems"]
    with pytest.raises(errors.BadTooManySubscriptions):
        await Subscription.create(client)


async def test_a_subscription_is_its_sessions_alone_and_a_transfer_is_refused(bench, client):
    mine = await Subscription.create(client)
    async with await bench.client() as connected:
        other = PlantClient(connected)
        with pytest.raises(errors.BadSubscriptionIdInvalid):
            await Subscription(other, mine.created).monitor("Probes.Number")
        deleted = await other.ask("DeleteSubscriptions", ua.DeleteSubscriptionsParameters([mine.id]))
        assert deleted.Results[0].name == "BadSubscriptionIdInvalid"
        with pytest.raises(errors.BadServiceUnsupported):
            await other.ask("TransferSubscriptions", ua.TransferSubscriptionsParameters([mine.id], True))
    assert (await mine.monitor("Probes.Number")).StatusCode.is_good()


async def test_a_subscription_goes_on_without_a_gap_when_its_session_comes_back(bench, probes):
    async with channel(await bench.client()) as old, channel(await bench.client()) as new:
        await log_in(old)
        subscription = await Subscription.create(PlantClient(old))
        await subscription.monitor("Probes.Number")
        assert await subscription.values() == [0.0]
        borrow_session(new, old)
        drop(old)
        (session,) = bench.listener.sessions
        await until(lambda: session.connection is None)
        probes.set("Number", 1.0, 2.0)
        await activate(new)
        subscription.client = PlantClient(new)
        assert await subscription.values() == [1.0, 2.0]
    bench.listener.sessions.close(session)


async def test_closing_a_session_frees_all_that_it_monitored(bench, probes):
    async with await bench.client() as connected:
        await (await Subscription.create(PlantClient(connected))).monitor("Probes.Number")
    reads = probes.reads
    probes.set("Number", 1.0)
    assert (len(bench.subscriptions), bench.subscriptions.monitoring.count, probes.reads) == (0, 0, reads)


async def test_the_server_lists_items_and_resends_their_values(client):
    subscription = await Subscription.create(client)
    item = await subscription.monitor("Probes.Text")
    await subscription.drain()
    server = client.client.nodes.server
    assert await server.call_method("GetMonitoredItems", uint32(subscription.id)) == [[item.MonitoredItemId], [1]]
    await server.call_method("ResendData", uint32(subscription.id))
    assert await subscription.values() == ["gauge"]
