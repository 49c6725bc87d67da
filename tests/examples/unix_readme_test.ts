import { assert } from "@std/assert";
import { ROOT } from "../support/cli.ts";
import { checkMarkdown } from "../support/markdown.ts";

const PATH = "examples/unix/README.md";
const README = Deno.readTextFileSync(ROOT + PATH);
/** Addresses, offsets, line numbers and frame numbers, which a change of the compiler may move. */
const VOLATILE = "0x[0-9a-f]{8}|[0-9]{8,}|[:+#][0-9]+|entry [0-9]+: +";

/** The transcript as a step, which watches the address that this build's `walk` gives. */
function asStep(transcript: string) {
  const [first, ...lines] = transcript.split("\n");
  const isCommand = (line: string) => line.startsWith("(dbg) ");
  const commands = lines.filter(isCommand).map((line) => line.slice("(dbg) ".length));
  // The guest's prompt would start another step.
  const expected = lines.filter((line) => !isCommand(line)).join("\n")
    .replace(new RegExp(`${VOLATILE}|^\\$`, "gm"), "_");
  const dbg = first.slice("$ ".length);
  const script = [
    `page=$(sed '/^walk/q' commands | ${dbg} | sed -n 's/.* is physical //p')`,
    `sed "s/physical(.*)/physical($page)/" commands | ${dbg} | sed -E 's/${VOLATILE}|^\\$/_/g'`,
  ].join("; ");
  const fence = "```";
  return `${fence}text file=commands\n${commands.join("\n")}\n${fence}\n` +
    `${fence}console\n$ ${script}\n${expected}${fence}`;
}

Deno.test("the Unix's planted bug shows, and is found, as its README says", async () => {
  const page = README.replace(/^```text\n([^]*?)^```$/m, (_, transcript) => asStep(transcript));
  assert(page !== README);
  // The demo has the test of the first build and boot.
  await checkMarkdown(page, PATH, { skip: / unix\.img$/ });
});

Deno.test("every link in the Unix's README leads to a file", () => {
  for (const [, link] of README.matchAll(/\]\(([^) ]+)\)/g)) {
    Deno.statSync(new URL(link, `file://${ROOT}${PATH}`));
  }
});
