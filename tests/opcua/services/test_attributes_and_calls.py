import asyncio
from datetime import UTC, datetime

import pytest
from asyncua import ua

from controller.opcua.services import pacing
from controller.opcua.space.members import Sample
from tests.opcua.probes import on_one_server
from tests.opcua.serving import Codes, node_id, variant

pytestmark = on_one_server
Attribute, Timestamps = ua.AttributeIds, ua.TimestampsToReturn


@pytest.mark.parametrize(
    ("node", "index_range", "expected"),
    [
        ("Probes.Array", "2", [2.0]),
        ("Probes.Array", "1:2", [1.0, 2.0]),
        ("Probes.Array", "2:99", [2.0, 3.0]),
        ("Probes.Text", "1:3", "aug"),
        (ua.ObjectIds.Server_NamespaceArray, "2:3,4:8", ["gauge", "gauge"]),
        ("Probes.Array", "4", "BadIndexRangeNoData"),
        ("Probes.Array", "0,0", "BadIndexRangeNoData"),
        ("Probes.Number", "0", "BadIndexRangeNoData"),
        *[("Probes.Array", text, "BadIndexRangeInvalid") for text in ("2:2", "3:1", "-1", "a", "1:", " 1", "１")],
    ],
)
async def test_an_index_range_reads_a_part(client, node, index_range, expected):
    data = await client.read(node, index_range=index_range)
    assert (data.Value.Value if data.StatusCode.is_good() else data.StatusCode.name) == expected


@pytest.mark.parametrize("timestamps", [Timestamps.Source, Timestamps.Server, Timestamps.Both, Timestamps.Neither])
async def test_a_read_gives_the_timestamps_that_were_asked_for(client, probes, timestamps):
    probes.samples["Number"] = Sample(1.5, 0, 1_700_000_000.25)
    wanted = ua.ReadParameters(0, timestamps, [ua.ReadValueId(node_id("Probes.Number"), Attribute.Value)])
    (data,) = await client.services.read(wanted)
    source = datetime(2023, 11, 14, 22, 13, 20, 250_000, UTC) if timestamps.name in ("Source", "Both") else None
    assert (data.Value.Value, data.SourceTimestamp) == (1.5, source)
    assert (data.ServerTimestamp is not None) == (timestamps.name in ("Server", "Both"))


async def test_one_bad_operation_spoils_no_other(client):
    nodes = ["Probes.Missing", "Probes", "Probes.Text", ua.NodeId(5, 3), "Probes." * 5000, ua.NodeId("Probes", 99)]
    statuses = [data.StatusCode.name for data in await client.read_all(nodes)]
    assert statuses == ["BadNodeIdUnknown", "BadAttributeIdInvalid", "Good", *["BadNodeIdUnknown"] * 3]


@pytest.mark.parametrize(
    ("parameters", "error"),
    [
        (ua.ReadParameters(0, Timestamps.Both, []), "BadNothingToDo"),
        (ua.ReadParameters(-1, Timestamps.Both, [ua.ReadValueId()]), "BadMaxAgeInvalid"),
        (ua.ReadParameters(0, Timestamps.Invalid, [ua.ReadValueId()]), "BadTimestampsToReturnInvalid"),
    ],
)
async def test_a_faulty_read_is_refused_whole(client, parameters, error):
    with pytest.raises(getattr(ua.uaerrors, error)):
        await client.services.read(parameters)


async def test_every_attribute_of_every_class_of_node_is_served_or_refused_by_name(client):
    nodes = ["Probes", "Probes.Array", "Probes.Wait", 58, 63, 47, ua.ObjectIds.Range, ua.ObjectIds.ServerState]
    served = {node: set() for node in nodes}
    for attribute in Attribute:
        for node, data in zip(nodes, await client.read_all(nodes, attribute), strict=True):
            assert data.StatusCode.name in ("Good", "BadAttributeIdInvalid")
            served[node] |= {attribute.name} if data.StatusCode.is_good() else set()
    common = {"NodeId", "NodeClass", "BrowseName", "DisplayName", "Description", "WriteMask", "UserWriteMask"}
    assert served["Probes"] == common | {"EventNotifier"}
    assert served["Probes.Wait"] == common | {"Executable", "UserExecutable"}
    assert served[47] == common | {"IsAbstract", "Symmetric", "InverseName"}
    assert served[ua.ObjectIds.Range] == common | {"IsAbstract", "DataTypeDefinition"}
    assert served["Probes.Array"] > common | {"Value", "DataType", "ValueRank", "AccessLevel", "UserAccessLevel"}


@pytest.mark.parametrize(
    ("node", "fields", "status"),
    [
        ("Probes.Missing", {}, "BadNodeIdUnknown"),
        ("Probes", {}, "BadAttributeIdInvalid"),
        (ua.ObjectIds.Server_ServiceLevel, {}, "BadNotWritable"),
        ("Probes.Number", {"AttributeId": Attribute.DisplayName}, "BadNotWritable"),
        ("Probes.Array", {"IndexRange": "2", "Value": ua.DataValue([9.0])}, "BadWriteNotSupported"),
        ("Probes.Number", {"Value": ua.DataValue(9.0, ua.StatusCode(Codes.Bad))}, "BadWriteNotSupported"),
        ("Probes.Number", {"Value": ua.DataValue(variant(9))}, "BadTypeMismatch"),
        ("Probes.Number", {"Value": ua.DataValue([9.0])}, "BadTypeMismatch"),
        ("Probes.Number", {"Value": ua.DataValue(None)}, "BadTypeMismatch"),
        ("Probes.Text", {"Value": ua.DataValue(ua.Variant(b"caf\xe9", ua.VariantType.String))}, "BadOutOfRange"),
    ],
)
async def test_a_faulty_write_changes_nothing(client, probes, node, fields, status):
    before = dict(probes.samples)
    wanted = ua.WriteValue(node_id(node), **{"AttributeId": Attribute.Value, "Value": ua.DataValue(9.0)} | fields)
    assert (await client.services.write(ua.WriteParameters([wanted])))[0].name == status
    assert probes.samples == before


async def test_a_write_may_carry_a_timestamp(client):
    await client.client.get_node(node_id("Probes.Number")).write_value(
        ua.DataValue(2.5, SourceTimestamp=datetime.now(UTC))
    )
    assert await client.value("Probes.Number") == 2.5


async def test_writes_sent_without_waiting_keep_their_order_on_a_stalled_machine(client, probes, monkeypatch):
    monkeypatch.setattr(pacing, "_LONGEST_TURN", -1)
    low, high = (ua.WriteValue(node_id("Probes.Number"), Attribute.Value, None, ua.DataValue(n)) for n in (0.0, 1.0))
    await asyncio.gather(*(client.ask("Write", ua.WriteParameters(writes)) for writes in ([low] * 50, [high])))
    assert probes.samples["Number"].value == 1.0


async def test_a_running_method_delays_nothing_else_on_its_connection(client, probes):
    running = asyncio.ensure_future(client.call("Probes.Wait"))
    await asyncio.sleep(0)
    assert await client.write("Probes.Number", 1.0) == "Good"
    assert await client.value("Probes.Number") == 1.0
    assert not running.done()
    probes.released.set()
    assert await running == []


async def test_a_defect_in_one_method_spoils_no_other(client, probes, caplog):
    probes.released.set()
    calls = [ua.CallMethodRequest(node_id("Probes"), node_id(f"Probes.{name}")) for name in ("Crash", "Wait")]
    assert [one.StatusCode.name for one in await client.services.call(calls)] == ["BadInternalError", "Good"]
    assert "ZeroDivisionError" in caplog.text
