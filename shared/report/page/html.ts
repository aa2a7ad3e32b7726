/** Markup that is safe already. Everything else that goes into `html` is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | false | undefined | readonly Part[];

function render(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (Array.isArray(part)) return part.map(render).join("");
  if (part === false || part === undefined) return "";
  return `${part}`.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(fixed: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(fixed.map((text, index) => text + render(parts[index])).join(""));
}

/** The first `textColumns` are set to the left, and the rest as numbers. */
export function table(
  caption: string,
  header: readonly Part[],
  rows: readonly (readonly Part[])[],
  textColumns = 1,
): Markup {
  const align = (column: number): Markup | false => column < textColumns && html` class="text"`;
  return html`<div class="scroll" tabindex="0" role="region" aria-label="${caption}"><table>
<thead><tr>${header.map((text, column) => html`<th scope="col"${align(column)}>${text}</th>`)}</tr></thead>
<tbody>${rows.map((row) => html`<tr>${row.map((text, column) => html`<td${align(column)}>${text}</td>`)}</tr>\n`)}</tbody>
</table></div>`;
}

/** So that no one text can make a page large. */
export function shortened(text: string, most = 1200): string {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}

/** With a label, the body stays closed until it is asked for. */
export function folded(label: string | false, body: Markup): Markup {
  return label ? html`<details><summary>${label}</summary>${body}</details>` : body;
}

export function swatch(colour: string): Markup {
  return html`<i class="swatch" style="background:${colour}"></i>`;
}
