// Asks about Sym(4) with each of jayson's clients: node jayson.js TCP_PORT HTTP_PORT
const assert = require("node:assert");
const jayson = require("jayson/promise");

const host = "127.0.0.1";
const [tcpPort, httpPort] = process.argv.slice(2).map(Number);

async function ask(name, client) {
  const created = await client.request("group.create", { generators: [[2, 3, 4, 1], "(1,2)"] });
  const handle = created.result.handle;
  const [order, unknown] = await client.request([
    client.request("group.order", { handle }, undefined, false),
    client.request("group.order", { handle: "none" }, undefined, false),
  ]);
  assert.equal(unknown.error.code, -32001);
  console.log(name, order.result.order);
}

async function main() {
  await ask("tcp", jayson.client.tcp({ host, port: tcpPort }));
  await ask("http", jayson.client.http({ host, port: httpPort }));
  const client = jayson.client.websocket({ url: `ws://${host}:${httpPort}` });
  await new Promise((resolve) => client.ws.on("open", resolve));
  await ask("websocket", client);
  client.ws.close();
}

setTimeout(() => assert.fail("no answer"), 120_000).unref();
main();
