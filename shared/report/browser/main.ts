import type { Packed, Table } from "../page/data.ts";
import { amount } from "../page/format.ts";
import { compareSection } from "./design/compare.ts";
import { designSection } from "./design/design.ts";
import { type Child, flattened } from "./drawing/dom.ts";
import { influenceSection } from "./influence/influence.ts";
import { curvesSection, sizesSection } from "./trade-off/trade-off.ts";
import { unpack, View } from "./view.ts";

const SECTIONS: Readonly<Record<string, (view: View, width: number) => Child>> = {
  curves: curvesSection,
  design: designSection,
  compare: compareSection,
  sizes: sizesSection,
  influence: influenceSection,
};

/** About the width of A4 or Letter within its margins. */
const PRINT_WIDTH = 720;

const packed: Packed = JSON.parse(document.getElementById("data")!.textContent!);
const main = document.querySelector("main")!;
const view = new View(unpack<Table>(packed.table)!, packed, () => {
  redraw();
  const cost = view.cost.values[view.chosen]!;
  const outcome = cost === null ? "no design" : `${amount(cost, view.cost.unit)} a year`;
  document.getElementById("announcer")!.textContent = `${view.describe(view.chosen)}: ${outcome}`;
});
let drawnWidth = 0;
/** The section in which the reader last did something. */
let inUse: Element | null = null;

function draw(width: number): void {
  drawnWidth = width;
  for (const [id, section] of Object.entries(SECTIONS)) {
    document.querySelector(`#${id} > div`)?.replaceChildren(...flattened(section(view, width)));
  }
}

/** Draws anew, and leaves the focus and the section in use where they were. */
function redraw(): void {
  const focused = document.activeElement?.id;
  const top = (): number => inUse?.getBoundingClientRect().top ?? 0;
  const before = top();
  draw(main.clientWidth);
  scrollBy(0, top() - before);
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

for (const type of ["pointerdown", "keydown", "change"]) {
  const remember = ({ target }: Event): void => {
    inUse = (target as Element).closest("section");
  };
  main.addEventListener(type, remember, { capture: true });
}

for (const button of document.querySelectorAll<HTMLButtonElement>("[data-scenario]")) {
  const row = view.table.ids.indexOf(button.dataset.scenario!);
  if (row < 0) continue;
  button.hidden = false;
  button.disabled = false;
  button.addEventListener("click", () => {
    view.choose(row);
    document.querySelector<HTMLElement>("#design h2")!.focus({ preventScroll: true });
    document.getElementById("design")!.scrollIntoView();
  });
}

let resizing: number | undefined;
addEventListener("resize", () => {
  clearTimeout(resizing);
  inUse = null;
  resizing = window.setTimeout(() => main.clientWidth !== drawnWidth && !matchMedia("print").matches && redraw(), 150);
});
addEventListener("beforeprint", () => {
  for (const details of document.querySelectorAll("details")) details.open = true;
  draw(PRINT_WIDTH);
});
addEventListener("afterprint", () => draw(main.clientWidth));

draw(main.clientWidth);
