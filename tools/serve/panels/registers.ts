// One core's next instruction, flags and registers. What the last motion changed is highlighted.

import { hex } from "../../../core/common/text/numbers.ts";
import { printable } from "../../../core/common/text/printable.ts";
import { FLAG_LETTERS } from "../../../core/debug/registers.ts";
import { FLAGS } from "../../../core/isa/architecture.ts";
import { byId, element, redraw, setText } from "../dom.ts";
import { editInPlace } from "../editing.ts";
import type { Runner } from "../runner.ts";
import { watch } from "../signal.ts";

const GENERAL_COUNT = 32;
const PURPOSES: Record<string, string> = {
  ip: "Next instruction",
  flags: "The letters above",
  cr0: "CPUID",
  cr1: "Vector table",
  cr2: "Page table",
  cr3: "Paging flags",
  cr4: "Root table",
  cr5: "Fault address",
  cr6: "Fault access",
  cr7: "Kernel stack",
  cr8: "Timer",
};

export function mountRegisters(runner: Runner): void {
  const select = byId<HTMLSelectElement>("core");
  select.onchange = () => runner.select({ core: select.selectedIndex });
  watch([runner.machine], () => {
    const cores = runner.machine.value?.cores ?? [];
    select.replaceChildren(...cores.map((name) => new Option(`Core ${name}`)));
    select.hidden = cores.length < 2;
  });

  const flags = Object.entries(FLAGS).map(([name, bit], at) => {
    const box = element("span", { id: `flag-${name}`, role: "img" }, FLAG_LETTERS[at]);
    return { name, bit, box: byId("flags").appendChild(box) };
  });
  const rowOf = (name: string, value: number, old: number): HTMLElement => {
    const cell: HTMLElement = element("dd", {
      id: `register-${name}`,
      className: value !== old ? "changed" : value ? "" : "zero",
      title: `${value | 0}`,
      onclick: () => editInPlace(cell, runner, `$${name}`, hex(value)),
    }, hex(value));
    const purpose = PURPOSES[name] ? element("dd", { className: "hint" }, PURPOSES[name]) : "";
    return element("div", {}, element("dt", {}, name), cell, purpose);
  };

  watch([runner.view], () => {
    const core = runner.view.value?.core;
    const earlier = runner.earlier?.core;
    const old = earlier?.index === core?.index ? earlier : core;
    if (core && select.selectedIndex !== core.index) select.selectedIndex = core.index;
    setText(byId("location"), printable(core?.location ?? "No machine"));
    setText(byId("instruction"), printable(core?.instruction ?? ""));
    const rows = core?.registers.map(([name, value], at) =>
      // ip changes with every step, so marking it would say nothing.
      rowOf(name, value, name === "ip" ? value : old!.registers[at][1])
    ) ?? [];
    redraw(byId("register-values"), rows.slice(0, GENERAL_COUNT));
    redraw(byId("control-values"), rows.slice(GENERAL_COUNT));
    for (const { name, bit, box } of flags) {
      const [isSet, wasSet] = [core, old].map((each) => Boolean(each && each.flags & bit));
      box.title = `${name}: ${isSet ? "set" : "clear"}`;
      box.classList.toggle("set", isSet);
      box.classList.toggle("changed", isSet !== wasSet);
    }
  });
}
