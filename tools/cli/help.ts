import type { Tool } from "./command.ts";
import { COMMON_FLAGS, type Flag } from "./flags.ts";

/** The text of `--help`. `title` is how the tool was called, such as `disk create`. */
export function help(tool: Tool, title: string): string {
  const sections = "commands" in tool
    ? [
      `Usage: ${title} COMMAND ...   (${title} COMMAND --help says more)`,
      `Commands:\n${columns(tool.commands.map(({ name, summary }) => [name, summary]))}`,
    ]
    : [
      `Usage: ${title} [FLAGS] ${tool.args}`.trim(),
      ...tool.details ? [tool.details] : [],
      `Flags:\n${columns(Object.entries({ ...tool.flags, ...COMMON_FLAGS }).map(flagRow))}`,
    ];
  const example = `Example:\n${tool.example.replace(/^/gm, "  ")}`;
  return `${[`${title}: ${tool.summary}`, ...sections, example].join("\n\n")}\n`;
}

function flagRow([name, flag]: [string, Flag]): [string, string] {
  const short = flag.short ? `-${flag.short},` : "   ";
  const typed = flag.spellings?.join(", ") ?? `${short} --${name}`;
  const value = flag.choices?.join("|") ?? flag.value ?? "";
  return [
    `${typed}${flag.joined ? "" : " "}${value}`.trimEnd(),
    flag.help + (flag.repeat ? " (repeatable)" : ""),
  ];
}

function columns(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}
