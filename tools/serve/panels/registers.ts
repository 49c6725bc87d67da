// One core's next instruction, flags and registers. What the last motion changed is highlighted.

import { hex } from "../../../core/common/text/numbers.ts";
import { printable } from "../../../core/common/text/printable.ts";
import { FLAG_LETTERS } from "../../../core/debug/registers.ts";
import { FLAGS } from "../../../core/isa/architecture.ts";
import { FP, SP } from "../../../core/isa/instructions.ts";
import { byId, element, setText } from "../dom.ts";
import type { Runner } from "../runner.ts";
import { watch } from "../signal.ts";

const NAMES = Array.from(
  { length: 32 },
  (_, number) => ({ [FP]: "fp", [SP]: "sp" }[number] ?? `r${number}`),
);

export function mountRegisters(runner: Runner): void {
  const select = byId<HTMLSelectElement>("core");
  select.onchange = () => runner.selectCore(select.selectedIndex);
  watch([runner.machine], () => {
    const cores = runner.machine.value?.cores ?? [];
    select.replaceChildren(...cores.map((name) => new Option(`Core ${name}`)));
    select.hidden = cores.length < 2;
  });

  const values = NAMES.map((name) => {
    const value = element("dd", { id: `register-${name}` });
    byId("register-values").append(element("div", {}, element("dt", {}, name), value));
    return value;
  });
  const flags = Object.entries(FLAGS).map(([name, bit], at) => {
    const box = element("span", { id: `flag-${name}`, role: "img" }, FLAG_LETTERS[at]);
    return { name, bit, box: byId("flags").appendChild(box) };
  });

  watch([runner.view], () => {
    const core = runner.view.value?.core;
    const earlier = runner.earlier?.core;
    const old = earlier?.index === core?.index ? earlier : core;
    if (core && select.selectedIndex !== core.index) select.selectedIndex = core.index;
    setText(byId("location"), printable(core?.location ?? "No machine"));
    setText(byId("instruction"), printable(core?.instruction ?? ""));
    values.forEach((cell, number) => {
      const value = core?.registers[number];
      setText(cell, value === undefined ? "–" : hex(value));
      cell.title = value === undefined ? "" : `${value | 0}`;
      cell.classList.toggle("zero", !value);
      cell.classList.toggle("changed", value !== old?.registers[number]);
    });
    for (const { name, bit, box } of flags) {
      const [isSet, wasSet] = [core, old].map((each) => Boolean(each && each.flags & bit));
      box.title = `${name}: ${isSet ? "set" : "clear"}`;
      box.classList.toggle("set", isSet);
      box.classList.toggle("changed", isSet !== wasSet);
    }
  });
}
