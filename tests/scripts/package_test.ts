// Installs the project in each way that the README offers, outside the checkout. This needs the npm
// registry and takes a minute, so it runs only in CI, or with CI=true.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { dirname } from "node:path";
import { VERSION } from "../../tools/cli/tool.ts";
import { ROOT, scratch } from "../support/cli.ts";

const ignore = Deno.env.get("CI") !== "true";
const HELLO = "li r1, 0x8200  li r2, '!'  stb r1, r2  hlt 7";
const SPIN = "li r1, 0x8200  stb r1, r1  again: j again";

function shell(cwd: string, script: string) {
  const env = { PATH: `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}`, NO_COLOR: "1" };
  const command = new Deno.Command("bash", { args: ["-euo", "pipefail", "-c", script], cwd, env });
  const { success, stdout, stderr } = command.outputSync();
  assertEquals(success, true, `${script}\n${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout);
}

/** A folder with a git repository of the working tree in `checkout`, and an empty `user` beside it. */
function place() {
  const folder = scratch();
  shell(
    folder.root,
    `mkdir checkout
     git -C '${ROOT}' ls-files -z --cached --others --exclude-standard |
       tar -C '${ROOT}' --null --ignore-failed-read -cT - | tar -xC checkout
     cd checkout && git init -q && git add . && git -c user.name=t -c user.email=t@t.test commit -qm t`,
  );
  folder.write("user/hello.s", HELLO);
  folder.write("user/spin.s", SPIN);
  folder.write("user/machine.yaml", "machine: { cores: 2 }");
  return { ...folder, user: (script: string) => shell(folder.path("user"), script) };
}

/** Starts a server, and returns it with the address that it announces. */
async function startServer(command: string, args: string[], cwd: string) {
  const server = new Deno.Command(command, { args: [...args, "--port", "0"], cwd, stderr: "piped" })
    .spawn();
  let said = "";
  for await (const text of server.stderr.pipeThrough(new TextDecoderStream())) {
    if ((said += text).includes("\n")) break;
  }
  return {
    url: /\w+:\/\/\S+/.exec(said)[0],
    async [Symbol.asyncDispose]() {
      server.kill("SIGINT");
      await server.status;
    },
  };
}

async function checkCommand(ducky: string, folder: ReturnType<typeof place>) {
  const cwd = folder.path("user");
  assertEquals(
    folder.user(`${ducky} vm hello.s --machine-config machine.yaml || echo " $?"`),
    "!! 7\n",
  );
  assertEquals(folder.user(`${ducky} --version`), `ducky ${VERSION}\n`);

  await using workbench = await startServer(ducky, ["serve"], cwd);
  assertStringIncludes(await (await fetch(workbench.url)).text(), "workbench.js");

  await using network = await startServer(ducky, ["vm", "--network", "hello.s"], cwd);
  const socket = new WebSocket(network.url);
  let received = "";
  socket.onmessage = ({ data }) => received += data;
  await new Promise((resolve) => socket.onclose = resolve);
  assertEquals(received, "!");

  const spinning = new Deno.Command(ducky, {
    args: ["vm", "spin.s", "--report", "r.json"],
    cwd,
    stdout: "piped",
  }).spawn();
  for await (const _ of spinning.stdout) break;
  for (const signal of ["SIGUSR1", "SIGUSR2", "SIGINT"]) spinning.kill(signal);
  assertEquals((await spinning.status).code, 130);
  assertEquals(JSON.parse(folder.text("user/r.json")).reason, "interrupted");
}

for (
  const [source, install] of [
    [
      "a tarball",
      "(cd ../checkout && npm install --silent && npm pack --silent) && npm install --silent --ignore-scripts ../checkout/*.tgz",
    ],
    ["a git URL", 'npm install --silent "git+file://$PWD/../checkout"'],
  ]
) {
  Deno.test(`npm installs every command from ${source}`, { ignore }, async () => {
    using folder = place();
    folder.user(`echo {} > package.json && ${install}`);
    await checkCommand(folder.path("user/node_modules/.bin/ducky"), folder);
    const pipeline = "npx ducky-as < hello.s | npx ducky ld | npx ducky-vm - || echo $?";
    assertEquals(folder.user(pipeline), "!7\n");
  });
}

Deno.test("deno install -g makes the command from a checkout", { ignore }, async () => {
  using folder = place();
  shell(
    folder.path("checkout"),
    "deno install -q -g -A --unstable-lazy-dynamic-imports --root ../deno --config deno.json -n ducky tools/ducky.ts",
  );
  await checkCommand(folder.path("deno/bin/ducky"), folder);
});

Deno.test("another Deno project imports mod.ts, with types", { ignore }, () => {
  using folder = place();
  folder.write("user/deno.json", '{ "links": ["../checkout"] }');
  folder.write(
    "user/main.ts",
    `import { buildProgram, createMachine, parseConfig } from "@ducky/toolchain";
     const config = await parseConfig("machine: { cores: 2 }");
     const machine = createMachine({ config, program: buildProgram("hlt 7").program });
     machine.run();
     console.log(machine.report().status, machine.cores.length);`,
  );
  assertEquals(folder.user("deno run -q --check main.ts"), "7 2\n");
});

Deno.test("the manifests agree with the tools", async () => {
  const { TOOLS } = await import("../../tools/cli/catalogue.ts");
  const read = (name: string) => JSON.parse(Deno.readTextFileSync(ROOT + name));
  const [npm, deno, jsr] = ["package.json", "deno.json", "import_map.jsr.json"].map(read);
  assertEquals([npm.version, deno.version], [VERSION, VERSION]);
  assertEquals(Object.keys(npm.bin), [
    "ducky",
    ...Object.keys(TOOLS).map((name) => `ducky-${name}`),
  ]);
  for (const [name, target] of Object.entries(deno.imports)) {
    if (name !== "js-yaml") {
      assertEquals(jsr.imports[name], name.startsWith("@std/") ? `jsr:${name}@^1` : target);
    }
  }
});
