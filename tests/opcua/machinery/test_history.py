from datetime import timedelta

import pytest
from asyncua import ua

from controller.opcua.machinery import history
from controller.opcua.machinery.raw_values import Walk
from tests.opcua.serving import logged_in, node_id
from tests.results.samples import NOON, add_all, diameter, result, skipped

DIAMETER = "Recipes.shaft.Last.Diameter"
UNSTATED = ua.get_win_epoch()


def at(minute):
    return UNSTATED if minute is None else NOON + timedelta(minutes=minute)


def walk_through(store, start, end, wanted, bounds, most):
    """Each value's minute, as text if it stands for a bound that was not found."""
    backwards = start is None or (end is not None and end < start)
    first, last = (end, None) if start is None else (start, end)
    walk = Walk("shaft", "Diameter", "mm", at(first), None if last is None else at(last), backwards, bounds, wanted)
    found = []
    while walk:
        values, walk = walk.page(store, most)
        assert len(values) <= min(most, wanted or most)
        for value in values:
            minute = (value.time - NOON) / timedelta(minutes=1)
            found.append(f"{minute:.2f}" if value.status == ua.StatusCodes.BadBoundNotFound else minute)
    return found


@pytest.mark.parametrize("most", [1, 2, 1000])
@pytest.mark.parametrize(
    ("start", "end", "wanted", "plain", "with_bounds"),
    [
        (0, 5, 0, [0, 2, 3], [0, 2, 3, 5]),
        (1, 4, 0, [2, 3], [0, 2, 3, 5]),
        (5, 0, 0, [5, 3, 2], [5, 3, 2, 0]),
        (4, 1, 0, [3, 2], [5, 3, 2, 0]),
        (-1, 5, 0, [0, 2, 3], ["-1.00", 0, 2, 3, 5]),
        (1, 7, 3, [2, 3, 5, 6], [0, 2, 3, 5, 6, "7.00"]),
        (7, 8, 0, [], [6, "8.00"]),
        (-2, -1, 0, [], ["-2.00", 0]),
        (0, 0, 0, [0], [0, 2]),
        (1, 1, 0, [], [0, 2]),
        (0, None, 3, [0, 2, 3], [0, 2, 3]),
        (1, None, 3, [2, 3, 5], [0, 2, 3]),
        (0, None, 6, [0, 2, 3, 5, 6], [0, 2, 3, 5, 6, "6.02"]),
        (None, 6, 3, [6, 5, 3], [6, 5, 3]),
        (None, 7, 6, [6, 5, 3, 2, 0], ["7.00", 6, 5, 3, 2, 0]),
        (None, 6, 6, [6, 5, 3, 2, 0], [6, 5, 3, 2, 0, "-0.02"]),
    ],
)
def test_a_time_range_is_read_as_the_standard_says(store, start, end, wanted, plain, with_bounds, most):
    others = [skipped(minute=4), result(minute=4, recipe="pin")]
    add_all(store, [*(result(minute=minute) for minute in (3, 5, 6, 0, 2)), *others])
    assert walk_through(store, start, end, wanted, False, most) == plain
    assert walk_through(store, start, end, wanted, True, most) == with_bounds


def raw(start=0, end=100, wanted=0, modified=False):
    return ua.ReadRawModifiedDetails(modified, at(start), at(end), wanted, False)


async def read(client, details, node=DIAMETER, point=None, release=False, timestamps="Source", **more):
    wanted = ua.HistoryReadValueId(node_id(node), ContinuationPoint=point, **more)
    asked = ua.HistoryReadParameters(details, ua.TimestampsToReturn[timestamps], release, [wanted])
    return (await client.ask("HistoryRead", asked)).Results[0]


def numbers(answer):
    return [data.Value.Value for data in answer.HistoryData.DataValues]


async def test_continuation_loses_and_repeats_nothing_among_runs_of_one_moment(plant, monkeypatch):
    monkeypatch.setattr(history, "VALUES_A_NODE", 3)
    add_all(plant.store, [result(diameter(float(number)), minute=1 + number // 5) for number in range(9)])
    for details, expected in ((raw(), range(9)), (raw(100, 0, wanted=2), range(8, -1, -1))):
        pages = [await read(plant.client, details)]
        while pages[-1].ContinuationPoint:
            pages.append(await read(plant.client, details, point=pages[-1].ContinuationPoint))
        assert [number for page in pages for number in numbers(page)] == list(expected)
        assert len(pages) == (5 if details.NumValuesPerNode else 3)


async def test_a_continuation_point_serves_once_and_only_its_session(plant):
    async def status(client, point, **more):
        return (await read(client, raw(wanted=1), point=point, **more)).StatusCode.name

    add_all(plant.store, [result(minute=minute) for minute in range(3)])
    used, released = [(await read(plant.client, raw(wanted=1))).ContinuationPoint for _ in range(2)]
    async with logged_in(plant.server, plant.station, "observer") as other:
        assert await status(other, used) == "BadContinuationPointInvalid"
    assert [await status(plant.client, used), await status(plant.client, released, release=True)] == ["Good"] * 2
    for point in (used, released, b"made up"):
        assert await status(plant.client, point) == "BadContinuationPointInvalid"


async def test_a_run_without_a_value_in_the_variables_unit_is_bad(plant):
    measurements = (diameter(12.5), diameter(None), diameter(12_000.0, unit="µm"), diameter(name="Length"))
    add_all(plant.store, [result(one, minute=minute) for minute, one in enumerate(measurements)])
    values = (await read(plant.client, raw())).HistoryData.DataValues
    assert [(data.Value.Value, data.StatusCode.name, data.SourceTimestamp) for data in values] == [
        (12.5, "Good", at(0)),
        *((None, "BadNoDataAvailable", at(minute)) for minute in (1, 2, 3)),
    ]


async def test_history_gives_a_run_the_value_and_time_that_the_variable_had(plant):
    plant.sim.place({1: 120_031})
    await plant.run("shaft")
    live = await plant.client.read(DIAMETER)
    details = ua.ReadRawModifiedDetails(False, live.SourceTimestamp, live.SourceTimestamp, 0, False)
    assert numbers(await read(plant.client, details)) == [live.Value.Value] == [12.0031]
    assert await plant.client.value(DIAMETER, ua.AttributeIds.Historizing)
    assert await plant.client.value(ua.ObjectIds.HistoryServerCapabilities_AccessHistoryDataCapability)
    assert await plant.client.value(ua.ObjectIds.HistoryServerCapabilities_MaxReturnDataValues) == 1000


async def test_what_history_cannot_answer_has_its_status(plant):
    for details, more, status in (
        (raw(), {}, "GoodNoData"),
        (raw(), {"node": "Recipes.shaft.Last.Length"}, "BadNodeIdUnknown"),
        (raw(), {"node": "Units.G1.Frames.A.Value"}, "BadHistoryOperationUnsupported"),
        (raw(), {"IndexRange": "0"}, "BadIndexRangeNoData"),
        (raw(modified=True), {}, "BadHistoryOperationUnsupported"),
        (ua.ReadAtTimeDetails(), {}, "BadHistoryOperationUnsupported"),
    ):
        assert (await read(plant.client, details, **more)).StatusCode.name == status
    with pytest.raises(ua.uaerrors.BadTimestampsToReturnInvalid):
        await read(plant.client, raw(), timestamps="Neither")
    end_of_time = ua.ReadRawModifiedDetails(False, ua.win_epoch_to_datetime(2**63 - 1), UNSTATED, 5, True)
    assert numbers(await read(plant.client, end_of_time)) == [None, None]


async def test_a_limit_that_a_client_leaves_out_is_no_limit(plant, monkeypatch):
    monkeypatch.setattr(history, "VALUES_A_NODE", 2)
    add_all(plant.store, [result(minute=minute) for minute in range(5)])
    node = plant.client.client.get_node(node_id(DIAMETER))
    for limits, minutes in (
        ({}, [4, 3, 2, 1, 0]),
        ({"numvalues": 2}, [4, 3]),
        ({"starttime": at(1), "return_bounds": False}, [1, 2, 3, 4]),
        ({"endtime": at(3), "return_bounds": False}, [3, 2, 1, 0]),
    ):
        assert [one.SourceTimestamp for one in await node.read_raw_history(**limits)] == list(map(at, minutes))
