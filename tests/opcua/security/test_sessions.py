import asyncio

import pytest
from asyncua import ua
from asyncua.crypto.security_policies import SecurityPolicyAes256Sha256RsaPss

from controller.opcua.security import limits
from tests.opcua import credentials
from tests.opcua.credentials import application, client_for
from tests.opcua.security.front import (
    activate,
    ask,
    borrow_session,
    channel,
    create_session,
    drop,
    log_in,
    refused,
    send,
    serving,
)
from tests.waiting import until

CALL = ua.ObjectIds.CallRequest_Encoding_DefaultBinary
PUBLISH = ua.ObjectIds.PublishRequest_Encoding_DefaultBinary


async def plc(front, user="operator"):
    return await client_for(front.url, application(), user)


def count(front, name):
    node = getattr(ua.ObjectIds, f"Server_ServerDiagnostics_ServerDiagnosticsSummary_{name}")
    return front.listener.server_values()[node]().Value


async def test_tokens_are_long_and_have_nothing_in_common(front):
    async with channel(await plc(front)) as client:
        first, second = [(await create_session(client)).AuthenticationToken.Identifier for _ in range(2)]
    assert len(first) == len(second) == 32
    assert sum(one != other for one, other in zip(first, second, strict=True)) > 20


async def test_nothing_is_served_without_a_session_or_before_the_login(front):
    async with channel(await plc(front)) as client:
        with refused("BadSessionIdInvalid"):
            await ask(client, "user")
        await create_session(client)
        with refused("BadSessionNotActivated"):
            await ask(client, "user")
    assert front.reads == 0


async def test_a_token_is_no_use_on_another_connection(front):
    async with channel(await plc(front, "engineer")) as owner, channel(await plc(front)) as other:
        await log_in(owner)
        borrow_session(other, owner)
        with refused("BadSecureChannelIdInvalid"):
            await ask(other, "user")
        with refused("BadSecureChannelIdInvalid"):
            await send(other, ua.CloseSessionRequest(), ua.CloseSessionResponse)
        assert await ask(owner, "user") == "engineer"


async def test_a_session_moves_to_a_new_connection_and_leaves_the_old(front):
    held = []
    front.services[PUBLISH] = held.append
    async with channel(await plc(front)) as old, channel(await plc(front)) as new:
        await log_in(old)
        waiting = asyncio.create_task(send(old, ua.PublishRequest(), ua.PublishResponse))
        await until(lambda: held)
        assert held[0].alive
        borrow_session(new, old)
        await activate(new)
        assert await ask(new, "user") == "operator"
        assert not held[0].alive
        with refused("BadSecureChannelIdInvalid"):
            await ask(old, "user")
        assert len(front.listener.sessions) == 1
        waiting.cancel()


async def test_a_session_outlives_its_connection(front, monkeypatch):
    async with channel(await plc(front)) as old, channel(await plc(front)) as new:
        await log_in(old)
        borrow_session(new, old)
        (session,) = front.listener.sessions
        drop(old)
        await until(lambda: session.connection is None)
        await activate(new)
        monkeypatch.setattr(limits, "TIME_TO_RECONNECT", -1)
        front.listener.sessions.close_overdue()
        assert await ask(new, "client") == session.caller.client


@pytest.mark.parametrize(
    ("name", "traits", "status"),
    [
        ("hmi", {"user": "operator"}, "BadSecurityChecksFailed"),
        (None, {"user": "operator"}, "BadSecurityChecksFailed"),
        ("plc", {"user": "operator", "policy": SecurityPolicyAes256Sha256RsaPss}, "BadSecurityChecksFailed"),
        ("plc", {"user": "engineer"}, "BadIdentityTokenRejected"),
        ("plc", {}, "BadIdentityTokenRejected"),
        ("plc", {"user": "operator", "password": "wrong"}, "BadUserAccessDenied"),
    ],
)
async def test_only_the_same_client_and_user_can_take_a_session_over(open_front, name, traits, status):
    credentials.trust(open_front.data, application("hmi"))
    other = await client_for(open_front.url, name and application(name), **traits)
    async with channel(await plc(open_front)) as owner, channel(other):
        await log_in(owner)
        borrow_session(other, owner)
        other.security_policy.peer_certificate = owner.security_policy.peer_certificate
        with refused(status):
            await activate(other)
        assert await ask(owner, "user") == "operator"


async def test_a_session_is_first_activated_where_it_was_created(front):
    async with channel(await plc(front)) as owner, channel(await plc(front)) as other:
        await create_session(owner)
        borrow_session(other, owner)
        with refused("BadSecureChannelIdInvalid"):
            await activate(other)


@pytest.mark.parametrize(("asked", "revised"), [(30e3, 30e3), (1, 5e3), (0, 36e5), (1e99, 36e5), (float("nan"), 36e5)])
async def test_the_time_out_is_revised_into_its_range(front, asked, revised):
    async with channel(await plc(front)) as client:
        client.session_timeout = asked
        assert (await create_session(client)).RevisedSessionTimeout == revised


async def test_a_silent_session_times_out_and_its_listeners_hear_of_it_once(front):
    async with channel(await plc(front)) as client:
        await log_in(client)
        (session,), heard = front.listener.sessions, []
        session.closed.connect(heard.append)
        session.last_heard -= 3000
        await ask(client, "user")
        session.last_heard -= 3000
        assert not session.overdue
        session.last_heard -= 601
        await until(lambda: session.is_closed)
        with refused("BadSessionIdInvalid"):
            await ask(client, "user")
    assert heard == [session]
    assert (count(front, "SessionTimeoutCount"), count(front, "CurrentSessionCount")) == (1, 0)


async def test_sessions_are_counted(front):
    async with await plc(front), await plc(front):
        assert count(front, "CurrentSessionCount") == 2
    with refused("BadUserAccessDenied"):
        await (await plc(front, "nobody")).connect()
    assert [count(front, f"{kind}SessionCount") for kind in ("Current", "Cumulated", "SecurityRejected")] == [0, 3, 1]


async def test_at_the_limit_idle_and_abandoned_sessions_make_room_and_live_ones_do_not(front, monkeypatch):
    monkeypatch.setattr(limits, "SESSIONS", 3)
    async with await plc(front) as first, channel(await plc(front)) as idle:
        await create_session(idle)
        async with channel(await plc(front)) as gone:
            await log_in(gone)
        await until(lambda: any(session.connection is None for session in front.listener.sessions))
        async with await plc(front), await plc(front):
            with refused("BadTooManySessions"):
                await (await plc(front)).connect()
            assert await ask(first, "user") == "operator"


async def test_a_flood_of_new_sessions_does_not_displace_a_client_about_to_log_in(front, monkeypatch):
    monkeypatch.setattr(limits, "SESSIONS", 3)
    async with channel(await plc(front)) as slow, channel(await plc(front)) as flood:
        await create_session(slow)
        for _ in range(5):
            await create_session(flood)
        await activate(slow)
        assert (await ask(slow, "user"), len(front.listener.sessions)) == ("operator", 3)


@pytest.mark.parametrize("service", ["AddNodes", "AddReferences", "DeleteNodes", "DeleteReferences", "HistoryUpdate"])
async def test_not_even_an_engineer_manages_nodes(front, service):
    async with await plc(front, "engineer") as client:
        with refused("BadServiceUnsupported"):
            await send(client, getattr(ua, f"{service}Request")(), ua.ServiceFault)
    assert [(entry.user, entry.target) for entry in front.refusals()] == [("engineer", service)]


async def test_a_stranger_cannot_register_a_server(open_front):
    async with channel(await client_for(open_front.url, None)) as client:
        with refused("BadSessionIdInvalid"):
            await send(client, ua.RegisterServerRequest(), ua.RegisterServerResponse)
        assert len(await client.find_servers()) == 1


async def test_slow_requests_delay_nothing_are_limited_and_outlive_their_connection(front, monkeypatch):
    monkeypatch.setattr(limits, "REQUESTS_IN_PROGRESS", 2)
    release, started, finished = asyncio.Event(), [], []

    async def call(request):
        started.append(request)
        await release.wait()
        finished.append(request)
        return ua.CallResponse()

    front.services[CALL] = call
    async with channel(await plc(front)) as client:
        await log_in(client)
        calls = [asyncio.create_task(send(client, ua.CallRequest(), ua.CallResponse))]
        await until(lambda: started)
        assert await ask(client, "user") == "operator"
        assert (await send(client, ua.CancelRequest(), ua.CancelResponse)).Parameters.CancelCount == 0
        calls.append(asyncio.create_task(send(client, ua.CallRequest(), ua.CallResponse)))
        await until(lambda: len(started) == 2)
        with refused("BadServerTooBusy"):
            await send(client, ua.CallRequest(), ua.CallResponse)
    await asyncio.gather(*calls, return_exceptions=True)
    await until(lambda: not front.listener.connections)
    release.set()
    await until(lambda: len(finished) == 2)


async def test_a_failing_service_answers_and_tells_only_the_log(front, caplog):
    async def call(request):
        raise KeyError("a defect")

    front.services[CALL] = call
    async with await plc(front) as client:
        with refused("BadInternalError"):
            await send(client, ua.CallRequest(), ua.CallResponse)
        with refused("BadServiceUnsupported"):
            await send(client, ua.QueryFirstRequest(), ua.QueryFirstResponse)
        assert await ask(client, "user") == "operator"
    assert "a defect" in caplog.text


async def test_stopping_ends_sessions_and_requests_in_progress(data):
    started = asyncio.Event()

    async def call(request):
        started.set()
        await asyncio.Event().wait()

    async with serving(data) as front, channel(await plc(front)) as client:
        front.services[CALL] = call
        await log_in(client)
        (session,) = front.listener.sessions
        waiting = asyncio.create_task(send(client, ua.CallRequest(), ua.CallResponse))
        await started.wait()
        await front.listener.stop()
        await asyncio.gather(waiting, return_exceptions=True)
        assert session.is_closed
        assert not [task for task in asyncio.all_tasks() if task.get_coro().__name__ == "call"]
