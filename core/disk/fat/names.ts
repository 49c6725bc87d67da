// Names and paths as users write them. Paths are separated by `/` and start at the root folder.

import { DuckyError } from "../../common/error.ts";

const MAX_NAME_LENGTH = 255;

/** Why FAT does not allow `name`, if it does not. One that passes is one step of a host's path. */
export function findNameFault(name: string): string | undefined {
  const forbidden = /["*/:<>?\\|]/.exec(name);
  if (forbidden) return `a name cannot hold ${forbidden[0]}`;
  if (/\p{Cc}/u.test(name)) return "a name cannot hold a control character";
  if (/[\p{Surrogate}\uFFFF]/u.test(name)) return "a name must be valid Unicode";
  if (name === "") return "a name cannot be empty";
  if (/[. ]$/.test(name)) return "a name cannot end with a dot or a space";
  if (name.length > MAX_NAME_LENGTH) {
    return `a name has at most ${MAX_NAME_LENGTH} characters, not ${name.length}`;
  }
  return undefined;
}

/** Whether DOS and Windows take this name for a device's, as they do whatever its extension. */
export function isDeviceName(name: string): boolean {
  return /^(CON|PRN|AUX|NUL|COM[1-9]|LPT[1-9])(\.|$)/i.test(name);
}

/**
 * Equal for names that FAT takes for one. It goes letter by letter, so `ß` is not `SS`, and never
 * into ASCII from outside it, so `ı` is not `I`.
 */
export function foldCase(name: string): string {
  return name.replace(/[a-z]+|[^\0-\x7F]/gu, (letters) => {
    const upper = letters.toUpperCase();
    const entersAscii = upper < "\x80" && letters >= "\x80";
    return upper.length === letters.length && !entersAscii ? upper : letters;
  });
}

/** The names along a path, with `.` and `..` resolved. The root folder has none. */
export function splitPath(path: string): string[] {
  const names: string[] = [];
  for (const name of path.split("/")) {
    if (name === "" || name === ".") continue;
    if (name !== "..") names.push(name);
    else if (!names.pop()) throw new DuckyError(`${path} leads out of the root folder`);
  }
  return names;
}

export function joinPath(folder: string, name: string): string {
  return folder === "/" ? `/${name}` : `${folder}/${name}`;
}
