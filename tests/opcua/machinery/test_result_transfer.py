import asyncio
import threading

from asyncua import ua

from controller.core.errors import StoreError
from controller.opcua.machinery import result_search, result_transfer
from controller.opcua.machinery.result_form import result_data
from controller.opcua.machinery.tickets import Tickets
from tests.opcua.event_watching import Watch, field, where
from tests.opcua.serving import logged_in, uint32
from tests.results.samples import add_all, result, skipped

METHODS = "Station.ResultManagement"
FILTERED = f"{METHODS}.GetResultIdListFiltered"
NO_FILTER, NO_ORDER = ua.Variant(ua.ContentFilter()), ua.Variant([], ua.VariantType.ExtensionObject)


async def test_a_missing_result_is_told_by_the_error_output(plant):
    for arguments in ((f"{METHODS}.GetLatestResult", -1), (f"{METHODS}.GetResultById", "nothing", 0)):
        assert await plant.client.call(*arguments) == [0, None, -1]


async def test_the_latest_result_is_that_of_a_run_that_took_place(plant):
    add_all(plant.store, [result(id="old"), result(id="new"), skipped(id="skipped")])
    assert (await plant.client.call(f"{METHODS}.GetLatestResult", 0))[1] == result_data(plant.store.get("new"))
    assert (await plant.client.call(f"{METHODS}.GetResultById", "old", 0))[1] == result_data(plant.store.get("old"))


async def test_a_handle_is_released_once_and_by_its_own_session(plant):
    async def release(client, handle):
        return await client.call(f"{METHODS}.ReleaseResultHandle", uint32(handle))

    add_all(plant.store, [result()])
    first, second = [(await plant.client.call(f"{METHODS}.GetLatestResult", 1000))[0] for _ in range(2)]
    async with logged_in(plant.server, plant.station, "observer") as other:
        assert await release(other, first) == [-2]
    assert [await release(plant.client, handle) for handle in (first, first, 0, second)] == [[0], [-2], [-2], [0]]


async def test_tickets_are_bounded_and_end_with_their_session(plant):
    [session], tickets = plant.server.listener.sessions, Tickets(most=2)
    numbers = [tickets.issue(session, name) for name in "abc"]
    assert [tickets.redeem(session, number) for number in numbers[:2]] == [None, "b"]
    session.closed.emit(session)
    assert tickets.redeem(session, numbers[2]) is None


async def test_a_list_may_be_asked_for_with_null_arguments_and_is_never_cut_silently(plant, monkeypatch):
    add_all(plant.store, [result(id="a"), result(id="b")])
    null_object = ua.Variant(None, ua.VariantType.ExtensionObject)
    for nothing in ((NO_FILTER, NO_ORDER), (ua.Variant(), ua.Variant()), (null_object, NO_ORDER)):
        assert (await plant.client.call(FILTERED, *nothing, uint32(0), 0))[1:] == [["b", "a"], 0]
    for faulty, status in ((ua.Range(), "BadTypeMismatch"), (where("IsNull", field("X")), "BadContentFilterInvalid")):
        refused = await plant.client.try_call(FILTERED, ua.Variant(faulty), NO_ORDER, uint32(0), 0)
        assert (refused.StatusCode.name, refused.InputArgumentResults[0].name) == ("BadInvalidArgument", status)
    monkeypatch.setattr(result_search, "MOST_IDS", 1)
    assert await plant.client.call(FILTERED, NO_FILTER, NO_ORDER, uint32(0), 0) == [0, [], -3]


async def test_slow_searches_hold_up_neither_a_run_nor_a_lookup(plant, monkeypatch):
    may_end = threading.Event()
    monkeypatch.setattr(result_transfer.Search, "run", lambda *_: ["x"] if may_end.wait(60) else [])
    searches = asyncio.gather(*(plant.client.call(FILTERED, NO_FILTER, NO_ORDER, uint32(0), 0) for _ in range(40)))
    try:
        assert await plant.client.value("Units.G1.Connected")
        stored = await plant.run("shaft")
        assert (await plant.client.call(f"{METHODS}.GetLatestResult", 0))[1] == result_data(stored)
    finally:
        may_end.set()
    assert [found for _, found, _ in await searches] == [["x"]] * 40


async def test_only_a_stored_result_is_announced(plant, monkeypatch):
    def fail(*_, **__):
        raise StoreError("the disk is full")

    fields = ["Result/ResultMetaData/ResultId", "Sequence", "Result/ResultMetaData/ResultEvaluation"]
    watch = await Watch.create(plant.client, METHODS, fields=fields)
    plant.sim.place({1: 120_000})
    with monkeypatch.context() as full_disk:
        full_disk.setattr(plant.store, "add_together", fail)
        full_disk.setattr(plant.store, "latest", fail)
        await plant.run("shaft")
        assert (await plant.client.try_call(f"{METHODS}.GetLatestResult", 0)).StatusCode.name == "BadDataUnavailable"
    stored = await plant.run("shaft")
    assert [[event[name] for name in fields] for event in await watch.drain()] == [[stored.id, 1, 1]]
