/** The figures of an appraisal, in the order in which they are shown. */
export const FIGURES = ["upfront", "yearlySaving", "paybackYears", "npv", "irr"] as const;

export type Figure = (typeof FIGURES)[number];

export const FIGURE_NAMES: Readonly<Record<Figure, string>> = {
  upfront: "up front",
  yearlySaving: "saving",
  paybackYears: "payback",
  npv: "NPV",
  irr: "IRR",
};
