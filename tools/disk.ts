import type { Group } from "./cli/command.ts";
import { main } from "./cli/tool.ts";
import { create, read, write } from "./disk/blocks.ts";
import { check } from "./disk/check.ts";
import { get, put } from "./disk/copy.ts";
import { ls, mkdir, rm } from "./disk/folders.ts";
import { boot, format } from "./disk/format.ts";
import { info } from "./disk/info.ts";

export const tool: Group = {
  name: "disk",
  summary: "create, format, fill and inspect disk images",
  example: "disk format os.img --size 16M --boot kernel --from rootfs/\ndisk ls os.img -r\n" +
    "gunzip < os.img.gz | disk put - notes.txt > new.img",
  commands: [create, info, read, write, format, boot, ls, put, get, mkdir, rm, check],
};

if (import.meta.main) await main(tool);
