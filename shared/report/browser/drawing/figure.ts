import { type Chart, legendSample, standalone } from "./chart.ts";
import { type Child, element } from "./dom.ts";

/** A chart with its title, its legend and a button that saves it. */
export function figure(chart: Chart, ...below: Child[]): HTMLElement {
  const { title, svg, legend = [] } = chart;
  if (!svg.hasAttribute("role")) svg.setAttribute("role", "img");
  if (!svg.hasAttribute("aria-label")) svg.setAttribute("aria-label", title);
  const save = element("button", { type: "button", class: "save", "aria-label": `Save as SVG: ${title}` }, "Save SVG");
  save.addEventListener("click", () => download(chart));
  const entries = legend.map((entry) => element("li", {}, legendSample(entry), entry.label));
  return element(
    "figure",
    {},
    element("figcaption", {}, element("span", {}, title), save),
    entries.length > 0 && element("ul", { class: "legend" }, entries),
    svg,
    below,
  );
}

function download(chart: Chart): void {
  const text = new XMLSerializer().serializeToString(standalone(chart));
  const href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
  const name = chart.title.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
  element("a", { href, download: `${name.slice(0, 80).toLowerCase()}.svg` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

/** Calls back with the item that lies nearest to a click or a tap. */
export function onNearest<T>(
  { svg }: Chart,
  items: readonly T[],
  placeOf: (item: T) => readonly [x: unknown, y: unknown],
  onChoose: (item: T) => void,
): void {
  svg.classList.add("choosable");
  svg.addEventListener("click", ({ clientX, clientY }) => {
    const click = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM()!.inverse());
    const scales = [svg.scale("x")!, svg.scale("y")!];
    const distance = (item: T): number => {
      const [x, y] = placeOf(item).map(
        (value, axis) => scales[axis]!.apply(value) + (scales[axis]!.bandwidth ?? 0) / 2,
      );
      return Math.hypot(x - click.x, y - click.y);
    };
    if (items.length > 0) onChoose(items.reduce((a, b) => (distance(b) < distance(a) ? b : a)));
  });
}
