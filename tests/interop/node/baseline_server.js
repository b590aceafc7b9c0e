// The same baseline as tests/benchmarks/plain_asyncua.py, on node-opcua: `node baseline_server.js PORT FOLDER`.
import { DataType, MessageSecurityMode, OPCUACertificateManager, OPCUAServer, SecurityPolicy } from "node-opcua";

const OTHER_VARIABLES = ["Counts", "OutputMode", "Zone", "SelectedSet", "Error", "ReferencePassed", "Paused"];
const [port, folder] = process.argv.slice(2);
const say = console.log;
console.log = console.error;

const certificates = (name) => new OPCUACertificateManager({ rootFolder: `${folder}/${name}` });
const server = new OPCUAServer({
  port: Number(port),
  host: "127.0.0.1",
  hostname: "127.0.0.1",
  securityModes: [MessageSecurityMode.None],
  securityPolicies: [SecurityPolicy.None],
  serverCertificateManager: certificates("server"),
  userCertificateManager: certificates("users"),
  serverCapabilities: { maxMonitoredItems: 100000, maxMonitoredItemsPerSubscription: 100000 },
});
await server.initialize();

const space = server.engine.addressSpace;
const namespace = space.registerNamespace("urn:gaugectl:plant");
const values = [];
for (let number = 1; number <= 255; number++) {
  const unit = namespace.addObject({ organizedBy: space.rootFolder.objects, browseName: `G${number}` });
  for (const letter of "ABCDEFGHIJKLMNOP") {
    const path = `Units.G${number}.Frames.${letter}`;
    const frame = namespace.addObject({ componentOf: unit, browseName: letter, nodeId: `s=${path}` });
    const add = (name, dataType) =>
      namespace.addVariable({ componentOf: frame, browseName: name, nodeId: `s=${path}.${name}`, dataType });
    OTHER_VARIABLES.forEach((name) => add(name, "Int32"));
    values.push(add("Value", "Double"));
  }
}

let tick = 0;
const publish = () => {
  tick++;
  for (const variable of values) variable.setValueFromSource({ dataType: DataType.Double, value: tick / 10000 });
};
publish();
await server.start();
setInterval(publish, 500);
say("ready");
