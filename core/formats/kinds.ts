/** Every kind of file that users hand to a tool: what to call it, and what to do with it. */
export const KINDS = {
  source: { name: "assembly source", advice: "`as` assembles it, and `vm` runs it" },
  object: { name: "an object", advice: "`ld` links it, and `objdump` shows it" },
  executable: {
    name: "an executable",
    advice: "`vm` runs it, `img` makes an image of it, and `objdump` shows it",
  },
  archive: {
    name: "an archive (gzip or ar)",
    advice: "`ld` and `objdump` take an archive of objects, and `gunzip` unpacks a disk",
  },
  script: { name: "a linker script", advice: "`ld --script` takes it" },
  configuration: {
    name: "a machine configuration",
    advice: "`vm --machine-config` and `hdt build` take it",
  },
  hdt: { name: "an HDT", advice: "`hdt show` and `vm --hdt` take it" },
  image: {
    name: "a boot image",
    advice: "`disk boot` puts it on a disk, and `vm --disk` boots one made with `img --bio`",
  },
  disk: { name: "a formatted disk", advice: "`vm --disk` attaches it, and `disk ls` lists it" },
  blank: { name: "a blank disk", advice: "`disk format` formats it, and `vm --disk` attaches it" },
  snapshot: { name: "a snapshot", advice: "`vm --restore` continues it, and `coredump` shows it" },
  recording: { name: "a recording", advice: "`vm --replay` plays it" },
  profile: { name: "a profile", advice: "`profile` shows it" },
  oldObject: {
    name: "an object in an older format of the original Ducky",
    advice: "assemble its source again with `as`",
  },
  pickle: {
    name: "a Python pickle",
    advice: "the original Ducky's snapshots and profiles are not read, so make a new one with `vm`",
  },
  elf: {
    name: "an ELF file for another computer",
    advice: "`as` and `ld` make Ducky programs (the system has tools of the same names)",
  },
} as const;

export type Kind = keyof typeof KINDS | "empty";
