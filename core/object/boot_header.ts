import { u32 } from "../common/struct/fields.ts";
import { Struct } from "../common/struct/struct.ts";

/** The first word of a bootable disk. `blocks` counts the image's, the one with this header included. */
export const BootHeader = new Struct("boot header", { blocks: u32 });
