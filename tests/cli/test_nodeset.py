from xml.etree import ElementTree

from controller.cli.main import main
from controller.station.lock import plant_lock
from tests.rig import example, rig


def instances(xml):
    nodes = {node.get("NodeId"): node for node in ElementTree.fromstring(xml) if node.get("NodeId")}
    return {node_id.removeprefix("ns=2;s="): node for node_id, node in nodes.items() if node_id.startswith("ns=2;")}


async def test_it_touches_no_device_and_no_data_and_works_beside_a_controller(tmp_path, capsys):
    async with rig(tmp_path, {"shaft": example("shaft")}, meters=True, start=False) as plant:
        assert main(["nodeset", str(plant.file)]) == 0
        alone = capsys.readouterr().out
        assert (plant.sim.connections.opened, list(plant.sim.log), (tmp_path / "data").exists()) == (0, [], False)
        await plant.start()
        with plant_lock(plant.station.plant):
            assert main(["nodeset", str(plant.file)]) == 0
        assert capsys.readouterr().out == alone
    nodes = instances(alone)
    assert {"Units.G1.Frames.P.Comparator.Zone", "Meters.Rinse.Resistivity", "Recipes.shaft.Last.Runout"} < set(nodes)
    assert nodes["Recipes.shaft.Handshake.Trigger"].get("AccessLevel") == "3"
    assert nodes["Recipes.shaft.Last.Values"].get("ArrayDimensions") == "2"
    assert nodes["Recipes.shaft.Run.OutputArguments"].findtext(".//{*}ArrayDimensions/{*}UInt32") == "2"
    assert nodes["Recipes.shaft.Run"].get("MethodDeclarationId") == "ns=1;s=RecipeType.Run"


async def test_recipes_only_and_users_text_stays_text(tmp_path, capsys):
    text = 'description: "<b> & \\a"\nframes: {a: {unit: G1, frame: A}}\nsteps: [reset: [a]]\n'
    async with rig(tmp_path, {"外径": text}, start=False) as plant:
        assert main(["nodeset", str(plant.file), "--recipes-only"]) == 0
    nodes = instances(capsys.readouterr().out)
    assert {path.split(".")[0] for path in nodes} == {"Recipes"}
    assert nodes["Recipes.外径"].findtext("{*}Description") == "<b> & \\x07"


async def test_a_broken_recipe_gives_its_fault_and_no_file(tmp_path, capsys):
    async with rig(tmp_path, {"broken": "stepz: []\n"}, start=False) as plant:
        assert main(["nodeset", str(plant.file)]) == 2
    printed = capsys.readouterr()
    assert (printed.out, "broken.yaml:3" in printed.err) == ("", True)
