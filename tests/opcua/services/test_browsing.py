import pytest
from asyncua import ua

from controller.opcua.security import limits
from tests.opcua.probes import MANY, on_one_server
from tests.opcua.serving import PlantClient, node_id

pytestmark = on_one_server
Direction, Ids = ua.BrowseDirection, ua.ObjectIds


async def browse(client, *nodes, most=0, direction=Direction.Forward, kind=Ids.HierarchicalReferences, **more):
    fields = {"IncludeSubtypes": True, "ResultMask": ua.BrowseResultMask.All} | more
    wanted = [ua.BrowseDescription(node_id(node), direction, ua.NodeId(kind), **fields) for node in nodes]
    return await client.services.browse(ua.BrowseParameters(ua.ViewDescription(), most, wanted))


async def browse_next(client, result, release=False):
    return (await client.services.browse_next(ua.BrowseNextParameters(release, [result.ContinuationPoint])))[0]


def names(result):
    return [one.BrowseName.Name for one in result.References]


@pytest.mark.parametrize(("most", "pages"), [(0, [1000, 1000, 500]), (625, [625] * 4)])
async def test_a_long_list_comes_in_pages(client, most, pages):
    results = await browse(client, "Probes.Many", most=most)
    while results[-1].ContinuationPoint:
        results.append(await browse_next(client, results[-1]))
    assert [len(result.References) for result in results] == pages
    assert [name for result in results for name in names(result)] == [f"N{n}" for n in range(MANY)]


async def test_a_continuation_point_serves_once_and_only_its_own_session(bench, client):
    used, released = await browse(client, "Probes", "Probes", most=1)
    async with await bench.client() as other:
        assert (await browse_next(PlantClient(other), used)).StatusCode.name == "BadContinuationPointInvalid"
    assert names(await browse_next(client, used)) == ["Other"]
    assert names(await browse_next(client, released, release=True)) == []
    for result in (used, released):
        assert (await browse_next(client, result)).StatusCode.name == "BadContinuationPointInvalid"


async def test_continuation_points_are_bounded_and_old_ones_give_way(client, monkeypatch):
    monkeypatch.setattr(limits, "BROWSE_CONTINUATION_POINTS", 2)
    first, second, third = await browse(client, "Probes", "Probes", "Probes", most=1)
    assert third.StatusCode.name == "BadNoContinuationPoints"
    assert (await browse(client, "Probes", most=1))[0].ContinuationPoint
    assert (await browse_next(client, first)).StatusCode.name == "BadContinuationPointInvalid"
    assert (await browse_next(client, second)).StatusCode.is_good()


@pytest.mark.parametrize(
    ("node", "settings", "expected"),
    [
        ("Probes", {"NodeClassMask": ua.NodeClass.Method}, ["Wait", "Crash"]),
        ("Probes", {"direction": Direction.Inverse}, ["Objects"]),
        ("Probes", {"IncludeSubtypes": False}, []),
        ("Probes.Ranged", {"direction": Direction.Both, "kind": 0}, ["Probes", "BaseAnalogType", "EURange"]),
        ("Probes.Ranged", {"ResultMask": 0}, [None]),
        (Ids.ObjectsFolder, {}, ["Server", "Probes"]),
    ],
)
async def test_references_are_filtered(client, node, settings, expected):
    assert names((await browse(client, node, **settings))[0]) == expected


@pytest.mark.parametrize(
    ("node", "settings", "status"),
    [
        ("Probes.Missing", {}, "BadNodeIdUnknown"),
        ("Probes", {"kind": Ids.Server}, "BadReferenceTypeIdInvalid"),
        ("Probes", {"direction": Direction.Invalid}, "BadBrowseDirectionInvalid"),
    ],
)
async def test_a_faulty_browse_says_why(client, node, settings, status):
    assert (await browse(client, node, **settings))[0].StatusCode.name == status


async def test_browse_paths_lead_to_node_ids(client):
    objects = client.client.nodes.objects
    assert (await objects.get_child(["3:Probes", "3:Ranged", "0:EURange"])).nodeid == node_id("Probes.Ranged.EURange")
    for name in ("2:Ranged", "3:Ranged.EURange"):
        with pytest.raises(ua.uaerrors.BadNoMatch):
            await objects.get_child(["3:Probes", name])


async def test_the_server_object_shows_only_what_works(client):
    assert (await client.value(Ids.Server_NamespaceArray))[2:4] == ["urn:gaugectl:types", "urn:gaugectl:plant"]
    assert (await client.value(Ids.Server_ServerStatus)).State == ua.ServerState.Running
    assert await client.value(Ids.Server_ServerStatus_BuildInfo_ProductName) == "gaugectl"
    assert await client.value(Ids.Server_ServerCapabilities_OperationLimits_MaxNodesPerRead) == limits.OPERATIONS
    assert await client.value(Ids.Server_ServerDiagnostics_ServerDiagnosticsSummary_CurrentSessionCount) == 1
    assert not {"PublishSubscribe", "ServerConfiguration", "SetSubscriptionDurable"} & set(
        await client.children(Ids.Server)
    )
