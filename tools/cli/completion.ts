// Completion scripts for bash and zsh, written out from the tools' flag tables. Each script finds the
// command from the words typed so far, such as `disk ls` for `ducky disk ls` or `ducky-disk ls`.

import type { Group, Tool } from "./command.ts";
import { COMMON_FLAGS, type Flag, spellingsOf } from "./flags.ts";

/** A tool, and its name with those of the groups above it. */
type Titled = [title: string, tool: Tool];

export const SHELLS: Record<string, (root: Group) => string> = { bash, zsh };

function bash(root: Group): string {
  const all = flatten(root);
  const values = all.flatMap(([title, tool]) =>
    flagsOf(tool).filter(([, flag]) => flag.value && !flag.joined).map(([name, flag]) => {
      const patterns = spellingsOf(name, flag).map((each) => quote(`${title} ${each}`));
      const action = flag.choices
        ? `words=${quote(flag.choices.join(" "))}`
        : `paths=${{ file: "-f", folder: "-d", other: "" }[kindOfValue(flag)]}`;
      return `    ${patterns.join(" | ")}) ${action} ;;`;
    })
  );
  const words = all.map(([title, tool]) => {
    const flags = flagsOf(tool).flatMap(bashWords).join(" ");
    const rest = "commands" in tool
      ? `words=${quote(tool.commands.map(({ name }) => name).join(" "))}`
      : choicesOf(tool.args)
      ? `words=${quote(choicesOf(tool.args)!)}`
      : "paths=-f";
    return `        ${quote(title)}) flags=${quote(flags)} ${rest} ;;`;
  });
  return `# Completion for ${root.name}. In ~/.bashrc: eval "$(${root.name} completion bash)"
_${root.name}() {
  local title=\${1##*/} current=$2 previous=$3 word flags= words= paths=
  title=\${title/-/ }
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    case "$title $word" in
      ${all.slice(1).map(([title]) => quote(title)).join(" | ")}) title="$title $word" ;;
    esac
  done
  # Bash cuts --flag=value into three words.
  [[ $previous == = ]] && previous=\${COMP_WORDS[COMP_CWORD-2]}
  case "$title $previous" in
${values.join("\n")}
    *)
      case $title in
${words.join("\n")}
      esac
      [[ $current == -* ]] && words=$flags paths=
      ;;
  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
  if [[ $paths ]]; then
    while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen $paths -- "$current")
  fi
}
complete -o filenames -F _${root.name} ${programsOf(root)}
`;
}

function bashWords([name, flag]: [string, Flag]): string[] {
  const [main] = spellingsOf(name, flag);
  return flag.joined && flag.choices ? flag.choices.map((choice) => main + choice) : [main];
}

function zsh(root: Group): string {
  const cases = flatten(root).map(([title, tool]) => {
    const specs = flagsOf(tool).flatMap(([name, flag]) => zshSpecs(name, flag));
    if (!("commands" in tool)) {
      const choices = choicesOf(tool.args);
      specs.push(choices ? `1:argument:(${choices})` : "*:file:_files");
    } else {
      const commands = tool.commands.map(({ name, summary }) => `${name}\\:${quote(summary)}`);
      specs.push(`1:command:((${commands.join(" ")}))`, "*:: :->command");
    }
    const lines = specs.map((spec) => ` \\\n        ${quote(spec)}`).join("");
    return `    ${quote(title)})\n      _arguments -s -S${lines} && return ;;`;
  });
  return `#compdef ${programsOf(root)}
# In ~/.zshrc, after compinit: eval "$(${root.name} completion zsh)"
_${root.name}_command() {
  local context state state_descr line
  typeset -A opt_args
  case $1 in
${cases.join("\n")}
  esac
  [[ $state == command ]] && _${root.name}_command "$1 $words[1]"
}
_${root.name}() { _${root.name}_command "\${service/-/ }" }
# From a file on $fpath this is the completion itself, and from eval it is the set-up.
if [[ $funcstack[1] == _${root.name} ]]; then _${root.name}; else compdef _${root.name} ${
    programsOf(root)
  }; fi
`;
}

function zshSpecs(name: string, flag: Flag): string[] {
  const escape = (text: string): string => text.replace(/[\\[\]:]/g, "\\$&");
  const action = flag.choices
    ? `(${flag.choices.join(" ")})`
    : { file: "_files", folder: "_files -/", other: " " }[kindOfValue(flag)];
  return spellingsOf(name, flag).map((spelling) => {
    const joint = !flag.value ? "" : flag.joined ? "-" : spelling.startsWith("--") ? "=" : "+";
    const value = flag.value ? `:${escape(flag.value)}:${action}` : "";
    return `${flag.repeat ? "*" : ""}${spelling}${joint}[${escape(flag.help)}]${value}`;
  });
}

function flatten(tool: Tool, title: string = tool.name): Titled[] {
  const below = "commands" in tool ? tool.commands : [];
  return [[title, tool], ...below.flatMap((each) => flatten(each, `${title} ${each.name}`))];
}

/** `ducky`, and `ducky-vm` and the like. */
function programsOf({ name, commands }: Group): string {
  return [name, ...commands.map((each) => `${name}-${each.name}`)].join(" ");
}

function flagsOf(tool: Tool): [string, Flag][] {
  return Object.entries({ ..."flags" in tool && tool.flags, ...COMMON_FLAGS });
}

function kindOfValue({ value = "" }: Flag): "file" | "folder" | "other" {
  if (/^(DIR|FOLDER)$/.test(value)) return "folder";
  return /\b(FILE|PROGRAM)\b/.test(value) ? "file" : "other";
}

/** The words of an argument that is written like `bash|zsh`. */
function choicesOf(args: string): string | undefined {
  return /^[a-z]+(\|[a-z]+)+$/.test(args) ? args.replaceAll("|", " ") : undefined;
}

function quote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}
