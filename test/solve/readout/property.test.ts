import { expect, test } from "vitest";
import { decodeDispatch } from "../../../shared/solve/readout/readout.ts";
import { solveScenario } from "../../../shared/solve/solve.ts";
import { randomNetwork } from "../../support/random-network.ts";
import { randomProject } from "../../support/random-project.ts";
import { randomStudy, randomStudyWithPeaksAndModes } from "../../support/random-study.ts";
import { systemOf } from "../../support/studies.ts";

const count = Number(process.env.RANDOM_STUDIES ?? 120);
const SIGNS = { given: 1, import: 1, unmet: 1, demand: -1, taken: -1, sold: -1, export: -1, dump: -1 };

const leaves = (tree) => (typeof tree === "number" ? [tree] : Object.values(tree).flatMap(leaves));
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const at = (profile, step) => (typeof profile === "number" ? profile : profile[step]);

function expectToCancel(terms) {
  expect(Math.abs(sum(terms))).toBeLessThan(1e-6 * Math.max(1, sum(terms.map(Math.abs))));
}

function expectCostsToAddUp({ costs, costsBy, bills, sizes }) {
  expect(Object.keys(sizes)).toEqual(expect.arrayContaining(Object.keys(costsBy.technology)));
  const parts = (part) => Object.values(costsBy.technology).map((amounts) => amounts[part]);
  expectToCancel([-costs.investment, ...parts("investment")]);
  expectToCancel([-costs.maintenance, ...parts("maintenance")]);
  expectToCancel([
    -costs.operation,
    ...parts("operation"),
    ...leaves(costsBy.carrier),
    ...leaves(costsBy.impact ?? {}),
  ]);
  for (const [name, paid] of Object.entries(costsBy.carrier))
    expectToCancel([...leaves(bills[name]), -sum(leaves(paid))]);
}

function expectBalancesToClose({ energy }, { flows, periods, periodLength, weights, stepHours }) {
  for (const [carrier, yearly] of Object.entries(energy)) {
    expectToCancel(Object.entries(yearly).map(([role, kwh]) => SIGNS[role] * sum(leaves(kwh))));
    const own = flows.filter((flow) => flow.carrier === carrier);
    for (const step of own[0].kw.keys()) expectToCancel(own.map(({ role, kw }) => SIGNS[role] * kw[step]));
    for (const { role, technology, kw } of own) {
      const inPeriod = (period) => sum(kw.slice(period * periodLength, (period + 1) * periodLength));
      const kwh = periods.map((period, index) => weights[index] * stepHours * inPeriod(period));
      expectToCancel([...kwh, -(technology === undefined ? yearly[role] : yearly[role][technology])]);
    }
  }
}

/** The store's own equation, stepped through the whole horizon. */
function expectLevelsToFollow(system, { sizes }, { basis, flows, levels, periods, periodLength, stepHours }) {
  const named = [...new Set(system.time.typicalPeriods?.order ?? periods)].sort((a, b) => a - b);
  for (const { technology, kwh } of levels) {
    const store = system.technologies.find(({ name }) => name === technology);
    const flow = (role, step) =>
      flows.find((each) => each.technology === technology && each.role === role)?.kw[step] ?? 0;
    kwh.forEach((level, step) => {
      const [period, offset] = [periods[Math.floor(step / periodLength)], step % periodLength];
      const [modelled, written] = [period * periodLength + offset, named[period] * periodLength + offset];
      const wraps = basis.startsWith("independent") && offset === 0;
      expectToCancel([
        -level,
        kwh.at(wraps ? step + periodLength - 1 : step - 1) * (1 - at(store.lossPerHour, written)) ** stepHours,
        stepHours * at(store.chargeEfficiency, written) * flow("taken", modelled),
        (-stepHours * flow("given", modelled)) / at(store.dischargeEfficiency, written),
        -stepHours * at(store.standbyLoss, written) * sizes[technology],
      ]);
    });
  }
}

test("in random studies, costs add up, balances close and levels follow their flows", async () => {
  const seen = new Set();
  for (let seed = 0; seed < count; seed++) {
    const study = [randomStudy, randomStudyWithPeaksAndModes, randomNetwork, randomProject, randomProject][seed % 5](
      seed,
    );
    const strategy = seed % 4 === 0 ? { strategy: "decomposed", gap: 0.05 } : {};
    const system = await systemOf({ ...study, solver: { ...study.solver, ...strategy } });
    const { outcome, dispatch: bytes } = await solveScenario({ system });
    expect(outcome.status, `seed ${seed}: ${outcome.message}`).not.toBe("failed");
    if (outcome.cost === undefined) continue;
    const dispatch = decodeDispatch(bytes);
    expectCostsToAddUp(outcome);
    expectBalancesToClose(outcome, dispatch);
    if (!system.time.typicalDays) expectLevelsToFollow(system, outcome, dispatch);
    for (const { role } of dispatch.flows) seen.add(role);
    if (dispatch.levels.length > 0) seen.add(dispatch.basis);
  }
  expect([...seen]).toEqual(expect.arrayContaining([...Object.keys(SIGNS), "everyStep", "linkedPeriods"]));
});
