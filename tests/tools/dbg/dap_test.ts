import { assert, assertEquals, assertRejects } from "@std/assert";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { toolArgs } from "../../support/cli.ts";
import { COPY } from "../../support/vm.ts";
import { assertInOrder, debugFolder, GUEST } from "./support.ts";

/** The client leaves a timer behind for each event that it has waited for. */
const LENIENT = { sanitizeOps: false, sanitizeResources: false };

async function connect(source: string, launch: object, initialize = {}) {
  const folder = debugFolder(source);
  const child = spawn(Deno.execPath(), [...toolArgs("dbg"), "--dap"], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const exit = once(child, "exit");
  const client = new DebugClient("", "", "ducky");
  client.defaultTimeout = 30_000;
  client.connect(child.stdout, child.stdin);
  let printed = "";
  client.on("output", ({ body }) => printed += body.category === "stdout" ? body.output : "");
  const ask = async (command: string, args = {}) => (await client.send(command, args)).body;
  const capabilities = await ask("initialize", {
    adapterID: "ducky",
    pathFormat: "path",
    ...initialize,
  });
  await Promise.all([
    client.waitForEvent("initialized"),
    ask("launch", { program: "guest.s", cwd: folder.root, ...launch }),
  ]);
  return {
    client,
    folder,
    capabilities,
    ask,
    printed: () => printed,
    source: { path: Deno.realPathSync(folder.path("guest.s")) },
    /** Returns the reason of the stop that follows, and the line there. */
    async move(command: string, args = {}) {
      const [{ body }] = await Promise.all([
        client.waitForEvent("stopped"),
        ask(command, { threadId: 1, ...args }),
      ]);
      const { stackFrames } = await ask("stackTrace", { threadId: body.threadId });
      return [body.reason, stackFrames[0].line];
    },
    async [Symbol.asyncDispose]() {
      await ask("disconnect");
      const [status] = await exit;
      folder[Symbol.dispose]();
      assertEquals(status, 0);
    },
  };
}

Deno.test(
  "an editor shows C's frames and variables, changes and watches them",
  LENIENT,
  async () => {
    const path = fileURLToPath(new URL("../../core/debug/list.c", import.meta.url));
    await using session = await connect("", { program: path, stopOnEntry: true, terminal: true });
    const { ask, move, client } = session;
    let printed = "";
    client.on("duckyOutput", ({ body }) => printed += body.output);
    await ask("setBreakpoints", {
      source: { path },
      breakpoints: [{ line: 22, condition: "head" }],
    });
    assertEquals((await move("configurationDone"))[0], "entry");
    assertEquals([await move("continue"), printed.trim()], [["breakpoint", 23], "10"]);

    const { stackFrames: [inner, outer, ...rest] } = await ask("stackTrace", { threadId: 1 });
    assertEquals([inner.name.replace(/0x\w+/, "P"), outer.name, rest], [
      "push(head = P, key = 12)",
      "main()",
      [],
    ]);
    const open = async ({ variablesReference }, more = {}) =>
      (await ask("variables", { variablesReference, ...more })).variables;
    const [locals, globals] = (await ask("scopes", { frameId: outer.id })).scopes;
    const [p] = await open(locals);
    assertEquals((await open(p)).map((it) => [it.evaluateName, it.type, it.value]), [
      ["p->key", "int", "10"],
      ["p->next", "struct node *", "0x0"],
    ]);
    const zeros = (await open(globals)).find(({ name }) => name === "zeros");
    assertEquals([zeros.indexedVariables, (await open(zeros, { start: 498, count: 9 })).length], [
      500,
      2,
    ]);
    await ask("setVariable", { ...zeros, name: "[499]", value: "p->key + i" });
    const typed = async (expression: string) =>
      (await ask("evaluate", { expression, frameId: outer.id, context: "repl" })).result;
    assertEquals([await typed("zeros[499]"), await typed("i"), await typed("p i + 1")], [
      "11",
      "1",
      "2",
    ]);

    const { dataId } = await ask("dataBreakpointInfo", { ...p, name: "key" });
    await ask("setDataBreakpoints", { breakpoints: [{ dataId }] });
    assertEquals(await move("reverseContinue"), ["data breakpoint", 24]);

    await ask("setDataBreakpoints", { breakpoints: [] });
    await ask("setFunctionBreakpoints", { breakpoints: [{ name: "printf" }] });
    await move("continue");
    const [{ source }] = (await ask("stackTrace", { threadId: 1 })).stackFrames;
    assertInOrder((await ask("source", source)).content, "int printf(");
  },
);

Deno.test("a client's terminal types to the guest", LENIENT, async () => {
  await using session = await connect(COPY, { stopOnEntry: true, terminal: true });
  let printed = "";
  session.client.on("duckyOutput", ({ body }) => printed += body.output);
  await session.move("configurationDone");
  await session.ask("duckyInput", { text: "hi\n\x04" });
  await session.move("continue");
  assertEquals(printed, "hi\n");
});

Deno.test("an editor sets breakpoints and steps both ways, up to the end", LENIENT, async () => {
  await using session = await connect(GUEST, { stopOnEntry: true });
  const { client, ask, move, source } = session;
  assert(session.capabilities.supportsStepBack);
  const { breakpoints } = await ask("setBreakpoints", {
    source,
    breakpoints: [{ line: 8, hitCondition: "2" }, { line: 90 }],
  });
  assertEquals(breakpoints.map(({ verified, line }) => [verified, line]), [[true, 9], [
    false,
    undefined,
  ]]);
  assertEquals(await move("configurationDone"), ["entry", 2]);
  await Promise.all([
    client.assertStoppedLocation("breakpoint", { ...source, line: 9 }),
    client.continueRequest({ threadId: 1 }),
  ]);
  const { stackFrames } = await ask("stackTrace", { threadId: 1 });
  assertEquals(stackFrames.map(({ name, line }) => [name, line]), [["greet", 9], ["again", 4]]);
  await ask("setBreakpoints", { source, breakpoints: [] });

  assertEquals(await move("stepIn", { granularity: "instruction" }), ["step", 9]);
  assertEquals(await move("next"), ["step", 10]);
  assertEquals(await move("stepOut"), ["step", 5]);
  assertEquals(await move("stepBack"), ["step", 4]);
  assertEquals(await move("stepIn"), ["step", 9]);
  await ask("setInstructionBreakpoints", {
    breakpoints: [{ instructionReference: "0x20000", offset: 4 }],
  });
  assertEquals(await move("reverseContinue"), ["instruction breakpoint", 3]);
  await ask("setFunctionBreakpoints", { breakpoints: [{ name: "end", condition: "r0 == 0" }] });
  assertEquals(await move("continue"), ["function breakpoint", 7]);
  assertEquals(await move("continue"), ["halted", 7]);

  const { dataId } = await ask("dataBreakpointInfo", { name: "count" });
  assertEquals((await ask("dataBreakpointInfo", { name: "r0" })).dataId, null);
  await ask("setDataBreakpoints", { breakpoints: [{ dataId, accessType: "write" }] });
  assertEquals(await move("reverseContinue"), ["function breakpoint", 7]);
  assertEquals(await move("reverseContinue"), ["data breakpoint", 11]);
  for (const reason of ["data breakpoint", "function breakpoint", "halted"]) {
    assertEquals((await move("continue"))[0], reason);
  }
  const [{ body }] = await Promise.all([
    client.waitForEvent("exited"),
    client.waitForEvent("terminated"),
    ask("continue", { threadId: 1 }),
  ]);
  assertEquals([body.exitCode, session.printed()], [7, "!!!"]);
});

Deno.test(
  "an editor reads and changes each core's registers, memory and code",
  LENIENT,
  async () => {
    const launch = { stopOnEntry: true, args: ["--set-option", "machine:cores=2"] };
    await using session = await connect(GUEST, launch, { linesStartAt1: false });
    const { ask, move } = session;
    assertEquals(await move("configurationDone"), ["entry", 1]);
    assertEquals((await ask("threads")).threads, [{ id: 1, name: "Core #0:#0" }, {
      id: 2,
      name: "Core #0:#1",
    }]);
    const { stackFrames: [{ id: frameId }] } = await ask("stackTrace", { threadId: 2 });
    const { scopes: [registers, data] } = await ask("scopes", { frameId });
    const valueOf = async (scope, name) =>
      (await ask("variables", scope)).variables.find((each) => each.name === name).value;
    assertEquals([await valueOf(registers, "cr0"), await valueOf(data, "name")], [
      "0x00000001 1",
      '"duck"',
    ]);
    await ask("setVariable", {
      variablesReference: registers.variablesReference,
      name: "r5",
      value: "*count + 1",
    });
    assertEquals((await ask("evaluate", { expression: "r5", frameId })).result, "0x0000000a 10");
    assertEquals((await ask("evaluate", { expression: "r5" })).result, "0x00000000 0");

    const { memoryReference } = await ask("evaluate", { expression: "name" });
    await ask("writeMemory", { memoryReference, data: btoa("l") });
    assertEquals(atob((await ask("readMemory", { memoryReference, count: 4 })).data), "luck");
    assertEquals(await ask("readMemory", { memoryReference: "0x8000", offset: -2, count: 6 }), {
      address: "0x00007ffe",
      data: "AAA=",
      unreadableBytes: 4,
    });
    const code = (memoryReference) =>
      ask("disassemble", { memoryReference, instructionOffset: -1, instructionCount: 2 });
    const { instructions: [, call] } = await code("0x20008");
    assertEquals([call.address, call.instruction, call.symbol, call.line], [
      "0x00020008",
      "call greet",
      "again",
      3,
    ]);
    assertEquals((await code("0")).instructions.map((each) => each.presentationHint), [
      "invalid",
      undefined,
    ]);
  },
);

Deno.test(
  "a running guest takes input from the console and can be paused, and bad requests fail alone",
  LENIENT,
  async () => {
    await using session = await connect(COPY, {});
    const { client, ask, move } = session;
    const type = (expression) => ask("evaluate", { expression, context: "repl" });
    await ask("configurationDone");
    await Promise.all([client.assertOutput("stdout", "héllo\n"), type("input héllo")]);
    await assertRejects(() => ask("next", { threadId: 1 }), Error, "running");
    assertEquals(await move("pause"), ["pause", 2]);
    assertEquals(await move("evaluate", { expression: "back 2", context: "repl" }), ["step", 2]);
    assertInOrder((await type("info history")).result, "the history runs from 0");
    assertEquals((await type("1 + 1")).result, "0x00000002 2");
    await assertRejects(() => ask("stackTrace", { threadId: 9 }), Error, "no thread 9");
    await assertRejects(() => ask("setBreakpoints"), Error, "malformed");
    await assertRejects(
      () => ask("readMemory", { memoryReference: "0", count: 1e12 }),
      Error,
      "not an integer from",
    );
    await assertRejects(() => ask("goto"), Error, "not supported");
  },
);

Deno.test("a countdown goes on when the file's other breakpoints change", LENIENT, async () => {
  await using session = await connect(GUEST, {});
  const { ask, move, source } = session;
  const counted = { line: 4, hitCondition: "3" };
  await ask("setBreakpoints", { source, breakpoints: [counted, { line: 5 }] });
  assertEquals(await move("configurationDone"), ["breakpoint", 5]);
  await ask("setBreakpoints", { source, breakpoints: [counted] });
  assertEquals(await move("continue"), ["breakpoint", 4]);
  assertEquals((await ask("evaluate", { expression: "r0" })).result, "0x00000001 1");
});

Deno.test("a source is known by its file, and not by its name", LENIENT, async () => {
  await using session = await connect(GUEST, {});
  const { ask, move, folder } = session;
  const set = async (path: string) =>
    (await ask("setBreakpoints", { source: { path }, breakpoints: [{ line: 5 }] })).breakpoints[0];
  assertEquals((await set(folder.write("other/guest.s", folder.text("guest.s")))).verified, false);
  Deno.symlinkSync(".", folder.path("link"));
  Deno.symlinkSync("guest.s", folder.path("alias.s"));
  for (const name of ["link/guest.s", "alias.s"]) assert((await set(folder.path(name))).verified);
  assertEquals(await move("configurationDone"), ["breakpoint", 5]);
  const { stackFrames: [{ source }] } = await ask("stackTrace", { threadId: 1 });
  assertEquals(source.path, folder.path("link/guest.s"));
});

Deno.test("a write may be partial, and a watched variable is its scope's", LENIENT, async () => {
  await using session = await connect("hlt 0\n.data\n.type ip, byte, 1\ncount: .word 1", {});
  const { ask } = session;
  const write = { memoryReference: "0x8000", offset: -2, data: btoa("abcd") };
  await assertRejects(() => ask("writeMemory", write));
  assertEquals(await ask("writeMemory", { ...write, allowPartial: true }), {
    offset: -2,
    bytesWritten: 2,
  });
  assertEquals((await ask("readMemory", { memoryReference: "0x7ffe", count: 2 })).data, btoa("ab"));

  const { scopes: [registers, data] } = await ask("scopes", {});
  const watch = async ({ variablesReference }, name: string) =>
    (await ask("dataBreakpointInfo", { variablesReference, name })).dataId;
  const { variables: [{ memoryReference }] } = await ask("variables", data);
  assertEquals(await watch(data, "ip"), `${memoryReference}/1`);
  assertEquals([await watch(registers, "ip"), await watch(data, "count + 4")], [null, null]);
});

Deno.test("a run without debugging explains its fault", LENIENT, async () => {
  await using session = await connect("div r0, r0", { noDebug: true });
  const { client, ask } = session;
  const events = ["output", "exited"].map((name) => client.waitForEvent(name));
  const [said, exited] = await Promise.all([...events, ask("configurationDone")]);
  assertInOrder(said.body.output, "by zero");
  assertEquals(exited.body.exitCode, 125);
});

Deno.test("a fault is an exception, from which the editor can go back", LENIENT, async () => {
  await using session = await connect("nop\ndiv r0, r0", {});
  assertEquals(await session.move("configurationDone"), ["exception", 3]);
  assertEquals(await session.move("reverseContinue"), ["entry", 2]);
});

Deno.test("a launch that fails says why, and broken framing ends the adapter", async () => {
  using folder = debugFolder("bogus r0");
  const request = JSON.stringify({
    seq: 1,
    type: "request",
    command: "launch",
    arguments: { program: "guest.s" },
  });
  const stdin = `Content-Length: ${request.length}\r\n\r\n${request}Content-Length: x\r\n\r\n`;
  const { status, stdout, stderr } = await folder.run("dbg", ["--dap"], { stdin });
  assertInOrder(stdout, '"success":false', "guest.s:2");
  assertInOrder(stderr, "no Content-Length");
  assertEquals(status, 1);
});
