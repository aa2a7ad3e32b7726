export type Child = Node | string | false | undefined | readonly Child[];

/** Strings become text nodes, so nothing that a study says can become markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...flattened(children));
  return node;
}

export function flattened(child: Child): (Node | string)[] {
  if (Array.isArray(child)) return child.flatMap(flattened);
  return child === false || child === undefined ? [] : [child as Node | string];
}

export const note = (...children: Child[]): HTMLElement => element("p", { class: "muted" }, children);
export const heading = (text: string): HTMLElement => element("h3", {}, text);
export const controls = (...children: Child[]): HTMLElement | false =>
  flattened(children).length > 0 && element("div", { class: "controls" }, children);

export function swatch(colour: string): HTMLElement {
  return element("i", { class: "swatch", style: `background:${colour}` });
}

/** Everything is drawn anew on each change, and the focus goes back to the control with the same `id`. */
export function button(id: string, label: Child, onClick: () => void): HTMLElement {
  const node = element("button", { id, type: "button" }, label);
  node.addEventListener("click", onClick);
  return node;
}

export function select(
  id: string,
  label: string,
  options: readonly (readonly [value: number, text: string])[],
  value: number,
  onChange: (value: number) => void,
): HTMLElement {
  const node = element(
    "select",
    { id },
    options.map(([each, text]) => element("option", { value: `${each}` }, text)),
  );
  node.value = `${value}`;
  node.addEventListener("change", () => onChange(Number(node.value)));
  return element("div", { class: "control" }, element("label", { for: id }, label), node);
}

export function slider(
  id: string,
  label: string,
  { count, value, textOf }: { count: number; value: number; textOf: (value: number) => string },
  onChange: (value: number) => void,
): HTMLElement {
  const node = element("input", { id, type: "range", min: "0", max: `${count - 1}`, value: `${value}` });
  const caption = element("label", { for: id });
  const show = (): void => {
    caption.textContent = `${label}: ${textOf(node.valueAsNumber)}`;
  };
  show();
  node.addEventListener("input", show);
  node.addEventListener("change", () => onChange(node.valueAsNumber));
  return element("div", { class: "control" }, caption, node);
}

/** The first `textColumns` are set to the left, and the rest as numbers. */
export function table(
  label: string,
  header: readonly string[],
  rows: readonly { readonly cells: readonly Child[]; readonly kind?: string }[],
  textColumns = 1,
): HTMLElement {
  const align = (column: number) => ({ class: column < textColumns ? "text" : "number" });
  const head = element(
    "tr",
    {},
    header.map((text, column) => element("th", { scope: "col", ...align(column) }, text)),
  );
  const body = rows.map(({ cells, kind = "" }) =>
    element(
      "tr",
      { class: kind },
      cells.map((cell, column) => element("td", align(column), cell)),
    ),
  );
  return element(
    "div",
    { class: "scroll", tabindex: "0", role: "region", "aria-label": label },
    element("table", {}, element("thead", {}, head), element("tbody", {}, body)),
  );
}

const GAP = 28;

/** Lays things side by side as far as `width` allows, telling each how wide it may be. */
export function columns(width: number, least: number, most: number, draw: (width: number) => Child): HTMLElement {
  const count = Math.max(1, Math.min(most, Math.floor((width + GAP) / (least + GAP))));
  const style = `grid-template-columns:repeat(${count},minmax(0,1fr));column-gap:${GAP}px`;
  return element("div", { class: "columns", style }, draw(Math.floor((width - GAP * (count - 1)) / count)));
}
