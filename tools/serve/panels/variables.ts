// The selected frame's variables as a tree, with the user's own expressions and watchpoints above.

import { printable } from "../../../core/common/text/printable.ts";
import { byId, element, icon, iconButton, redraw } from "../dom.ts";
import { editInPlace } from "../editing.ts";
import { attempt } from "../mistakes.ts";
import type { Runner } from "../runner.ts";
import { watch } from "../signal.ts";
import type { Tabs } from "../tabs.ts";
import type { PointView, Query, VariableRow, Variables, View } from "../view.ts";
import type { Workbench } from "../workbench.ts";

const MEMBERS_AT_ONCE = 100;
const STOPS = { break: "at", write: "on writes to", read: "on reads of", access: "on any use of" };

export function mountVariables({ runner, project }: Workbench, tabs: Tabs): void {
  const tree = new Tree(runner);
  const field = byId<HTMLInputElement>("expression");
  const purpose = byId<HTMLSelectElement>("purpose");
  const add = async (expression: string): Promise<void> => {
    if (purpose.value === "show") await tree.show(expression);
    else await runner.change("addPoint", { kind: purpose.value as PointView["kind"], expression });
    field.value = "";
  };
  field.onkeydown = ({ key }) => {
    if (key === "Enter" && field.value.trim()) attempt(() => add(field.value.trim()));
  };
  watch(
    [tabs],
    () => runner.ask({ variables: tabs.value === "variables" ? tree.query : undefined }),
  );
  project.on(() => tree.forget());
  runner.view.on((view) => tree.draw(view));
}

class Tree {
  readonly query: NonNullable<Query["variables"]> = {
    expressions: [],
    open: new Map(),
    showsGlobals: true,
  };

  constructor(private readonly runner: Runner) {}

  show(expression: string): Promise<void> {
    if (!this.query.expressions.includes(expression)) this.query.expressions.push(expression);
    return this.runner.look();
  }

  forget(): void {
    this.query.expressions = [];
    this.query.open.clear();
  }

  draw(view: View | undefined): void {
    const [points, values] = [byId("points"), byId("values")];
    redraw(points, view?.points.map((point) => this.#point(point)) ?? []);
    values.inert = !view?.variables;
    if (this.runner.isRunning) return;
    if (!view?.variables) return redraw(values, []);
    const { variables } = view;
    const earlier = this.runner.earlier;
    // A name means the same only in the same call.
    const isSameCall = earlier?.stack?.length === view.stack?.length &&
      earlier?.depth === view.depth;
    const group = (name: keyof Variables): HTMLElement[] => {
      const old = name === "locals" && !isSameCall ? [] : earlier?.variables?.[name] ?? [];
      const texts = new Map(old.map(({ expression, text }) => [expression, text]));
      return variables[name].map((row) => {
        const hasChanged = (texts.get(row.expression) ?? row.text) !== row.text;
        return this.#row(row, hasChanged, name === "expressions" && row.depth === 0);
      });
    };
    const globals = element(
      "button",
      {
        name: "globals",
        className: "heading",
        ariaExpanded: String(this.query.showsGlobals),
        onclick: () => {
          this.query.showsGlobals = !this.query.showsGlobals;
          return this.runner.look();
        },
      },
      icon("open"),
      "Globals",
    );
    redraw(values, [...group("expressions"), ...group("locals"), globals, ...group("globals")]);
  }

  #point({ id, kind, expression }: PointView): HTMLElement {
    const what = printable(expression);
    return element(
      "div",
      { className: "row point" },
      element("span", {}, `Stops ${STOPS[kind]} `, element("code", {}, what)),
      iconButton("remove", `Remove point ${id}`, () => this.runner.change("removePoint", id)),
    );
  }

  #row(row: VariableRow, hasChanged: boolean, isRemovable: boolean): HTMLElement {
    const { runner, query } = this;
    const { name, expression, type = "", children, shown, depth } = row;
    const text = printable(row.text);
    const showMembers = (count: number) => (): Promise<void> => {
      query.open.set(expression, count);
      return runner.look();
    };
    const label = element(
      children > 0 ? "button" : "span",
      {
        className: "name",
        title: printable(type),
        ...children > 0 && {
          name: `members of ${expression}`,
          ariaExpanded: String(shown > 0),
          onclick: showMembers(shown > 0 ? 0 : MEMBERS_AT_ONCE),
        },
      },
      ...children > 0 ? [icon("open")] : [],
      printable(name),
    );
    const value: HTMLElement = element(row.isAssignable ? "button" : "span", {
      className: row.hasFailed ? "value failed" : hasChanged ? "value changed" : "value",
      title: text,
      ...row.isAssignable && {
        name: `value of ${expression}`,
        // `0x1234 "text"` and `97 'a'` begin with what can be typed back.
        onclick: () => editInPlace(value, runner, expression, text.split(" ")[0]),
      },
    }, text);

    const made = element("div", { className: "row" }, label, value);
    made.style.setProperty("--depth", `${depth}`);
    if (shown > 0 && shown < children) {
      const onclick = showMembers(shown + MEMBERS_AT_ONCE);
      made.append(
        element("button", { name: `more ${expression}`, className: "more", onclick }, "More"),
      );
    }
    if (row.address !== undefined && (row.isAssignable || children > 0)) {
      made.append(this.#watchButton(expression));
    }
    if (isRemovable) {
      made.append(iconButton("remove", `Remove ${printable(name)}`, () => {
        query.expressions = query.expressions.filter((each) => each !== name);
        return runner.look();
      }));
    }
    return made;
  }

  #watchButton(expression: string): HTMLElement {
    const { runner } = this;
    const watchIt = (): Promise<void> => runner.change("addPoint", { kind: "write", expression });
    return iconButton("watch", `Stop on writes to ${printable(expression)}`, watchIt);
  }
}
