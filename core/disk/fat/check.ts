import { plural } from "../../common/text/numbers.ts";
import type { Child, Folder } from "./folder.ts";
import { Damage } from "./layout.ts";
import { findNameFault } from "./names.ts";
import { decodeShortName } from "./short_names.ts";
import { readFreeCount } from "./summary.ts";
import type { Tree } from "./tree.ts";

export interface Problem {
  /**
   * - `damage`: writing to the disk could destroy data, and is refused.
   * - `flaw`: against the rules of FAT, but no danger to other files.
   * - `leftover`: what an interrupted write leaves. It is harmless, and can be repaired.
   */
  severity: "damage" | "flaw" | "leftover";
  message: string;
}

/** Everything that is wrong with a disk whose boot sector makes sense. */
export function* findProblems(tree: Tree): Generator<Problem> {
  yield* findEntryProblems(tree);
  const { device, layout, table } = tree;
  let lost = 0;
  forEachLostCluster(tree, () => lost++);
  if (lost > 0) {
    yield { severity: "leftover", message: `${plural(lost, "cluster")} in use by no file` };
  }
  if (!table.copiesAgree()) {
    yield { severity: "leftover", message: "the copies of the allocation table differ" };
  }
  const noted = readFreeCount(device, layout);
  if (noted !== undefined && noted !== table.countFree()) {
    const message = `the count of free clusters is ${noted}, and should be ${table.countFree()}`;
    yield { severity: "leftover", message };
  }
}

/** The problems of files and folders, which include all damage. */
export function* findEntryProblems(tree: Tree): Generator<Problem> {
  yield* findFolderProblems(tree.root);
  const entered = new Map<Folder, Child>();
  const isSound = (child: Child): boolean => !(tree.inspect(child) instanceof Damage);
  for (const child of tree.walk(tree.root, isSound)) {
    yield* findNameProblems(child);
    const chain = tree.inspect(child);
    if (chain instanceof Damage) yield { severity: "damage", message: chain.problem };
    else if (child.isFolder) {
      const folder = tree.folderOf(child);
      entered.set(folder, child);
      const parentCluster = entered.get(child.parent)?.cluster ?? 0;
      if (folder.dots[0] !== chain.first || folder.dots[1] !== parentCluster) {
        yield { severity: "flaw", message: `${child.path}: its . or .. entry is missing or wrong` };
      }
      yield* findFolderProblems(folder);
    }
  }
}

/** The clusters that are in use but have no owner, once `findEntryProblems` has seen every owner. */
export function forEachLostCluster({ table, owners }: Tree, use: (cluster: number) => void): void {
  table.forEachUsed((cluster, next) => {
    if (next !== table.bad && !owners.get(cluster)) use(cluster);
  });
}

function* findFolderProblems({ path, orphans, hasHiddenEntries }: Folder): Generator<Problem> {
  if (hasHiddenEntries) {
    yield { severity: "damage", message: `${path}: there are entries after the folder's end` };
  }
  if (orphans > 0) {
    const parts = plural(orphans, "long name part");
    yield { severity: "leftover", message: `${path}: ${parts} without a file` };
  }
}

function* findNameProblems(child: Child): Generator<Problem> {
  const { name, parent, path, record } = child;
  const fault = findNameFault(name);
  if (fault) yield { severity: "flaw", message: `${path}: ${fault}` };
  const shared = [name, decodeShortName(record.name)].find((each) =>
    parent.findFirstLike(each) !== child
  );
  if (shared !== undefined) {
    yield { severity: "flaw", message: `${path}: an earlier entry is also named ${shared}` };
  }
}
