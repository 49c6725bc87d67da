import { plural } from "../../common/text/numbers.ts";
import type { Child, Folder } from "./folder.ts";
import { Damage } from "./layout.ts";
import { findNameFault } from "./names.ts";
import { decodeShortName } from "./short_names.ts";
import { FREE } from "./table.ts";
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
      const parentCluster = entered.get(child.parent)?.record.cluster ?? 0;
      if (folder.dots[0] !== chain[0] || folder.dots[1] !== parentCluster) {
        yield { severity: "flaw", message: `${child.path}: its . or .. entry is missing or wrong` };
      }
      yield* findFolderProblems(folder);
    }
  }
  const lost = findLostClusters(tree).length;
  if (lost > 0) {
    yield { severity: "leftover", message: `${plural(lost, "cluster")} in use by no file` };
  }
  if (!tree.table.copiesAgree()) {
    yield { severity: "leftover", message: "the copies of the allocation table differ" };
  }
}

/** The clusters that are in use but have no owner, once `findProblems` has seen every owner. */
export function findLostClusters({ table, owners }: Tree): number[] {
  return table.clusters().filter((cluster) => {
    const next = table.get(cluster);
    return next !== FREE && next !== table.bad && !owners.has(cluster);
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
  const shared = [name, decodeShortName(record.name)].find((each) => parent.find(each) !== child);
  if (shared !== undefined) {
    yield { severity: "flaw", message: `${path}: an earlier entry is also named ${shared}` };
  }
}
