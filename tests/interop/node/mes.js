// An MES. With "standard", it takes the structures of OPC 40001-101 from the NodeSet that node-opcua ships, and never
// asks our server for a definition. With "server", it goes by the server's definitions, as a generic client does.
import { fileURLToPath } from "node:url";
import * as ua from "node-opcua";
import { answer, withSession } from "./connect.js";
import { follow, namespaces, subscribe, until, watch } from "./watching.js";

const [login, definitions, runs] = process.argv.slice(2);
const OUR_TYPES = fileURLToPath(new URL("../../../nodeset/station/machinery.NodeSet2.xml", import.meta.url));

async function decodeByTheStandard(session) {
  const space = ua.AddressSpace.create();
  for (const uri of (await session.readNamespaceArray()).slice(1)) space.registerNamespace(uri);
  const { standard, di, ia, machinery, machineryResult } = ua.nodesets;
  await ua.generateAddressSpace(space, [standard, di, ia, machinery, machineryResult, OUR_TYPES]);
  session.$$extraDataTypeManager = await ua.ensureDatatypeExtracted(space);
}

const fieldsOf = (structure) => Object.fromEntries(Object.entries(structure).filter(([name]) => name !== "_schema"));
const int64 = ([high, low]) => high * 2 ** 32 + low;

function plain({ resultMetaData: meta, resultContent }) {
  return {
    id: meta.resultId,
    part: meta.partId,
    recipe: [meta.externalRecipeId, meta.internalRecipeId],
    evaluation: [meta.resultEvaluation, int64(meta.resultEvaluationCode), meta.resultState],
    details: meta.resultEvaluationDetails?.text ?? null,
    times: [meta.processingTimes.startTime, meta.processingTimes.endTime, meta.creationTime],
    content: resultContent.map(({ value }) => fieldsOf(value)),
  };
}

async function call(session, objectId, path, ...given) {
  const inputArguments = given.map(([dataType, value]) => ({
    dataType,
    value,
    arrayType: Array.isArray(value) ? ua.VariantArrayType.Array : ua.VariantArrayType.Scalar,
  }));
  const result = await session.call({ objectId, methodId: await follow(session, objectId, path), inputArguments });
  if (!result.statusCode.isGood()) throw new Error(`${path}: ${result.statusCode} ${result.inputArgumentResults}`);
  return result.outputArguments.map((output) => output.value);
}

async function children(session, nodeId) {
  const { references } = await session.browse({ nodeId, referenceTypeId: "HierarchicalReferences", includeSubtypes: true, resultMask: 63 });
  return references;
}

async function nameplate(session, { di }, nodeId) {
  const plate = {};
  for (const property of await children(session, await follow(session, nodeId, `<HasAddIn>${di}:Identification`))) {
    const { value } = (await session.read({ nodeId: property.nodeId, attributeId: ua.AttributeIds.Value })).value;
    if (property.browseName.namespaceIndex === di) plate[property.browseName.name] = value.text ?? value;
  }
  return plate;
}

async function describeMachine(session, ns, machine) {
  const nameplates = { Station: await nameplate(session, ns, machine) };
  for (const part of await children(session, await follow(session, machine, `<HasAddIn>${ns.machinery}:Components`))) {
    nameplates[part.browseName.name] = await nameplate(session, ns, part.nodeId);
  }
  const path = `/${ns.machinery}:MachineryBuildingBlocks<HasAddIn>${ns.machinery}:MachineryItemState/CurrentState`;
  const state = await session.read({ nodeId: await follow(session, machine, path), attributeId: ua.AttributeIds.Value });
  const deviceSet = await children(session, await follow(session, "ObjectsFolder", `/${ns.di}:DeviceSet`));
  return { nameplates, state: state.value.value.text, deviceSet: deviceSet.map((one) => one.browseName.name) };
}

async function transferResults(session, ns, machine) {
  const management = await follow(session, machine, `/${ns.result}:ResultManagement`);
  const method = (name, ...given) => call(session, management, `/${ns.result}:${name}`, ...given);
  const names = (path) => path.map((name) => `${ns.result}:${name}`);
  const fields = [names(["Result"]), names(["Result", "ResultMetaData", "PartId"])].map((path) => path.join("."));
  const resultReady = ua.coerceNodeId(`ns=${ns.result};i=1002`);
  const events = await watch(await subscribe(session), "Server", fields, ua.ofType(resultReady));
  for (const [recipe, part] of JSON.parse(runs)) {
    await call(session, `ns=${ns.plant};s=Recipes.${recipe}`, `/${ns.types}:Run`, ["String", part], ["UInt32", 0]);
  }
  await until(() => events.length === JSON.parse(runs).length);

  const [handle, latest] = await method("GetLatestResult", ["Int32", -1]);
  const released = [];
  for (let time = 0; time < 2; time++) released.push(...(await method("ReleaseResultHandle", ["UInt32", handle])));
  const evaluation = new ua.SimpleAttributeOperand({
    typeDefinitionId: resultReady,
    browsePath: names(["Result", "ResultMetaData", "ResultEvaluation"]).map(ua.coerceQualifiedName),
    attributeId: ua.AttributeIds.Value,
  });
  const literal = (value) => new ua.LiteralOperand({ value: { dataType: "Int32", value } });
  const notOk = new ua.ContentFilter({
    elements: [{ filterOperator: ua.FilterOperator.InList, filterOperands: [evaluation, literal(0), literal(2)] }],
  });
  const order = [ua.makeRelativePath(`/${names(["ResultMetaData", "PartId"]).join("/")}`)];
  const given = [["ExtensionObject", notOk], ["ExtensionObject", order], ["UInt32", 0], ["Int32", 0]];
  const [, ids] = await method("GetResultIdListFiltered", ...given);
  const byId = [];
  for (const id of ids) byId.push(plain((await method("GetResultById", ["String", id], ["Int32", 0]))[1]));
  const announced = events.map((event) => [event[fields[1]], plain(event[fields[0]])]);
  return { announced, latest: plain(latest), released, notOk: byId };
}

async function readHistory(session, ns) {
  const pages = [];
  let continuationPoint;
  do {
    const wanted = { nodeId: `ns=${ns.plant};s=Recipes.small.Last.Diameter`, continuationPoint };
    const page = await session.readHistoryValue(wanted, new Date(0), new Date(2 ** 42), { numValuesPerNode: 2, returnBounds: false });
    pages.push(page.historyData.dataValues.map((data) => [data.value.value, data.sourceTimestamp]));
    continuationPoint = page.continuationPoint;
  } while (continuationPoint?.length);
  return pages;
}

async function catchUp(session, ns, machine) {
  const found = [];
  for (let sequence = 0, more = true; more; ) {
    const given = [["UInt64", sequence], ["UInt32", 2]];
    const [results, reached, missing, left] = await call(session, machine, `/${ns.types}:GetResultsAfter`, ...given);
    found.push([JSON.parse(results).map((result) => result.id), int64(missing)]);
    [sequence, more] = [int64(reached), left];
  }
  return found;
}

answer(() =>
  withSession(login, async (session) => {
    if (definitions === "standard") await decodeByTheStandard(session);
    const ns = await namespaces(session);
    const [{ nodeId: machine }] = await children(session, await follow(session, "ObjectsFolder", `/${ns.machinery}:Machines`));
    return {
      ...(await describeMachine(session, ns, machine)),
      ...(await transferResults(session, ns, machine)),
      history: await readHistory(session, ns),
      caughtUp: await catchUp(session, ns, machine),
    };
  }),
);
