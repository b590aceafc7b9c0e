from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.members import INERT, Child, Member


def test_what_one_address_space_does_to_the_standard_nodes_never_shows_in_another():
    first, status = AddressSpace(), ids.standard("Server_ServerStatus")
    links = {node_id: list(node.links) for node_id, node in first.static.items()}
    first.mount(ids.OBJECTS, Child("Extra", ids.standard("FolderType")))
    first.bind(ids.SERVER, Member(notifier=True))
    first.remove(status)
    second = AddressSpace()
    assert {node_id: node.links for node_id, node in second.static.items()} == links
    assert second.static[ids.SERVER].member is INERT
    assert second.static[ids.SERVER].child("ServerStatus") is second.static[status]
    assert first.static[ids.SERVER].child("ServerStatus") is None
