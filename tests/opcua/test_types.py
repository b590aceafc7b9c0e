"""The NodeSet is the source of the model. These tests hold it to the command table and to the code behind it."""

import pytest
from asyncua import ua

from controller.mg80.commands import COMMANDS, Kind, Scope
from controller.opcua.model.plant import mount_plant
from controller.opcua.services.calling import declared_arguments
from controller.opcua.space import address_space, ids
from controller.opcua.space.address_space import AddressSpace
from tests.rig import example, rig

TYPES = {
    Scope.UNIT: "UnitType",
    Scope.AXIS: "AxisType",
    Scope.FRAME: "FrameType",
    Scope.COMPARATOR: "ComparatorType",
    Scope.IO: "IOModuleType",
}
DATA_TYPES = {Kind.INTEGER: 6, Kind.FLAG: 1, Kind.LENGTH: 11, Kind.MICROMETRES: 11, Kind.TEXT: 12}


@pytest.fixture(scope="module")
def space():
    return AddressSpace()


def walk(node):
    yield node
    for child in node.children():
        yield from walk(child)


@pytest.mark.parametrize("scope", Scope)
def test_a_types_methods_are_those_of_the_command_table(space, scope):
    def in_table(fields):
        return [
            (one.name, DATA_TYPES[one.kind], one.description + ", in mm" * (one.kind is Kind.LENGTH)) for one in fields
        ]

    def in_nodeset(method, which):
        return [(one.Name, one.DataType.Identifier, one.Description.Text) for one in declared_arguments(method, which)]

    children = space.children(space.find(ids.type_id(TYPES[scope])))
    methods = [node for node in children if node.traits.node_class == ua.NodeClass.Method]
    assert {
        one.name: (one.traits.description, in_nodeset(one, "InputArguments"), in_nodeset(one, "OutputArguments"))
        for one in methods
    } == {
        one.name: (one.description, in_table(one.method_arguments), in_table(one.reply))
        for one in COMMANDS
        if one.scope is scope
    }


def test_every_reference_in_the_types_leads_somewhere(space):
    ours = [node for node in space.static.values() if node.node_id.NamespaceIndex == ids.TYPES]
    assert len(ours) > 150
    assert [link for node in ours for link in node.references() if space.find(link.target) is None] == []


async def test_every_node_of_a_plant_works_and_the_cache_stays_bounded(tmp_path, monkeypatch):
    monkeypatch.setattr(address_space, "CACHED_INSTANCES", 50)
    recipes = {name: example(name) for name in ("shaft", "thickness", "thickness-master", "rinse-and-gas")}
    async with rig(tmp_path, recipes, meters=True) as plant:
        space = AddressSpace()
        mount_plant(space, plant.station)
        nodes = [node for root in ("Units", "Meters", "Recipes") for node in walk(space.instance(root))]
        assert len(nodes) > 1500
        for node in nodes:
            assert space.find(node.node_id).traits == node.traits
            if node.traits.node_class == ua.NodeClass.Variable:
                value, status, _ = node.sample()
                assert value is not None or status, node.path
            elif node.traits.node_class == ua.NodeClass.Method and not node.path.startswith("Meters.Gas"):
                assert node.member.call, node.path
        assert len(space._instances) == 50
