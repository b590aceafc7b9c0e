import asyncio
import gc
from collections import Counter
from contextlib import AsyncExitStack

import pytest
from asyncua import ua

from controller.opcua.security import limits
from tests.opcua.credentials import application, client_for
from tests.opcua.security.front import channel, log_in, send
from tests.opcua.serving import logged_in, node_id, serving
from tests.rig import rig
from tests.waiting import until

FRAMES = [f"Units.G1.Frames.{letter}.Value" for letter in "ABCDEFGHIJKLMNOP"]
COUNTS = [
    ua.ObjectIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_CurrentSessionCount,
    ua.ObjectIds.Server_ServerDiagnostics_ServerDiagnosticsSummary_CurrentSubscriptionCount,
]
HELD_FOR_CLIENTS = ("controller.opcua.security", "controller.opcua.subscriptions", "controller.opcua.internals")


async def subscribe(client):
    """Gets its first values, and leaves Publish requests waiting."""
    await log_in(client)
    wanted = ua.CreateSubscriptionParameters(100, 30_000, 3000, 0, True, 0)
    created = await send(client, ua.CreateSubscriptionRequest(Parameters=wanted), ua.CreateSubscriptionResponse)
    items = [
        ua.MonitoredItemCreateRequest(
            ua.ReadValueId(node_id(path), 13), 2, ua.MonitoringParameters(handle, 100, None, 10)
        )
        for handle, path in enumerate(FRAMES)
    ]
    await client.uaclient.create_monitored_items(
        ua.CreateMonitoredItemsParameters(created.Parameters.SubscriptionId, 0, items)
    )
    published = await send(client, ua.PublishRequest(), ua.PublishResponse)
    assert published.Parameters.NotificationMessage.NotificationData
    for _ in range(10):
        client.uaclient.protocol._send_request(ua.PublishRequest(), 0).add_done_callback(ignore_outcome)


def ignore_outcome(answer):
    return answer.cancelled() or answer.exception()


def shorten_time_outs(sessions):
    for session in sessions:
        session.timeout = 0.1


def held_for_clients():
    gc.collect()
    kinds = Counter(map(type, gc.get_objects()))
    return Counter({kind: count for kind, count in kinds.items() if str(kind.__module__).startswith(HELD_FOR_CLIENTS)})


@pytest.mark.parametrize("how", ["killed", "silent"])
async def test_a_hundred_subscribed_clients_that_vanish_leave_nothing_behind(tmp_path, monkeypatch, how):
    async with (
        rig(tmp_path, bus="polled") as plant,
        serving(plant.station) as server,
        logged_in(server, plant.station, "observer") as witness,
        AsyncExitStack() as channels,
    ):

        async def counts():
            return [await witness.value(node) for node in COUNTS]

        async def all_is_as_before():
            await asyncio.sleep(0.1)
            return await counts() == [1, 0] and len(server.listener.connections) == 1

        plant.sim.count_up(1)
        own_certificate = server.listener.identity.certificate.der
        await until(all_is_as_before)
        before, (own_session,) = held_for_clients(), server.listener.sessions
        clients = []
        for _ in range(100):
            client = await client_for(server.url, application(), "observer", server=own_certificate)
            clients.append(await channels.enter_async_context(channel(client)))
        await asyncio.gather(*map(subscribe, clients))
        assert (await counts(), server.subscriptions.monitoring.count) == ([101, 100], 1600)

        # The waits are shortened only now, so that a slow machine loses no client early.
        if how == "killed":
            monkeypatch.setattr(limits, "TIME_TO_RECONNECT", 0.1)
            for client in clients:
                client.uaclient.protocol.transport.abort()
        else:
            monkeypatch.setattr(limits, "TIME_TO_LOG_IN", 0.1)
            shorten_time_outs(set(server.listener.sessions) - {own_session})

        await until(all_is_as_before, 60)
        assert server.subscriptions.monitoring.count == 0
        await until(lambda: held_for_clients() <= before)
        assert await witness.status(FRAMES[0]) == "Good"
