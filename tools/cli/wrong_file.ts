// When a tool refuses a file from its command line, and the file is of another kind than belongs
// there, this says what it is and which tool takes it. It is loaded only when it is needed.

import { type Diagnostic, DuckyError, type Warn } from "../../core/common/error.ts";
import { type Kind as Format, KINDS as FORMATS } from "../../core/formats/kinds.ts";
import { recognise, SAMPLE_SIZE } from "../../core/formats/recognise.ts";
import { readStart, statIfPossible } from "../../core/host/files.ts";
import { languageNamed, looksLikeC } from "../../core/toolchain/language.ts";
import { inputsRead, isStdin, STDIN_NAME } from "./io.ts";

/** C has no signature, and is told from assembly by its name as much as by its content. */
type Kind = Format | "c";
const KINDS = { ...FORMATS, c: { name: "C source", advice: "`cc` compiles it, and `vm` runs it" } };

/** What belongs in one place on a command line. */
interface Role {
  wants: string;
  /** The kinds that the tool takes there, or has better words for. */
  kinds: Kind[];
}

export interface CommandLine {
  /** Such as `disk ls`. */
  title: string;
  flags: Record<string, unknown>;
  args: string[];
}

const BUILT: Kind[] = ["object", "executable", "oldObject"];
const DISKS: Kind[] = ["disk", "image", "blank"];
const TEXT: Kind[] = ["source", "c", "configuration", "script"];

const only = (kind: keyof typeof KINDS): Role => ({ wants: KINDS[kind].name, kinds: [kind] });
const OBJECTS: Role = { wants: "an object", kinds: [...BUILT, "archive"] };
const PROGRAM: Role = { wants: "a program", kinds: [...BUILT, "source", "c"] };
const BOOT: Role = { wants: "an executable or an image", kinds: [...BUILT, "image"] };
const VOLUME: Role = { wants: "a FAT disk", kinds: ["disk", "blank"] };

/**
 * By command, for each argument; the last stands for all further ones and for `-i`. Null is a place
 * for any file. A switch that changes what the arguments are has an entry of its own.
 */
const ARGUMENTS: Record<string, (Role | null)[]> = {
  "as --blob": [null],
  "as": [only("source")],
  "cc": [{ wants: "C, assembly or an object", kinds: [...BUILT, "archive", "source", "c"] }],
  "ld": [OBJECTS],
  "img --hdt": [only("configuration")],
  "img": [{ wants: "an executable", kinds: BUILT }],
  "objdump": [{ ...OBJECTS, wants: "an object or an executable" }],
  "hdt build": [only("configuration")],
  "hdt show": [only("hdt")],
  "disk boot": [VOLUME, BOOT],
  ...Object.fromEntries(
    ["ls", "put", "get", "mkdir", "rm", "check"].map((name) => [`disk ${name}`, [VOLUME, null]]),
  ),
  "vm": [PROGRAM],
  "dbg": [PROGRAM],
  "coredump": [only("snapshot")],
  "profile": [only("profile")],
};

/** A flag means the same in every tool that has it. */
const FLAGS: Record<string, Role> = {
  "script": only("script"),
  "machine-config": only("configuration"),
  "hdt": only("hdt"),
  "boot": BOOT,
  "restore": only("snapshot"),
  "replay": only("recording"),
  "binary": PROGRAM,
};

/** The error, with whatever it says about a file of the wrong kind put right. */
export function explainWrongFiles(error: DuckyError, line: CommandLine): DuckyError {
  let { diagnostics } = error;
  for (const file of new Set(diagnostics.map(({ place }) => place?.file))) {
    const first = diagnostics.findIndex(({ place }) => place?.file === file);
    const explanation = file && explain(file, diagnostics[first], line);
    if (!explanation) continue;
    // A note with no place, such as "stopped after 50 errors", goes with those errors.
    const isKept = ({ place, severity }: Diagnostic): boolean =>
      place ? place.file !== file : severity !== "note";
    diagnostics = diagnostics.with(first, explanation)
      .filter((each) => each === explanation || isKept(each));
  }
  return diagnostics === error.diagnostics ? error : new DuckyError(diagnostics);
}

function explain(file: string, refusal: Diagnostic, line: CommandLine): Diagnostic | undefined {
  const roles = rolesOf(file, line);
  const kind = roles.length > 0 ? kindOf(file) : undefined;
  const role = roles.find((role) => role && !role.kinds.includes(kind!));
  if (!kind || !role) return undefined;
  const place = { file };
  if (kind === "empty") return { severity: "error", message: explainEmpty(file, role), place };
  const { name, advice } = KINDS[kind];
  const isOtherText = TEXT.includes(kind) && role.kinds.some((wanted) => TEXT.includes(wanted));
  if (isOtherText || kind === "blank") {
    // These are guesses, so the parser keeps its say.
    const message = `this looks like ${name}, not ${role.wants}; ${advice}`;
    return { ...refusal, notes: [{ severity: "note", message, place }] };
  }
  return { severity: "error", message: `this is ${name}, not ${role.wants}; ${advice}`, place };
}

function explainEmpty(file: string, { wants, kinds }: Role): string {
  const message = `this is empty; ${wants} was expected`;
  if (file !== STDIN_NAME || !kinds.includes("object")) return message;
  return `${message}. \`as x.s\` writes x.o; to send it down a pipe, write \`as x.s -o -\``;
}

/** Every place where the command line gives `file`. */
function rolesOf(file: string, { title, flags, args }: CommandLine): (Role | null)[] {
  const isFile = (word: unknown): boolean =>
    typeof word === "string" && (file === STDIN_NAME ? isStdin(word) : word === file);
  const forms = Object.keys(flags).filter((name) => flags[name] === true)
    .map((name) => `${title} --${name}`);
  const places = [...forms, title].map((form) => ARGUMENTS[form]).find(Boolean) ?? [null];
  const given = [...args, ...[flags.input ?? []].flat()];
  const roles = [
    ...Object.keys(FLAGS).filter((name) => [flags[name]].flat().some(isFile)).map((name) =>
      FLAGS[name]
    ),
    ...given.flatMap((each, at) => isFile(each) ? [places[Math.min(at, places.length - 1)]] : []),
  ];
  // Stdin stands in for a missing argument.
  return roles.length === 0 && file === STDIN_NAME ? places.slice(-1) : roles;
}

/** Any file can serve as a raw disk, but one in another of our formats is hardly meant to. */
export function warnOfOtherKind(file: string, warn: Warn): void {
  const kind = kindOf(file);
  if (!kind || DISKS.includes(kind)) return;
  warn(`this is ${kind === "empty" ? kind : `${KINDS[kind].name}; ${KINDS[kind].advice}`}`, {
    file,
  });
}

function kindOf(file: string): Kind | undefined {
  const whole = inputsRead.get(file);
  // Disks, recordings and files past a limit are never read whole.
  const info = whole ? undefined : statIfPossible(file);
  const bytes = whole ?? (info?.isFile ? readStart(file, SAMPLE_SIZE) : undefined);
  if (!bytes) return undefined;
  const format = recognise(bytes, info?.size);
  const isNamedC = file.endsWith(".c");
  if (format !== "source") return format ?? (isNamedC ? "c" : undefined);
  return isNamedC || !languageNamed(file) && looksLikeC(bytes.subarray(0, SAMPLE_SIZE))
    ? "c"
    : format;
}
