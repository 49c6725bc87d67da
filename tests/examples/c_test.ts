// The examples in C, run as their first lines say.

import { checkMarkdown, checkMarkdownFile } from "../support/markdown.ts";

const EXPECTED = {
  "hello.c": "Quack. A pointer has 32 bits here.",
  "hdt.c": `memory   16384 KiB
cores    1 x 2
argument pond
device   kbd at 0x8000: Virtual keyboard controller
device   tty at 0x8200: Virtual TTY
device   rtc at 0x8300: Virtual RTC chip`,
  "timer.c": "3... 2... 1... Quack!",
  "files.c": "  1  Fed the ducks.\nMy diary.txt: 15 bytes\nFed the ducks.",
};

for (const [name, expected] of Object.entries(EXPECTED)) {
  Deno.test(`examples/c/${name} does what it says, and has no warnings`, async () => {
    const source = Deno.readTextFileSync(new URL(`../../examples/c/${name}`, import.meta.url));
    const commands = Array.from(source.matchAll(/^\/\/ {3}(.*)/gm), ([, command]) => command);
    const check = `ducky cc -Wall -Wextra -Werror -c ${name}`;
    const script = ["cd examples/c", check, ...commands].join(" && ");
    await checkMarkdown(`\`\`\`console\n$ ${script}\n${expected}\n\`\`\``, name);
  });
}

Deno.test("the C library's manual does what it shows", async () => {
  await checkMarkdownFile("docs/libc.md");
});
