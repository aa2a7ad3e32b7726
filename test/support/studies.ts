import { expect } from "vitest";
import { parse } from "yaml";
import { warningsAbout } from "../../shared/report/terminal/warnings.ts";
import { StudyError } from "../../shared/schema/problems.ts";
import { prepareText, runStudy, solveStudy } from "./run.ts";

/** A study solved to proof. Unless it says otherwise, its horizon occurs once a year, so sums are easy to follow. */
export function exact(study) {
  const { time, solver, ...rest } = typeof study === "string" ? parse(study) : study;
  return { ...rest, time: { weight: 1, ...time }, solver: { gap: 0, strategy: "direct", ...solver } };
}

/** Numbers in `expected` match to five decimals, and what it leaves out is free. */
export function roughly(expected) {
  if (typeof expected === "number") return expect.closeTo(expected, 5);
  if (Array.isArray(expected)) return expected.map(roughly);
  if (expected?.constructor !== Object) return expected;
  return Object.fromEntries(Object.entries(expected).map(([key, value]) => [key, roughly(value)]));
}

/** `expected` is a cost, or a part of the result. */
export async function expectOptimum(study, expected) {
  const wanted = typeof expected === "number" ? { cost: expected } : expected;
  expect(await solveStudy(exact(study))).toMatchObject(roughly({ status: "optimal", ...wanted }));
}

/** The lines with which a study is refused. */
export async function refusal(study, options) {
  const error = await prepareText(study, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(StudyError);
  return error.message.split("\n");
}

/** One combination with every expression worked out. */
export async function systemOf(study, { index = 0, ...options } = {}) {
  return (await (await prepareText(study, options)).study.resolve(index)).system;
}

/** The same cost from the whole MILP and from the decomposed strategy. */
export async function expectByEitherStrategy(study, expected) {
  await expectOptimum(study, expected);
  const { status, cost } = await solveStudy(exact({ ...study, solver: { strategy: "decomposed", gap: 0.001 } }));
  expect(status).toBe("optimal");
  expect(cost / (expected.cost ?? expected)).toBeCloseTo(1, 2);
}

/** A study's summary, with every warning that `run` would print. */
export async function runWithWarnings(study, options) {
  const [prepared, summary] = [await prepareText(study, options), await runStudy(study, options)];
  return { ...summary, warnings: [...prepared.warnings.map(({ message }) => message), ...warningsAbout(summary)] };
}
