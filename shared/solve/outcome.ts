import { z } from "zod";
import { MIX } from "../model/model.ts";
import { inStage } from "../system/outlook.ts";
import type { Objective, Scale } from "../system/system.ts";
import { outlookFigures } from "./outlook/figures.ts";
import { billsSchema, costsBySchema, energySchema } from "./readout/dispatch.ts";

const byName = z.record(z.string(), z.number());

export const designSchema = z.object({
  cost: z.number().describe("For a year."),
  costs: z
    .object({ investment: z.number(), maintenance: z.number(), operation: z.number() })
    .describe("These add up to cost."),
  impacts: byName.describe("For a year."),
  sizes: byName.describe("Existing plus new."),
  directions: z
    .record(z.string(), z.object({ from: z.string(), to: z.string() }))
    .optional()
    .describe("The sites between which each one-way line with a size runs."),
  ...outlookFigures,
});

const fullYearSchema = z.object({
  cost: z
    .number()
    .describe("The design's cost when it is run over every step. Demand that it cannot serve is not priced."),
  impacts: byName,
  unmet: byName.describe("kWh of each carrier's demand that the design cannot serve."),
  surplus: byName.optional().describe("kWh that have nowhere to go, where there are any."),
  brokenCaps: byName.optional().describe("The caps that the design does not keep, where there are any."),
  brokenRules: z.array(z.string()).optional().describe("The limits and other rules that it cannot keep, likewise."),
  ...outlookFigures,
  refinedFrom: designSchema
    .pick({ cost: true, sizes: true })
    .optional()
    .describe(
      "With typicalDays.refine: the design from typical days that failed. The scenario's own is then the real year's.",
    ),
});

/** What solving one scenario gave. With no design, `message` says why. */
export const outcomeSchema = z.object({
  status: z.enum(["optimal", "feasible", "infeasible", "unbounded", "unsolved", "failed"]),
  ...designSchema.partial().shape,
  costsBy: costsBySchema.optional().describe("These add up to cost. Income is negative."),
  bills: billsSchema.optional().describe("By carrier: the parts of its costsBy, where they are not 0."),
  energy: energySchema.optional().describe("kWh a year, by carrier."),
  gap: z.number().optional().describe("(value − bound) ÷ abs(value), on what is minimised."),
  bound: z.number().optional().describe("Proven, on what is minimised."),
  costBound: z.number().optional().describe("Where an impact is minimised: proven, on the cost of so clean a design."),
  sizeBound: z.number().optional().describe("Where a size is taken as far as it goes: proven, on that size."),
  seconds: z.number(),
  strategy: z.string().optional(),
  onOff: z.literal("relaxed").optional().describe("Present if units were allowed to cycle within a step."),
  clustering: z
    .record(
      z.string(),
      z.object({
        rmse: z.number(),
        relativeRmse: z.number(),
        peakError: z.number(),
        totalError: z.number().optional(),
      }),
    )
    .optional()
    .describe("How far typical days move each series."),
  costFits: z
    .record(
      z.string(),
      z.object({ from: z.number(), to: z.number(), worstError: z.number(), error: z.number().optional() }),
    )
    .optional()
    .describe(
      "For each power law: the new sizes that its segments cover, their largest miss there, and that at the size built.",
    ),
  fullYear: fullYearSchema.optional(),
  marginalPrices: z
    .object({
      caps: byName,
      limits: byName,
      notUnique: z
        .array(z.string())
        .optional()
        .describe(
          "Those, as caps.NAME or limits.NAME, that bind together with another: lowering one has another price.",
        ),
    })
    .optional()
    .describe("The change in what is minimised for each unit by which one is raised, with every choice held."),
  unmet: byName.optional().describe("Where the sizes were fixed: kWh of each carrier's demand that they cannot serve."),
  notes: z.array(z.string()).optional().describe("What to know when reading this design."),
  message: z.string().optional(),
});

export type Design = z.infer<typeof designSchema>;
export type FullYear = z.infer<typeof fullYearSchema>;
export type Outcome = z.infer<typeof outcomeSchema>;

/** An outcome before its time is known. */
export type Finding = Omit<Outcome, "seconds">;

export function hasDesign<T extends Outcome>(outcome: T): outcome is T & Design {
  return outcome.cost !== undefined;
}

/** A decided scenario would end the same way again, so it is never solved twice. */
export function isDecided({ status }: Pick<Outcome, "status">): boolean {
  return status !== "failed" && status !== "unsolved";
}

type Totals = Pick<Design, "cost" | "impacts" | "riskAdjustedCost" | "stages">;

/** A design's cost or one of its impacts. A stage's own has its year after a dot. */
export function totalOf(design: Totals, total: string): number {
  const [name, year] = total.split(".") as [string, string?];
  const { cost, impacts } = year === undefined ? design : design.stages![year]!;
  return name === "cost" ? cost : impacts[name]!;
}

/** What the cheapest design has least of. */
export function minimisedCost({ cost, riskAdjustedCost }: Pick<Design, "cost" | "riskAdjustedCost">): number {
  return riskAdjustedCost ?? cost;
}

/** What an objective minimises, for one design. A mix is Σ weight × total + offset. */
export function objectiveValue(design: Totals, { minimize, mix }: Objective): number {
  const amountOf = (name: string): number => (name === "cost" ? minimisedCost(design) : totalOf(design, name));
  if (minimize !== MIX) return amountOf(minimize);
  return Object.entries(mix!.weights).reduce((sum, [name, weight]) => sum + weight * amountOf(name), mix!.offset);
}

/** A design's sizes in all its stages, as a solve takes them. */
export function allSizesOf({ sizes, stages = {} }: Pick<Design, "sizes" | "stages">): Record<string, number> {
  const later = Object.entries(stages)
    .slice(1)
    .flatMap(([year, stage]) => Object.entries(stage.sizes).map(([name, size]) => [inStage(name, Number(year)), size]));
  return { ...sizes, ...Object.fromEntries(later) };
}

/** A figure for a sentence: whole from 10,000 up, and to four digits below. */
export function figure(value: number): string {
  if (value !== 0 && Math.abs(value) < 1e-4) return Number(value.toPrecision(4)).toExponential();
  const digits = Math.abs(value) >= 1e4 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
  return (value + 0).toLocaleString("en-US", digits);
}

/** Whether a design does on the real year all that is asked of it. */
export function holds({ unmet, surplus, brokenCaps, brokenRules }: FullYear): boolean {
  return !surplus && !brokenCaps && !brokenRules && Object.values(unmet).every((kwh) => kwh === 0);
}

/** A full-year check, with the caps that it breaks. */
export function underCaps<Year extends FullYear>(
  { brokenCaps: _, ...rest }: Year,
  caps: Record<string, number> = {},
  unitOf: Scale["total"] = () => 1,
): Year & FullYear {
  const year = rest as Year;
  const broken = Object.entries(caps).filter(
    ([name, cap]) => totalOf(year, name) > cap + 1e-6 * Math.max(unitOf(name), Math.abs(cap)),
  );
  return broken.length > 0 ? { ...year, brokenCaps: Object.fromEntries(broken) } : year;
}
