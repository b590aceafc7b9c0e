// Loads a NodeSet file into node-opcua's own address space, and tells what it made of the plant.
import { AddressSpace, generateAddressSpace, nodesets } from "node-opcua";
import { answer } from "./connect.js";

answer(async () => {
  const space = AddressSpace.create();
  await generateAddressSpace(space, [nodesets.standard, process.argv[2]]);
  const plant = space.getNamespaceIndex("urn:gaugectl:plant");
  const find = (path) => space.findNode(`ns=${plant};s=${path}`);
  const describe = (argument) => [argument.name, argument.dataType.value, argument.valueRank];
  const run = space.rootFolder.objects.recipes.getFolderElementByName("shaft").getMethodByName("Run");
  return {
    folders: space.rootFolder.objects.getFolderElements().filter((node) => node.nodeId.namespace === plant).map((node) => node.browseName.name),
    type: find("Recipes.shaft").typeDefinitionObj.browseName.name,
    inputs: run.getInputArguments().map(describe),
    outputs: run.getOutputArguments().map(describe),
    unit: find("Recipes.shaft.Last.Diameter.EngineeringUnits").readValue().value.value.displayName.text,
    range: find("Units.G1.Frames.P.Value.EURange")?.readValue().value.value.high ?? null,
  };
});
