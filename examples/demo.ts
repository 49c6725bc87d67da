// `deno task demo`: goes from source to a booted disk with the real tools, three times, in a
// temporary copy of the examples. It shows each command as it runs it.

import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";

const INTERRUPTED = 130;
const OS_TOUR = ["ls", "cat duck.txt", "run primes", "run greet", "Ada", "run crash", "run hello"];
const UNIX_TOUR = [
  "ls /bin | sort -r | head -n 3",
  "mkdir pond; echo Quack. > 'pond/A note.txt'; cat pond/*",
  "sleep 60 & yes | head -n 10000 | wc -l; ps",
];

/** A command has failed, and has said why. */
class Failure extends Error {
  constructor(readonly status: number) {
    super();
  }
}

async function bootRawDisk(folder: string): Promise<void> {
  heading("A kernel on a raw disk (examples/boot)");
  await run(folder, "ducky hdt build < machine.yaml > machine.hdt");
  await run(folder, "ducky as < kernel.s | ducky ld | ducky img --bio > kernel.img");
  await run(folder, "ducky disk create disk.img --size 1M");
  await run(folder, "ducky disk write disk.img --block 0 kernel.img");
  await run(folder, "ducky disk write disk.img --block 16 message.txt");
  await run(folder, "ducky vm --disk disk.img --hdt machine.hdt");
}

async function bootSystem(folder: string): Promise<void> {
  heading("An operating system on a FAT disk (examples/os)");
  await run(folder, "ducky as < kernel.s | ducky ld > kernel");
  const sources = [...Deno.readDirSync(`${folder}/programs`)].map(({ name }) => name).sort();
  for (const source of sources.filter((name) => name.endsWith(".s"))) {
    const program = source.replace(/\.s$/, "");
    await run(folder, `ducky as programs/${source} -o - | ducky ld > files/${program}`);
  }
  await run(folder, "ducky disk format os.img --size 1M --boot kernel --from files");
  await tour(folder, "ducky vm --disk os.img", OS_TOUR);
}

async function bootUnix(folder: string): Promise<void> {
  heading("A small Unix in C, with virtual memory (examples/unix)");
  await run(folder, "deno run -A build.ts unix.img");
  const boot = "ducky vm --machine-config machine.yaml --disk unix.img";
  await tour(folder, boot, UNIX_TOUR);
  await run(folder, "ducky disk check unix.img");
  if (!Deno.stdin.isTerminal() || !Deno.stdout.isTerminal()) return;
  heading("Your turn: `cat readme.txt` has some ideas, and Ctrl-D halts");
  await run(folder, boot);
}

async function tour(folder: string, boot: string, lines: string[]): Promise<void> {
  Deno.writeTextFileSync(`${folder}/tour.txt`, lines.join("\n") + "\n");
  await run(folder, `${boot} < tour.txt`);
}

function heading(text: string): void {
  console.log(`\n%c# ${text}`, "font-weight: bold");
}

/** Runs a line of the form `COMMAND [< IN] [| COMMAND]... [> OUT]`, without needing a shell. */
async function run(folder: string, line: string): Promise<void> {
  console.log(`%c$ ${line}`, "color: cyan");
  const [source, target] = [/ < (\S+)/, / > (\S+)/].map((redirect) => redirect.exec(line)?.[1]);
  const stages = line.replace(/ [<>] \S+/g, "").split(" | ");
  let data: Uint8Array | undefined = source ? Deno.readFileSync(`${folder}/${source}`) : undefined;
  for (const [index, stage] of stages.entries()) {
    const isCaptured = target !== undefined || index < stages.length - 1;
    data = await runTool(folder, argumentsFor(stage), data, isCaptured);
  }
  if (target && data) Deno.writeFileSync(`${folder}/${target}`, data);
}

/** Deno's arguments for `ducky ...`, or for the Unix's `deno run -A build.ts ...`. */
function argumentsFor(command: string): string[] {
  const [first, ...words] = command.split(" ");
  const script = first === "ducky"
    ? ["-RW", pathOf("../tools/ducky.ts"), ...words]
    : ["-A", pathOf("unix/build.ts"), ...words.slice(words.indexOf("build.ts") + 1)];
  return ["run", "-q", "--config", pathOf("../deno.json"), ...script];
}

async function runTool(
  cwd: string,
  args: string[],
  input: Uint8Array | undefined,
  isCaptured: boolean,
): Promise<Uint8Array | undefined> {
  const child = new Deno.Command(Deno.execPath(), {
    args,
    cwd,
    stdin: input ? "piped" : "inherit",
    stdout: isCaptured ? "piped" : "inherit",
  }).spawn();
  const [{ code, signal }, output] = await Promise.all([
    child.status,
    isCaptured ? new Response(child.stdout).bytes() : undefined,
    // A tool that fails may not read its input, and its status tells of that.
    input && new Blob([input as BlobPart]).stream().pipeTo(child.stdin).catch(() => {}),
  ]);
  if (code !== 0) throw new Failure(signal === "SIGINT" ? INTERRUPTED : code);
  return output;
}

function pathOf(relative: string): string {
  return fileURLToPath(new URL(relative, import.meta.url));
}

// Ctrl-C reaches the running tool too. Outlive it, to remove the folder.
Deno.addSignalListener("SIGINT", () => {});
const folder = Deno.makeTempDirSync({ prefix: "ducky-demo-" });
try {
  cpSync(pathOf("."), folder, { recursive: true });
  await bootRawDisk(`${folder}/boot`);
  await bootSystem(`${folder}/os`);
  await bootUnix(`${folder}/unix`);
} catch (error) {
  if (!(error instanceof Failure)) throw error;
  Deno.exitCode = error.status;
} finally {
  Deno.removeSync(folder, { recursive: true });
}
