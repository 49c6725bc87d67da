// The lines between the page's sections, which can be dragged, or moved with the arrow keys.

import { byId } from "./dom.ts";

/** In percent of the page. */
const [MIN, MAX, STEP] = [20, 80, 4];

export function mountSplitters(): void {
  const main = document.querySelector("main")!;
  const shareAfter = (x: number, y: number): [across: number, down: number] => {
    const { right, bottom, width, height } = main.getBoundingClientRect();
    return [100 * (right - x) / width, 100 * (bottom - y) / height];
  };

  ["side-width", "inspector-height"].forEach((name, axis) => {
    const line = byId(name);
    const resize = (share: number): void => {
      const allowed = Math.min(Math.max(share, MIN), MAX);
      line.ariaValueNow = allowed.toFixed(0);
      main.style.setProperty(`--${name}`, `${allowed}%`);
    };
    line.onpointerdown = (event) => {
      event.preventDefault();
      line.setPointerCapture(event.pointerId);
    };
    line.onpointermove = ({ pointerId, clientX, clientY }) =>
      line.hasPointerCapture(pointerId) && resize(shareAfter(clientX, clientY)[axis]);
    line.onkeydown = ({ key }) => {
      const direction = { ArrowLeft: 1, ArrowUp: 1, ArrowRight: -1, ArrowDown: -1 }[key];
      const { x, y } = line.getBoundingClientRect();
      if (direction) resize(shareAfter(x, y)[axis] + direction * STEP);
    };
  });
}
