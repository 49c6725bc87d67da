// The fragment of the page's address, which no server sees.
//
//   #NAME          an example, or a project that is saved in this browser
//   #project=DATA  a whole project: saved work of one project and no disk, as gzip in base64url
//
// Anyone can write a link, so what it carries is held to limits that saved work is not.

import { DuckyError } from "../../../core/common/error.ts";
import { formatSize } from "../../../core/common/text/numbers.ts";
import { checkPath, MAX_NAME_LENGTH, type Project } from "../project.ts";
import { decodeWork, encodeWork } from "./format.ts";
import { packBytes, unpackBytes } from "./packing.ts";

const CARRIES = "#project=";
const MAX_SIZE = 2 << 20;
const MAX_FILES = 500;
/** Firefox opens no address of over 1 MiB. */
const MAX_LENGTH = 1_000_000;

export function fragmentNaming(name: string): string {
  return `#${encodeURIComponent(name)}`;
}

export async function fragmentCarrying(project: Project): Promise<string> {
  checkProject(project);
  const work = new TextEncoder().encode(await encodeWork({ projects: [project], disks: [] }));
  const fragment = CARRIES + await packBytes(work, "base64url");
  if (work.length <= MAX_SIZE && fragment.length <= MAX_LENGTH) return fragment;
  const size = formatSize(work.length);
  throw new DuckyError(`a project of ${size} is too large for a link; download it instead`);
}

/** The project that a fragment carries, or the name that it gives, which may be empty. */
export async function readFragment(fragment: string): Promise<Project | string> {
  if (!fragment.startsWith(CARRIES)) {
    return new URLSearchParams(`name=${fragment.slice(1)}`).get("name")!;
  }
  const data = fragment.slice(CARRIES.length);
  const bytes = await unpackBytes(data, "base64url", MAX_SIZE, "the project in this link");
  const { projects } = await decodeWork(new TextDecoder().decode(bytes), { withDisks: false });
  if (projects.length !== 1) throw new DuckyError("a link carries exactly one project");
  checkProject(projects[0]);
  const { name, target, main, files, optimize } = projects[0];
  return {
    name,
    target,
    main,
    files: files.map(({ path, text, block }) => ({ path, text, ...block ? { block } : {} })),
    ...optimize && { optimize },
  };
}

function checkProject({ name, files }: Project): void {
  if (name.length > MAX_NAME_LENGTH || !name.isWellFormed()) {
    throw new DuckyError(`a link's project needs a name of at most ${MAX_NAME_LENGTH} characters`);
  }
  if (files.length > MAX_FILES) throw new DuckyError(`a link carries at most ${MAX_FILES} files`);
  const paths = files.map(({ path }) => path);
  paths.forEach((path, index) => checkPath(path, paths.slice(0, index)));
}
