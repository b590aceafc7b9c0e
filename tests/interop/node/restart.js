// An HMI that leaves reconnecting to the library. It writes a part id when the test may restart the controller.
import { AttributeIds, DataType, TimestampsToReturn } from "node-opcua-client";
import { answer, withSession } from "./connect.js";
import { namespaces, subscribe, until, watch } from "./watching.js";

async function watchOverRestart(session) {
  const { plant } = await namespaces(session);
  const node = (path) => `ns=${plant};s=${path}`;
  const subscription = await subscribe(session);
  const frame = { nodeId: node("Units.G1.Frames.A.Value"), attributeId: AttributeIds.Value };
  let value;
  const item = await subscription.monitor(frame, { samplingInterval: 50 }, TimestampsToReturn.Both);
  item.on("changed", (data) => (value = data.value.value));
  const events = await watch(subscription, node("Station.ResultManagement"), ["SourceName"]);
  const restored = new Promise((resolve) => session.once("session_restored", resolve));
  const run = async (part) => {
    const inputArguments = [{ dataType: DataType.String, value: part }, { dataType: DataType.UInt32, value: 0 }];
    return session.call({ objectId: node("Recipes.idle"), methodId: node("Recipes.idle.Run"), inputArguments });
  };

  await run("before");
  await until(() => events.length === 1);
  const trigger = { dataType: DataType.String, value: "restart" };
  const partId = { nodeId: node("Recipes.idle.Handshake.PartId"), attributeId: AttributeIds.Value };
  await session.write({ ...partId, value: { value: trigger } }).catch(() => {});
  await restored;
  await until(() => value > 0);
  const status = (await run("after")).statusCode.name;
  await until(() => events.length === 2);
  return { value, status };
}

answer(() => withSession(process.argv[2], watchOverRestart, { connectionStrategy: undefined }));
