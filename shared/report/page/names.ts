// The browser imports this file too.
import type { Described } from "../../study/resolve/labels.ts";

/** Each name that has a label, by what it names. */
export type LabelLists = Readonly<Record<Described, readonly (readonly [name: string, label: string])[]>>;

/** What the reader is to see in place of a name: its label if the study gives one, and else the name itself. */
export class Names {
  constructor(readonly lists: LabelLists) {}

  private find(kind: Described, name: string): string | undefined {
    return this.lists[kind].find(([known]) => known === name)?.[1];
  }

  of(kind: Described, name: string): string {
    return this.find(kind, name) ?? name;
  }

  /** A swept key, which may be a parameter's name or its path. */
  input(key: string): string {
    return this.find("parameters", key) ?? this.find("parameters", key.replace(/^parameters\./, "")) ?? key;
  }

  /** With its site, if the name has one. */
  carrier(name: string): string {
    const [entry, site] = name.split("@");
    return this.atSite(this.of("carriers", entry!), site);
  }

  /** A key of `sizes`. */
  plant(name: string): string {
    const [entry, site] = name.split("@");
    if (!site?.includes("~"))
      return this.atSite(this.find("technologies", name) ?? this.of("technologies", entry!), site);
    const [from, to] = site.split("~").map((end) => this.of("sites", end));
    return `${this.of("carriers", entry!)} line between ${from} and ${to}`;
  }

  private atSite(label: string, site: string | undefined): string {
    return site === undefined ? label : `${label} at ${this.of("sites", site)}`;
  }
}
