// Times the engines, as whole processes that take turns.
//
//   deno task bench [PART...] [PROGRAM or KERNEL...]
//
// The parts are `real` and `peers`, which are the default, `habits`, `syscalls`, `interpreter`,
// `rewriting` and `cache`. real/real.ts says what the first needs. The kernels' peers are used if they are
// installed. Their C is built at -O2, but kept scalar and recursive like the assembly.

import { scratch } from "../support/cli.ts";
import { PROGRAMS } from "./real/programs.ts";
import { build, compare, warmUp } from "./real/real.ts";
import {
  buildKernel,
  CLASSIC,
  geometricMean,
  isInstalled,
  megabytes,
  OTHER_SHAPES,
  race,
  raceToSameResult,
  run,
  SOURCES,
  table,
  tool,
} from "./timing.ts";

const RUNS = 5;
const C_FLAGS =
  "-O2 -fno-tree-vectorize -fno-optimize-sibling-calls -fno-tree-loop-distribute-patterns";
const RV32 = "riscv64-unknown-elf-gcc -march=rv32im -mabi=ilp32 -nostdlib -mno-relax";

using folder = scratch();

const REPORT = ["--report", folder.path("report.json")];
const reportedInstructions = () => JSON.parse(folder.text("report.json")).instructions;

const hasQemu = () => isInstalled("qemu-riscv32") && isInstalled(RV32.split(" ")[0]);

function chosen<T>(kernels: Record<string, T>) {
  const isPicky = Deno.args.some((word) => word in { ...CLASSIC, ...OTHER_SHAPES, ...PROGRAMS });
  return Object.entries(kernels).filter(([name]) => !isPicky || Deno.args.includes(name));
}

/** Builds a kernel, and returns the command that runs it. */
function guest(kernel: string, ...defines: string[]) {
  return tool("vm", buildKernel(kernel, defines, folder.path([kernel, ...defines].join("-"))));
}

function twin(compiler: string, kernel: string, rounds: number) {
  const program = folder.path(`${kernel}-${compiler.split(" ")[0]}`);
  const defines = `-DKERNEL=${kernel} -DKERNEL_${kernel} -DROUNDS=${rounds}`;
  run([...`${compiler} ${C_FLAGS} ${defines}`.split(" "), `${SOURCES}/kernels.c`, "-o", program]);
  return program;
}

async function real() {
  const names = chosen(PROGRAMS).map(([name]) => name);
  if (names.length === 0) return;
  if (!hasQemu() || !isInstalled("gcc")) {
    return console.log(
      "The real programs are left out: tests/bench/real/real.ts says what they need.",
    );
  }
  const folders = Object.fromEntries(names.map((name) => [name, build(name)]));
  compare(folders, 3);
  if (folders.lua) await warmUp(`${folders.lua}/rv32`);
}

function peers() {
  const known = (...values: number[]) => values.map((value) => isNaN(value) ? undefined : value);
  for (const kernels of [CLASSIC, OTHER_SHAPES].map(chosen).filter((each) => each.length > 0)) {
    const row = table(
      "Kernel",
      "Million a second",
      "vm, s",
      "QEMU, s",
      "Native, s",
      "Speed over QEMU",
      "Time over native",
    );
    const ratios = kernels.map(([kernel, rounds]) => {
      const ours = guest(kernel, `ROUNDS=${rounds}`);
      run([...ours, ...REPORT]);
      const hasTwin = kernel !== "forth";
      const [vm, qemu, native] = raceToSameResult(
        RUNS,
        ours,
        hasTwin && hasQemu() ? ["qemu-riscv32", twin(RV32, kernel, rounds)] : undefined,
        hasTwin && isInstalled("gcc") ? [twin("gcc", kernel, rounds)] : undefined,
      );
      row(
        kernel,
        (reportedInstructions() / vm / 1e6).toFixed(0),
        ...known(vm, qemu, native, qemu / vm, vm / native),
      );
      return [qemu / vm, vm / native];
    }).filter((each) => !each.every(isNaN));
    row(
      "Mean",
      "",
      "",
      "",
      "",
      ...known(...[0, 1].map((at) => geometricMean(ratios.map((each) => each[at])))),
    );
  }
}

/** Time over that of the same kernel run plainly. */
function habits() {
  const row = table(
    "Kernel",
    "User mode",
    "100 interrupts a second",
    "--max-steps",
    "Four cores",
    "Two tasks",
  );
  for (const [kernel, rounds] of chosen(CLASSIC)) {
    const size = `ROUNDS=${rounds}`;
    const plain = guest(kernel, size);
    const fourCores = [
      ...guest(kernel, `ROUNDS=${rounds / 4}`, "ALL_CORES"),
      "--set-option=machine:cores=4",
    ];
    const twoTasks = [
      ...guest(kernel, `ROUNDS=${rounds / 2}`, "TASKS=10000"),
      "--set-option=cpu:system-coprocessor=true",
    ];
    const variants = [guest(kernel, size, "USER_MODE"), guest(kernel, size, "TIMER"), [
      ...plain,
      "--max-steps=100000000000",
    ]];
    const outputs = new Set<string>();
    const [base, ...others] = race(
      RUNS,
      ...[plain, ...variants].map((command) => () => outputs.add(run(command).output)),
      () => run(fourCores),
      () => run(twoTasks),
    );
    if (outputs.size !== 1) throw new Error(`the checksums differ: ${[...outputs]}`);
    row(kernel, ...others.map((time) => time / base));
  }
}

/** A plain instruction is one of the kernel `sort`, whose speed is near that of real programs. */
function syscalls() {
  const [rounds, size] = [100_000, "ROUNDS=100000"];
  const plain = [...guest("sort", `ROUNDS=${CLASSIC.sort}`), ...REPORT];
  const [withCalls, without, sort] = race(
    RUNS,
    ...[
      guest("syscalls", size, "USER_MODE"),
      guest("syscalls", size, "USER_MODE", "WITHOUT"),
      plain,
    ]
      .map((command) => () => run(command)),
  );
  const each = (withCalls - without) * 1e6 / (1000 * rounds);
  const instruction = sort * 1e6 / reportedInstructions();
  table("int and retint, ns", "A plain instruction, ns", "Ratio")(
    each,
    instruction,
    each / instruction,
  );
}

function interpreter() {
  const row = table("Kernel", "Million a second");
  for (const [kernel, rounds] of chosen({ ...CLASSIC, ...OTHER_SHAPES })) {
    const command = [
      ...guest(kernel, `ROUNDS=${Math.ceil(rounds / 16)}`),
      "--engine=interpreter",
      ...REPORT,
    ];
    const [time] = race(3, () => run(command));
    row(kernel, (reportedInstructions() / time / 1e3).toFixed(0));
  }
}

function rewriting() {
  const row = table("Rounds between rewrites", "Time over the interpreter's");
  for (const period of [1, 30, 300, 3000, 30000, 300000]) {
    const jit = guest("rewriting", `PERIOD=${period}`, `ROUNDS=${Math.ceil(15e6 / (period + 1))}`);
    const [ours, plain] = raceToSameResult(RUNS, jit, [...jit, "--engine=interpreter"]);
    row(String(period), ours / plain);
  }
}

function cache() {
  const row = table("Functions generated", "Peak memory, MB");
  for (const rounds of [20000, 40000, 80000]) {
    row(String(rounds), megabytes(guest("generating", `ROUNDS=${rounds}`)).toFixed(0));
  }
}

const parts = [real, peers, habits, syscalls, interpreter, rewriting, cache].filter(({ name }) =>
  Deno.args.includes(name)
);
for (const part of parts.length > 0 ? parts : [real, peers]) await part();
