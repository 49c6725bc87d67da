// Times real programs on `vm`, on QEMU and natively. `vm` runs each twice: `rv32` is gcc's code, translated,
// which measures the JIT alone, and `cc` is built by our compiler. All outputs must agree. It needs Debian's
// gcc, qemu-user, gcc-riscv64-unknown-elf and picolibc-riscv64-unknown-elf, and make and tcl for SQLite.

import { createMachine, parseConfig, parseObject } from "../../../mod.ts";
import { cacheFolder, exists } from "../../suites/harness.ts";
import { geometricMean, median, raceToSameResult, run, table, tool } from "../timing.ts";
import { translate } from "./from_rv32.ts";
import { HERE, PROGRAMS } from "./programs.ts";

const RV32 = [
  ..."riscv64-unknown-elf-gcc --specs=picolibc.specs -march=rv32im -mabi=ilp32 -nostartfiles".split(
    " ",
  ),
  ...["-T", `${HERE}/rv32.ld`, "-Wl,--emit-relocs,--no-warn-rwx-segments", `${HERE}/rv32.c`],
];
/** Where rv32.ld puts the code, less where a program is loaded. */
const IMAGE_BASE = 0x180000 - 0x20000;
const CONFIG = `${HERE}/machine.yaml`;
const STRETCH = 500_000_000;

/** Returns the folder of its builds. What gcc made is kept from run to run. */
export function build(name: string) {
  const out = cacheFolder(`real/built/${name}`);
  const source = ["-O2", "-w", `${HERE}/${name}.c`, ...PROGRAMS[name](), "-lm"];
  if (!exists(`${out}/rv32`)) {
    // Inlining only as -O2 has long done keeps SQLite's translation within reach of a jump.
    run(["gcc", ...source, "-fno-inline-functions", "-o", `${out}/native`]);
    run([...RV32, ...source, "-fno-inline-functions", "-o", `${out}/qemu`]);
    Deno.writeTextFileSync(`${out}/rv32.s`, translate(`${out}/qemu`));
    run(tool("as", "rv32.s", "-o", "rv32.o"), out);
    run(tool("ld", "rv32.o", "--section-base", `.image=${IMAGE_BASE}`, "-o", "rv32"), out);
  }
  run(tool("cc", ...source, "-o", `${out}/cc`));
  return out;
}

/** `folders` has those of the builds, by the program's name. */
export function compare(folders: Record<string, string>, runs: number) {
  const titles = ["rv32, s", "cc, s", "QEMU, s", "Native, s", "rv32 over QEMU", "cc over QEMU"];
  const row = table("Program", ...titles);
  const speeds = Object.entries(folders).map(([name, out]) => {
    const [rv32, cc, qemu, native] = raceToSameResult(
      runs,
      ...["rv32", "cc"].map((way) => tool("vm", "--machine-config", CONFIG, `${out}/${way}`)),
      ["qemu-riscv32", `${out}/qemu`],
      [`${out}/native`],
    );
    row(name, rv32, cc, qemu, native, qemu / rv32, qemu / cc);
    return [qemu / rv32, qemu / cc];
  });
  row("Mean", "", "", "", "", ...[0, 1].map((at) => geometricMean(speeds.map((each) => each[at]))));
}

/** It must be the first use of the JIT in this process, whose own code has to warm up too. */
export async function warmUp(path: string) {
  const program = parseObject(Deno.readFileSync(path));
  const machine = createMachine({
    program,
    config: await parseConfig(Deno.readTextFileSync(CONFIG)),
  });
  const times = [];
  for (let start = performance.now(); machine.run(STRETCH) === "running"; start += times.at(-1)) {
    times.push(performance.now() - start);
  }
  const [first, later] = [times[0], median(times.slice(1))];
  table("Lua's first 500 million instructions, ms", "Each later 500 million, ms", "Ratio")(
    first.toFixed(0),
    later.toFixed(0),
    first / later,
  );
}
