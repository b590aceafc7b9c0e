"""Each role against each method and writable node that browsing finds. A method missing from the table fails."""

import json
import re
from collections import Counter

import pytest
from asyncua import ua

from controller.core.roles import Role
from controller.station.users import Users
from tests.opcua.serving import logged_in, node_id, serving, uint32, variant
from tests.rig import rig
from tests.waiting import until

RECIPE = """
frames:
  gap: {unit: G1, frame: P, axes: 1}
steps:
  - measure:
      Gap: {frame: gap, max: 1 mm}
schedule: {every: 30 d}
"""
LEAST_ROLES = {
    Role.OBSERVER: r"Get\w+|ReleaseResultHandle|ResendData|ConditionRefresh2?",
    Role.OPERATOR: r"Run|Start|Abort|Suspend|Resume|Acknowledge|AddComment|Reset|SetPause|Call(Master)?Preset",
    Role.ENGINEER: r"Set(LengthUnit|Resolution|ReferenceUse|(Master)?Preset|Formula|OutputMode|Levels|Threshold)"
    r"|SetFunction|SelectSet|ClearReference|(Save|Initialize)Parameters",
    None: r"Enable|Disable",
}
ARGUMENTS = {
    "SetLengthUnit": (0,),
    "SetResolution": (0.1, False),
    "SetFormula": (1, 0),
    "SetLevels": (2,),
    "SetFunction": (False, 0, "None"),
    "GetFunction": (False, 0),
}
BY_TYPE = {1: False, 6: 1, 11: 0.0, 12: ""}
LIKE_THE_FIRST = re.compile(r"Frames\.[B-P]|Axes\.([2-9]|1\d)|IO\.2")
METER_SETTING = r"Meters\.(Rinse|Gas)\.(?!(Resistivity|Concentration|Alarm[12]|Connected)$)\w+"
NOT_PERMITTED = ("BadUserAccessDenied", "BadNotExecutable", "BadNotWritable")
WRITABLE = 2
REFRESHES = [
    (node_id(2782), node_id(3875), "ConditionRefresh"),
    (node_id(2782), node_id(12912), "ConditionRefresh2"),
]


@pytest.fixture
async def plant(tmp_path):
    async with rig(tmp_path, {"gap": RECIPE}, bus="polled", meters=True, start=False) as plant:
        written = json.loads(plant.file.read_text(encoding="utf-8"))
        written["meters"]["Gas"]["allow_protected_writes"] = True
        plant.file.write_text(json.dumps(written), encoding="utf-8")
        await plant.start()
        async with serving(plant.station) as plant.server:
            plant.sim.fail_axis(16)
            await until(plant.active_alarms)
            yield plant


async def everything(client, node_class):
    """The NodeIds and names of that class under Objects, each with its parent."""
    found, level = {}, [ua.NodeId(ua.ObjectIds.ObjectsFolder)]
    while level:
        wanted = [
            ua.BrowseDescription(node, 0, ua.NodeId(ua.ObjectIds.HierarchicalReferences), True, 0, 63) for node in level
        ]
        results = await client.services.browse(ua.BrowseParameters(NodesToBrowse=wanted))
        assert not any(result.ContinuationPoint for result in results)
        pairs = [(parent, one) for parent, result in zip(level, results, strict=True) for one in result.References]
        new = {one.NodeId: (parent, one) for parent, one in pairs if one.NodeId not in found}
        found |= new
        level = [node for node in new if not LIKE_THE_FIRST.search(str(node.Identifier))]
    return [(parent, node, one.BrowseName.Name) for node, (parent, one) in found.items() if one.NodeClass == node_class]


def least_role(method, name):
    if re.fullmatch(r"Meters\.\w+\.\w+", str(method.Identifier)):
        return Role.ENGINEER
    roles = [role for role, names in LEAST_ROLES.items() if re.fullmatch(names, name)]
    assert len(roles) == 1, f"{method.Identifier} is not in the table"
    return roles[0]


async def arguments_for(client, method, name):
    if name in ARGUMENTS:
        return [variant(one) for one in ARGUMENTS[name]]
    if name in ("Acknowledge", "AddComment"):
        event_id = await client.read(method.Identifier.replace(name, "EventId"))
        return [event_id.Value, ua.Variant(ua.LocalizedText("seen"))]
    if "InputArguments" not in await client.children(method):
        return []
    declared = await (await client.client.get_node(method).get_child("0:InputArguments")).read_value()
    kinds = [one.DataType.Identifier for one in declared]
    return [variant(BY_TYPE[kind]) if kind in BY_TYPE else uint32(0) if kind == 7 else ua.Variant() for kind in kinds]


def changes_in_devices(plant):
    gets = {0x05, 0x07, 0x0A, 0x0C, 0x0E, 0x10, 0x12, 0x14, 0x17, 0x1A, 0x21, 0x3A}
    in_meters = [heard for name in plant.servers for heard in plant.sims[name].heard if heard.is_write]
    return [command for command in plant.sim.mailbox.log if command.code not in gets] + in_meters


def audited(plant, outcome):
    entries = [entry for entry in plant.station.audit.entries() if entry.action != "login"]
    return sum(entry.count for entry in entries if entry.outcome == outcome)


@pytest.mark.parametrize("role", Role, ids=lambda role: role.label)
async def test_each_method(plant, role):
    async with logged_in(plant.server, plant.station, role.label) as client:

        async def call(parent, method, name):
            wanted = ua.CallMethodRequest(parent, method, await arguments_for(client, method, name))
            return (await client.services.call([wanted]))[0].StatusCode.name

        methods = [*await everything(client, ua.NodeClass.Method), *REFRESHES]
        assert {"Acknowledge", "Suspend", "GetLatestResult", "StartTest"} < {name for _, _, name in methods}
        may = {method: role >= (least_role(method, name) or 99) for _, method, name in methods}
        shown = await client.read_all(may, ua.AttributeIds.UserExecutable)
        assert dict(zip(may, (one.Value.Value for one in shown), strict=True)) == may

        forbidden = [one for one in methods if not may[one[1]]]
        for one in forbidden:
            assert await call(*one) == ("BadUserAccessDenied" if least_role(*one[1:]) else "BadNotExecutable"), one
        assert (changes_in_devices(plant), audited(plant, "refused"), audited(plant, "done")) == ([], len(forbidden), 0)

        # Last of all the run that goes on in the background, since it owns an axis.
        methods.sort(key=lambda one: one[1].Identifier == "Recipes.gap.Start")
        answers = {one[1].Identifier: await call(*one) for one in methods if may[one[1]]}
    assert [path for path, status in answers.items() if status in NOT_PERMITTED] == []
    commands = [status for path, status in answers.items() if str(path).startswith("Units.")]
    assert commands == ["Good"] * {Role.OBSERVER: 12, Role.OPERATOR: 17, Role.ENGINEER: 31}[role]
    assert bool(changes_in_devices(plant)) == bool(audited(plant, "done")) == (role > Role.OBSERVER)
    of_operators = {status for path, status in answers.items() if re.match(r"Recipes|Station\.Alarms", str(path))}
    assert of_operators == ({"Good"} if role > Role.OBSERVER else set())


@pytest.mark.parametrize("role", Role, ids=lambda role: role.label)
async def test_each_variable(plant, role):
    async with logged_in(plant.server, plant.station, role.label) as client:
        nodes = [node for _, node, _ in await everything(client, ua.NodeClass.Variable)]
        levels, shown, types = [
            [one.Value.Value for one in await client.read_all(nodes, attribute)]
            for attribute in (ua.AttributeIds.AccessLevel, ua.AttributeIds.UserAccessLevel, ua.AttributeIds.DataType)
        ]
        expected, writes = [], []
        for node, level, kind in zip(nodes, levels, types, strict=True):
            path = str(node.Identifier)
            of_handshake = path in ("Recipes.gap.Handshake.PartId", "Recipes.gap.Handshake.Trigger")
            assert bool(level & WRITABLE) == of_handshake or re.fullmatch(METER_SETTING, path), path
            least = Role.OPERATOR if of_handshake else Role.ENGINEER
            expected.append("BadNotWritable" if not level & WRITABLE else "BadUserAccessDenied" if role < least else "")
            writes.append(ua.WriteValue(node, 13, None, ua.DataValue(variant(BY_TYPE.get(kind.Identifier, 0)))))
        assert [bool(level & WRITABLE) for level in shown] == [not refusal for refusal in expected]
        assert Counter(expected)["BadNotWritable"] > 300
        assert sum(bool(level & WRITABLE) for level in levels) > 100

        async def write(allowed):
            chosen = [one for one, refusal in zip(writes, expected, strict=True) if allowed != bool(refusal)]
            batches = [ua.WriteParameters(chosen[start : start + 20]) for start in range(0, len(chosen), 20)]
            return [status.name for batch in batches for status in await client.services.write(batch)]

        assert await write(allowed=False) == list(filter(None, expected))
        assert (changes_in_devices(plant), audited(plant, "refused")) == ([], len(list(filter(None, expected))))
        answers = await write(allowed=True)
    assert not set(answers) & set(NOT_PERMITTED)
    assert ("Good" in answers, bool(changes_in_devices(plant))) == (role > Role.OBSERVER, role is Role.ENGINEER)


async def test_an_engineer_cannot_rewrite_any_attribute_of_a_node(plant):
    paths = ["Units.G1", "Units.G1.Frames.A.Value", "Recipes.gap.Run", "Recipes.gap.Handshake.Trigger", 2255]
    async with logged_in(plant.server, plant.station, "engineer") as client:
        for attribute in set(ua.AttributeIds) - {ua.AttributeIds.Value}:
            held = await client.read_all(paths, attribute)
            writes = [
                ua.WriteValue(node_id(path), attribute, None, ua.DataValue(one.Value))
                for path, one in zip(paths, held, strict=True)
            ]
            answers = {status.name for status in await client.services.write(ua.WriteParameters(writes))}
            assert answers <= {"BadNotWritable", "BadAttributeIdInvalid"}
        assert {one.Value.Value for one in await client.read_all(paths, ua.AttributeIds.UserWriteMask)} == {0}


async def test_a_demoted_user_loses_a_method_within_the_session(plant):
    method = "Units.G1.Frames.A.SetPreset"
    async with logged_in(plant.server, plant.station, "engineer") as client:
        await client.call(method, 1.5)
        Users(plant.station.plant.data).change("engineer", role=Role.OPERATOR)
        assert await client.value(method, ua.AttributeIds.UserExecutable) is False
        assert (await client.try_call(method, 2.5)).StatusCode.name == "BadUserAccessDenied"
        assert await client.call("Units.G1.Frames.A.GetPreset") == [1.5]
    _, change, refusal = plant.station.audit.entries()
    assert (change.user, change.role, change.outcome, change.via) == ("engineer", "engineer", "done", "opcua")
    assert (refusal.user, refusal.role, refusal.outcome, refusal.target) == ("engineer", "operator", "refused", method)
