import { type Design, hasDesign } from "../../solve/outcome.ts";
import { type Held, heldIn } from "../../sweep/analysis/cells.ts";
import type { SampleSensitivity, ScenarioSummary, Summary } from "../../sweep/records/summary.ts";
import type { StoredRun } from "../run.ts";
import { type Catalogue, catalogueOf } from "./catalogue.ts";
import type { Dimension, Measure } from "./data.ts";
import { drawsOf, setting, settingOf } from "./format.ts";
import { Layout, upTo } from "./layout.ts";
import type { Names } from "./names.ts";

/** A whole run, arranged for telling. Scenarios go by their place in the summary. */
export class Sweep {
  readonly summary: Summary;
  readonly dimensions: readonly Dimension[];
  readonly layout: Layout;
  readonly names: Names;
  readonly cost: Measure;
  readonly impacts: readonly Measure[];
  /** What cost is traded against, where there are fronts. */
  readonly against: Measure | undefined;

  private readonly sampled = new Map<string, SampleSensitivity[]>();

  private constructor(
    readonly run: StoredRun,
    readonly catalogue: Catalogue,
  ) {
    this.summary = run.summary;
    this.names = catalogue.names;
    this.dimensions = dimensionsOf(run, catalogue);
    this.layout = new Layout(this.dimensions.map(({ labels }) => labels.length));
    const names = new Set<string>();
    for (const { impacts } of this.summary.scenarios) for (const name in impacts) names.add(name);
    this.cost = { kind: "cost", name: "cost", label: "cost", unit: catalogue.unitOf("cost") };
    this.impacts = [...names].map((name) => ({
      kind: "impact",
      name,
      label: this.names.of("impacts", name),
      unit: catalogue.unitOf("impacts", name),
    }));
    this.against = this.impacts.find(({ name }) => name === run.study.pareto?.against);
    for (const entry of this.summary.sensitivity) {
      if (entry.method === "grid") continue;
      this.sampled.set(cellKey(entry), [...(this.sampled.get(cellKey(entry)) ?? []), entry]);
    }
  }

  static async of(run: StoredRun): Promise<Sweep> {
    return new Sweep(run, await catalogueOf(run));
  }

  indexOf(id: string): number {
    return this.summary.scenarios.findIndex((scenario) => scenario.id === id);
  }

  /** What the sample says where all else is as in this scenario. */
  indicesAt(index: number): SampleSensitivity[] {
    return this.sampled.get(cellKey(heldIn(this.run.study, [this.summary.scenarios[index]!]))) ?? [];
  }

  designAt(index: number): (ScenarioSummary & Design) | undefined {
    const scenario = this.summary.scenarios[index]!;
    return hasDesign(scenario) ? scenario : undefined;
  }

  /** Null where there is no design, or the design's case does not count that impact. */
  valueAt(index: number, { kind, name }: Measure): number | null {
    const design = this.designAt(index);
    if (!design || kind === "cost") return design?.cost ?? null;
    return Object.hasOwn(design.impacts, name) ? design.impacts[name]! : null;
  }

  /** `cost` or an impact. Absent for a weighted sum. */
  async minimisedAt(index: number): Promise<string | undefined> {
    const { pareto } = this.run.study;
    const scenario = this.summary.scenarios[index]!;
    if (!pareto) return (await this.run.resolve(index)).system.objective.minimize;
    if (scenario.mix) return undefined;
    return scenario.point === pareto.points - 1 ? pareto.against : "cost";
  }

  /** What sets a scenario apart. Empty if nothing does. */
  describe(index: number, without?: Dimension["kind"], hasDraws = true): string {
    const settings = this.dimensions.flatMap((dimension, side) => {
      const position = this.layout.position(index, side);
      return dimension.kind === without
        ? []
        : [settingOf(dimension, position) + (hasDraws ? drawsOf(dimension, position) : "")];
    });
    return settings.join(", ");
  }
}

const cellKey = (held: Held): string => JSON.stringify([held.case, held.parameters, held.point]);

function dimensionsOf({ study }: StoredRun, catalogue: Catalogue): Dimension[] {
  const { cases, axes, sample, pareto } = study;
  const { names } = catalogue;
  const drawn = upTo(sample?.size ?? 0).map((number) => sample!.values(number));
  const all: Dimension[] = [
    { kind: "case", name: "case", unit: "", labels: cases.map((name) => names.of("cases", name)) },
    ...axes.map(
      ({ key, values }): Dimension => ({
        kind: "grid",
        name: names.input(key),
        unit: catalogue.unitOf("parameters", key),
        // A value may be a whole series.
        labels: values
          .map(setting)
          .map((text, at) => (text.length > 80 ? `${text.slice(0, 60)}… (value ${at + 1})` : text)),
        numbers: values.every((value) => typeof value === "number") ? values : undefined,
      }),
    ),
    {
      kind: "sample",
      name: "sample",
      unit: "",
      labels: drawn.map((_, number) => `${number}`),
      draws: (sample?.keys ?? []).map((name, input) => ({
        name: names.input(name),
        unit: catalogue.unitOf("parameters", name),
        values: drawn.map((values) => values[input]!),
      })),
    },
    { kind: "point", name: "point", unit: "", labels: upTo(pareto?.points ?? 0).map(String) },
  ];
  return all.filter(({ labels }) => labels.length > 0);
}
