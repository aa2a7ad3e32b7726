import { randomNetwork } from "./random-network.ts";
import { Dice, randomStudy, randomStudyWithPeaksAndModes } from "./random-study.ts";

/** One of the other random studies, with some of a real project's tariffs, rules and plant mixed in. */
export function randomProject(seed, draw = [randomStudy, randomStudyWithPeaksAndModes, randomNetwork][seed % 3]) {
  const study = draw(seed);
  const converters = Object.values(study.technologies).filter(({ kind }) => kind === "converter");
  // Each new key may add choices, and brute force must try them all.
  if (converters.length * study.series.s0.length > 8) return randomProject(seed + 3e6, draw);
  const dice = Object.assign(new Dice(seed + 2 ** 28), { series: study.series, steps: study.series.s0.length });
  const { time } = study;
  // Steps this long give the horizon real days, or real months.
  if (!time.typicalPeriods?.weights && dice.chance(0.3)) {
    Object.assign(time, { stepHours: dice.pick(10, 24, 400), weight: dice.pick(0.01, 0.05) });
    for (const unit of Object.values(study.technologies))
      Object.assign(unit, { standbyLoss: undefined, lossPerHour: undefined });
  }
  const counts = time.typicalPeriods?.weights ?? time.typicalPeriods?.order?.map(() => 1) ?? [1];
  const horizon = (time.typicalPeriods?.steps ?? dice.steps) * time.stepHours;
  const year = horizon * counts.reduce((a, b) => a + b) * (time.weight ?? 1);
  const hours = { year, month: time.stepHours === 400 ? 730 : year / 12, day: 24, step: 1 };

  for (const carrier of Object.values(study.carriers)) addTariff(dice, carrier, hours, time);
  for (const unit of [...Object.values(study.technologies), ...Object.values(study.networks ?? {})])
    addPlantKeys(dice, unit, study);
  if (dice.chance(0.3)) {
    study.technologies.car = {
      kind: "flexibleDemand",
      carrier: dice.pick("power", "power", "heat"),
      demand: dice.list(0, 5, 0.5),
      earlierHours: dice.maybe(0.5, () => dice.number(0, 2.5) * time.stepHours),
      laterHours: dice.maybe(0.8, () => dice.number(0, 3.5) * time.stepHours),
      maxPower: dice.sometimes(0.6, 1.5, 6),
    };
    if (study.sites) dice.pick(...Object.values(study.sites)).technologies.push("car");
  }
  if (dice.chance(0.3)) study.objective = { ...study.objective, prices: { co2: dice.number(0, 2) } };
  study.limits = {
    ...study.limits,
    budget: dice.maybe(0.2, () => ({ investment: dice.pick(1, 1, 0.5), max: dice.number(3, 30) })),
    rule: dice.maybe(0.5, () => randomFlowLimit(dice, study, hours)),
    other: dice.maybe(0.15, () => randomFlowLimit(dice, study, hours)),
  };
  return JSON.parse(JSON.stringify(study));
}

function addTariff(dice, carrier, hours, time) {
  carrier.unmetPrice = dice.sometimes(0.2, 1, 9);
  const bought = carrier.import;
  if (!bought) return;
  if (dice.chance(0.25)) bought.standingCharge = dice.number(0, 4) * hours.year;
  if (dice.chance(0.25)) {
    const per = dice.pick("year", "month");
    const ends = dice.pick([3], [2, 6], [1, 3, 7]).map((kw) => (kw + dice.number(0, 0.9)) * hours[per]);
    const prices = [0, ...ends].map(() => dice.number(0, 2));
    // Brute force could not try twelve different bills' falling tiers.
    if (per === "month" && time.typicalPeriods?.months) prices.sort();
    bought.tiers = { per, blocks: prices.map((price, index) => ({ upTo: ends[index], price })) };
  }
  if (dice.chance(0.2)) {
    const charge = {
      perMonth: dice.number(0, 0.5),
      perYear: dice.maybe(0.5, () => dice.number(0, 5)),
      when: dice.maybe(0.7, () => dice.list(1, 1, 0.5)),
      ratchet: dice.maybe(0.5, () => ({ share: dice.number(0.5, 1), months: dice.pick(1, 3, 11) })),
    };
    bought.peakCharge = bought.peakCharge ? [bought.peakCharge, charge] : charge;
  }
}

function addPlantKeys(dice, unit, study) {
  const { size, investment } = unit;
  // Brute force tries each multiple, so there must be few.
  const hasFewSizes = size?.max < 100 && (unit.kind !== undefined || study.streets.length === 1);
  if (hasFewSizes && dice.chance(0.3)) size.step = dice.number(2.5, 6);
  else if (investment && (unit.kind || hasFewSizes) && dice.chance(0.2))
    size.options = [dice.number(1, 5), dice.number(6, 7), dice.number(8, 20)];
  if (investment && dice.chance(0.3)) investment.impacts = { co2: dice.number(0, 3) };
  if (unit.kind !== "converter") return;
  const extra = unit.input === "gas" ? dice.pick("power", "heat") : "gas";
  if (!unit.reverse && dice.chance(0.3)) unit.extraInputs = { [extra]: dice.profile(0.02, 0.3) };
  if (unit.minLoad === undefined) return;
  unit.maxStarts = dice.maybe(0.3, () => dice.pick(0, 1, 2, 4));
  unit.startRampPerHour = dice.sometimes(0.3, 0.2, 1);
  unit.stopRampPerHour = dice.sometimes(0.3, 0.2, 1);
}

function randomFlowLimit(dice, study, hours) {
  const hasGrid = (name) => !study.sites || Object.values(study.sites).some(({ grid }) => grid.includes(name));
  const ofCarriers = Object.entries(study.carriers).flatMap(([name, carrier]) =>
    ["import", "export"].filter((role) => carrier[role] && hasGrid(name)).map((role) => `${name}.${role}`),
  );
  const { heat, power } = study.carriers;
  const ofPlant = Object.entries(study.technologies).flatMap(([name, unit]) => {
    const given = unit.output ?? (unit.kind === "storage" ? unit.carrier : Object.keys(unit.outputs ?? {})[0]);
    const taken = unit.carrier ?? unit.input;
    return [
      given && `${given}.given.${name}`,
      taken && `${taken}.taken.${name}`,
      unit.exportPrice !== undefined && `${given}.sold.${name}`,
    ];
  });
  const columns = [...ofCarriers, ...ofPlant, heat.dump && "heat.dump", power.unmetPrice && "power.unmet"].filter(
    Boolean,
  );
  const per = dice.pick("year", "year", "month", "day", "step");
  const side = dice.pick("max", "max", "max", "min");
  const kw = side === "max" ? [1, 6] : [0, 3];
  const sized = Object.keys(study.technologies).filter((name) => name !== "car");
  return {
    flows: {
      [dice.pick(...columns)]: dice.profile(0.5, 1.5),
      ...dice.maybe(0.4, () => ({ [dice.pick(...columns, "power.demand")]: dice.number(-1, 0.5) })),
    },
    per,
    sizes: dice.maybe(0.25, () => ({ [dice.pick(...sized)]: dice.number(-0.5, 0.1) * hours[per] })),
    investment: dice.maybe(per === "year" ? 0.15 : 0, () => dice.number(0, 0.2) * hours.year),
    [side]: per === "step" ? dice.profile(...kw) : dice.number(...kw) * hours[per],
  };
}
