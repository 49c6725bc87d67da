import { DuckyError, inFile } from "../../common/error.ts";
import { formatSize } from "../../common/text/numbers.ts";
import { countRecords, MAX_FILE_SIZE, MAX_RECORDS } from "../../object/model.ts";
import { isObject, parseObject, tooManyRecords } from "../../object/object_file.ts";
import { isAr, readAr } from "./ar.ts";
import type { Member } from "./archive.ts";
import type { LinkInput } from "./layout.ts";
import { type Library, libraryOf } from "./libraries.ts";

export interface InputFile extends Member {
  /** Its objects are linked only if they are needed. An archive from `ar` is always a library. */
  isLibrary?: boolean;
}

/** An object as the linker takes it, with the bytes that it was read from. */
export interface ReadObject extends LinkInput {
  member: Member;
  /** The file that it is, or is a member of. */
  file: InputFile;
}

/** Sections of all the objects together. Each costs far more memory than its header does. */
const MAX_INPUT_SECTIONS = 1_000_000;

/**
 * The objects in some files: each itself, or an archive's members, which are named `lib.tgz(a.o)`.
 * The limits hold for all together, since a small archive can unpack to a great deal.
 */
export async function readObjects(files: Iterable<InputFile>): Promise<ReadObject[]> {
  const objects: ReadObject[] = [];
  let [size, records, sections] = [0, 0, 0];
  const add = (name: string, member: Member, file: InputFile): void =>
    inFile(name, () => {
      if ((size += member.bytes.length) > MAX_FILE_SIZE) throw tooMuch(formatSize(MAX_FILE_SIZE));
      const object = parseObject(member.bytes);
      if ((records += countRecords(object)) > MAX_RECORDS) throw tooManyRecords();
      if ((sections += object.sections.length) > MAX_INPUT_SECTIONS) {
        throw tooMuch(`${MAX_INPUT_SECTIONS} sections`);
      }
      objects.push({ name, member, object, file });
    });
  for (const file of files) {
    const members = await inFile(file.name, () => membersOf(file.bytes));
    if (!members) add(file.name, file, file);
    for (const member of members ?? []) add(`${file.name}(${member.name})`, member, file);
  }
  return objects;
}

/** The objects that are linked in any case, and the libraries that the rest make up. */
export function sortObjects(objects: ReadObject[]): { inputs: ReadObject[]; libraries: Library[] } {
  const files = [...Map.groupBy(objects, ({ file }) => file)];
  const isLibrary = ([file]: [InputFile, unknown]): boolean => file.isLibrary || isAr(file.bytes);
  return {
    inputs: files.filter((each) => !isLibrary(each)).flatMap(([, members]) => members),
    libraries: files.filter(isLibrary).map(([, members]) => libraryOf(members)),
  };
}

/** Undefined if the file is no archive. */
async function membersOf(bytes: Uint8Array): Promise<Member[] | undefined> {
  if (isObject(bytes)) return undefined;
  if (isAr(bytes)) return readAr(bytes);
  const { isArchive, readArchive } = await import("./archive.ts");
  return isArchive(bytes) ? await readArchive(bytes) : undefined;
}

function tooMuch(limit: string): DuckyError {
  return new DuckyError(`with this one, the inputs pass the limit of ${limit}`);
}
