import { DuckyError, inFile } from "../../common/error.ts";
import { formatSize } from "../../common/text/numbers.ts";
import { countRecords, MAX_FILE_SIZE, MAX_RECORDS } from "../../object/model.ts";
import { isObject, parseObject, tooManyRecords } from "../../object/object_file.ts";
import type { Member } from "./archive.ts";
import type { LinkInput } from "./layout.ts";

/** An object as the linker takes it, with the bytes that it was read from. */
export type ReadObject = LinkInput & { member: Member };

/** Sections of all the objects together. Each costs far more memory than its header does. */
const MAX_INPUT_SECTIONS = 1_000_000;

/**
 * The objects in some files: each itself, or an archive's members, which are named `lib.tgz(a.o)`.
 * The limits hold for all together, since a small archive can unpack to a great deal.
 */
export async function readObjects(files: Iterable<Member>): Promise<ReadObject[]> {
  const objects: ReadObject[] = [];
  let [size, records, sections] = [0, 0, 0];
  const add = (name: string, member: Member): void =>
    inFile(name, () => {
      if ((size += member.bytes.length) > MAX_FILE_SIZE) throw tooMuch(formatSize(MAX_FILE_SIZE));
      const object = parseObject(member.bytes);
      if ((records += countRecords(object)) > MAX_RECORDS) throw tooManyRecords();
      if ((sections += object.sections.length) > MAX_INPUT_SECTIONS) {
        throw tooMuch(`${MAX_INPUT_SECTIONS} sections`);
      }
      objects.push({ name, member, object });
    });
  for (const file of files) {
    const archives = isObject(file.bytes) ? undefined : await import("./archive.ts");
    if (!archives?.isArchive(file.bytes)) {
      add(file.name, file);
      continue;
    }
    const members = await inFile(file.name, () => archives.readArchive(file.bytes));
    for (const member of members) add(`${file.name}(${member.name})`, member);
  }
  return objects;
}

function tooMuch(limit: string): DuckyError {
  return new DuckyError(`with this one, the inputs pass the limit of ${limit}`);
}
