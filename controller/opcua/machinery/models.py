"""The OPC Foundation's models that this server implements."""

from asyncua import ua

from controller.core.resources import shipped
from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.static import companion

DI, IA, MACHINERY, RESULT = range(ids.PLANT + 1, ids.PLANT + 5)
"""Their namespace indexes, which follow from the order of loading."""

HAS_ADD_IN = ids.standard("HasAddIn")
DEVICE_SET = ua.NodeId(5001, DI)
MACHINES = ua.NodeId(1001, MACHINERY)
COMPONENT_IDENTIFICATION_TYPE = ua.NodeId(1005, MACHINERY)
RESULT_TYPE = ua.NodeId(2001, RESULT)
RESULT_DATA_TYPE = ua.NodeId(3008, RESULT)
_NOT_SERVED = (ua.NodeId(6387, DI), ua.NodeId(6094, DI))
"""DI's MaxInactiveLockTime and DeviceTopology: nothing here is locked or configured offline."""


def load_models(space: AddressSpace) -> None:
    for name in ("di", "ia", "machinery", "machinery_result"):
        space.load(companion(name))
    for node_id in _NOT_SERVED:
        space.remove(node_id)
    space.load((shipped("nodeset") / "station" / "machinery.NodeSet2.xml").read_bytes())
