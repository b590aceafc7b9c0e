// Uses the plant's model as a PLC or an HMI would. Arguments: the login, then the name of a task below.
import {
  AttributeIds,
  DataChangeFilter,
  DataChangeTrigger,
  DataType,
  DeadbandType,
  NodeClass,
  TimestampsToReturn,
} from "node-opcua-client";
import { answer, withSession } from "./connect.js";
import { namespaces, subscribe, until } from "./watching.js";

const [login, task, given] = process.argv.slice(2);
const FRAME = "Units.G1.Frames.C";
const plain = ({ value }) => (ArrayBuffer.isView(value) ? [...value] : value);

async function plantOf(session) {
  const ns = await namespaces(session);
  const id = (path) => `ns=${ns.plant};s=${path}`;
  const read = (nodeId, more) => session.read({ nodeId, attributeId: AttributeIds.Value, ...more });

  // Types each argument as the server declares it.
  async function call(path, values = [], methodId = id(path)) {
    const declared = values.length ? (await read(id(`${path}.InputArguments`))).value.value : [];
    const inputArguments = values.map((value, at) => ({ dataType: declared[at].dataType.value, value }));
    const result = await session.call({ objectId: id(path.replace(/\.[^.]+$/, "")), methodId, inputArguments });
    if (!result.statusCode.isGood()) throw new Error(`${path}: ${result.statusCode}`);
    return result.outputArguments.map(plain);
  }

  async function show(millimetres) {
    await call(`${FRAME}.SetPreset`, [millimetres]);
    await call(`${FRAME}.CallPreset`);
    await until(async () => (await read(id(`${FRAME}.Value`))).value.value === millimetres);
  }
  return { ns, id, read, call, show };
}

async function monitor(subscription, nodeId, parameters = {}, indexRange = undefined) {
  const seen = [];
  const target = { nodeId, attributeId: AttributeIds.Value, indexRange };
  const settings = { samplingInterval: 0, queueSize: 100, discardOldest: true, ...parameters };
  await new Promise((resolve, reject) =>
    subscription.monitor(target, settings, TimestampsToReturn.Both, (error, item) => {
      if (error) return reject(error);
      item.on("changed", (data) => seen.push([plain(data.value), data.statusCode.value]));
      resolve();
    }),
  );
  return seen;
}

const tasks = {
  // Every node below Objects, in pages of 5 references, with each variable's value read.
  async browse(session) {
    const { ns } = await plantOf(session);
    session.requestedMaxReferencesPerNode = 5;
    const found = new Map();
    for (let level = ["ObjectsFolder"]; level.length; ) {
      const nodes = level.splice(0, 50);
      const wanted = nodes.map((nodeId) => ({ nodeId, referenceTypeId: "HierarchicalReferences", includeSubtypes: true, resultMask: 63 }));
      for (let page of await session.browse(wanted)) {
        for (; page; page = page.continuationPoint?.length && (await session.browseNext(page.continuationPoint, false))) {
          for (const reference of page.references.filter((one) => !found.has(one.nodeId.toString()))) {
            found.set(reference.nodeId.toString(), reference);
            level.push(reference.nodeId);
          }
        }
      }
    }
    const all = [...found.values()];
    const variables = all.filter((one) => one.nodeClass === NodeClass.Variable);
    const values = await session.read(variables.map(({ nodeId }) => ({ nodeId, attributeId: AttributeIds.Value })));
    return {
      paths: all.filter(({ nodeId }) => nodeId.namespace === ns.plant).map(({ nodeId }) => nodeId.value),
      statuses: [...new Set(values.map((data) => data.statusCode.name))],
    };
  },

  async commands(session) {
    const { call } = await plantOf(session);
    const outputs = [];
    for (const [path, values] of JSON.parse(given)) outputs.push(await call(path, values));
    return outputs;
  },

  async subscriptions(session) {
    const { id, show } = await plantOf(session);
    const [subscription, held] = [await subscribe(session), await subscribe(session)];
    const value = id(`${FRAME}.Value`);
    const deadband = (deadbandType, deadbandValue) => ({
      filter: new DataChangeFilter({ trigger: DataChangeTrigger.StatusValue, deadbandType, deadbandValue }),
    });
    await held.setPublishingMode(false);
    const seen = {
      overflowed: await monitor(held, value, { queueSize: 2 }),
      absolute: await monitor(subscription, value, deadband(DeadbandType.Absolute, 1)),
      percent: await monitor(subscription, value, deadband(DeadbandType.Percent, 0.011)),
      element: await monitor(subscription, id("Units.G1.Values"), {}, "2"),
      every: await monitor(subscription, value),
    };
    for (const millimetres of [0.5, 1, 1.5, 2, 2.5, 3]) {
      await show(millimetres);
      await until(() => seen.every.at(-1)?.[0] === millimetres);
    }
    await held.setPublishingMode(true);
    await until(() => seen.overflowed.length === 2 && seen.element.length === 7);
    const transfer = session.transferSubscriptions({ subscriptionIds: [subscription.subscriptionId] });
    return { ...seen, transfer: await transfer.then(String, (error) => error.message) };
  },

  async recipe(session) {
    const { ns, id, read, call } = await plantOf(session);
    const run = await call("Recipes.shaft.Run", ["P1", 1], `ns=${ns.types};s=RecipeType.Run`);
    const repeated = await call("Recipes.shaft.Run", ["P1", 1]);
    const names = ["PartId", "Trigger", "Done", "Verdict"].map((name) => id(`Recipes.shaft.Handshake.${name}`));
    const [part, trigger, done, verdict] = await session.registerNodes(names);
    const write = (nodeId, dataType, value) =>
      session.write({ nodeId, attributeId: AttributeIds.Value, value: { value: { dataType, value } } });
    await write(part, DataType.String, "P2");
    await write(trigger, DataType.Boolean, true);
    await until(async () => (await read(done)).value.value);
    const shown = [verdict, id("Recipes.shaft.Last.PartId"), id("Recipes.shaft.ResultCount")];
    const handshake = await Promise.all(shown.map(async (nodeId) => (await read(nodeId)).value.value));
    return { run, repeated, handshake };
  },
};

const LIKE_A_PLC = { transportSettings: { receiveBufferSize: 8192, sendBufferSize: 8192 } };
answer(() => withSession(login, tasks[task], LIKE_A_PLC));
