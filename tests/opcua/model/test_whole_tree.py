"""What a generic client does: it browses everything, and reads every attribute of what it finds."""

from asyncua import ua

from tests.opcua.serving import served
from tests.rig import example

Attribute = ua.AttributeIds
DEFECTS = {"BadInternalError", "BadNodeIdUnknown"}
MAY_BE_EMPTY = {"StaticNumericNodeIdRange", "StaticStringNodeIdPattern"}
"""Every namespace must have these, and the Foundation's NodeSets leave some empty."""


async def crawl(client):
    """One frame and one axis stand for all."""
    found, level = {}, [ua.NodeId(ua.ObjectIds.ObjectsFolder)]
    while level:
        down = ua.BrowseDirection.Forward, ua.NodeId(ua.ObjectIds.HierarchicalReferences), True, 0, 63
        wanted = ua.BrowseParameters(NodesToBrowse=[ua.BrowseDescription(node, *down) for node in level])
        level = []
        for parent, result in zip(wanted.NodesToBrowse, await client.services.browse(wanted), strict=True):
            alike = str(parent.NodeId.Identifier).endswith((".Frames", ".Axes"))
            for link in result.References[: 1 if alike else None]:
                if (node := ua.NodeId(link.NodeId.Identifier, link.NodeId.NamespaceIndex)) not in found:
                    found[node] = link.NodeClass
                    level.append(node)
    return found


async def test_every_attribute_can_be_read_and_no_value_is_good_but_null(tmp_path):
    async with served(tmp_path, {"shaft": example("shaft")}, bus="polled") as plant:
        await plant.run("shaft")
        found = await crawl(plant.client)
        for attribute in Attribute:
            statuses = {data.StatusCode.name for data in await plant.client.read_all(found, attribute)}
            assert statuses.isdisjoint(DEFECTS), attribute
        variables = [node for node, kind in found.items() if kind == ua.NodeClass.Variable]
        values = dict(zip(variables, await plant.client.read_all(variables), strict=True))
    assert len(values) > 200
    empty = [node for node, data in values.items() if data.StatusCode.is_good() and data.Value.Value is None]
    assert {plant.server.space.find(node).name for node in empty} <= MAY_BE_EMPTY
