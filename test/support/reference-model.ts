import { atLeast, atMost, BOX, Choices, constant, equal, times } from "./choices.ts";
import { flattened } from "./random-network.ts";
import { referencePeakBills, referencePeriods } from "./reference-calendar.ts";

/**
 * The optimum of a `randomStudy`, by a formulation that shares no code with the product: a level for every real step,
 * and every on/off, direction and segment choice tried with a plain LP. `sizes` fixes a design.
 * Gives `{ value, cost, isBoxed }`, or nothing if the study is infeasible.
 */
export function referenceOptimum(study, sizes = {}) {
  const { problem, totals, whole } = new Reference(study.sites ? flattened(study) : study);
  for (const [name, size] of Object.entries(sizes)) {
    problem.require(atLeast(whole[name], size - 1e-6), atMost(whole[name], size + 1e-6));
  }
  const { minimize = "cost", caps = {} } = study.objective ?? {};
  for (const [name, cap] of Object.entries(caps)) problem.require(atMost(totals[name], cap));
  const first = problem.minimise(totals[minimize]);
  if (!first || first.isBoxed || minimize === "cost") return first && { ...first, cost: first.value };
  problem.require(atMost(totals[minimize], first.value + 1e-9));
  const cheapest = problem.minimise(totals.cost);
  return { value: first.value, cost: cheapest.value, isBoxed: cheapest.isBoxed };
}

/** The least and the most of a technology's whole size under the study's caps, at a cost of at most `costLimit`. */
export function referenceRange(study, name, costLimit) {
  const { problem, totals, whole } = new Reference(study);
  const caps = Object.entries(study.objective?.caps ?? {});
  for (const [total, cap] of [...caps, ["cost", costLimit]]) problem.require(atMost(totals[total], cap));
  const [least, most] = [1, -1].map((sign) => problem.minimise(times(sign, whole[name])));
  return { least: least.value, most: -most.value, isBoxed: least.isBoxed || most.isBoxed };
}

const range = (count) => [...Array(count).keys()];

class Reference {
  problem = new Choices();
  totals = { cost: [], co2: [] };
  whole = {};
  built = {};
  invested = [];
  /** By their names in the dispatch. */
  columns = {};
  /** For each carrier and step, what is given less what is taken. */
  net = {};

  constructor(study) {
    this.study = study;
    const { stepHours, weight = 1, typicalPeriods: periods } = study.time;
    this.hours = stepHours;
    this.steps = range(Object.values(study.series)[0].length);
    this.length = periods?.steps ?? this.steps.length;
    const stepsOf = (period) => range(this.length).map((step) => period * this.length + step);
    const count = (period) => periods?.weights?.[period] ?? periods?.order.filter((p) => p === period).length ?? 1;
    this.repeats = this.steps.map((t) => weight * count(Math.floor(t / this.length)));
    /** Each run of real steps over which a store comes back to its level. */
    this.cycles = periods?.order
      ? [periods.order.flatMap(stepsOf)]
      : range(this.steps.length / this.length).map(stepsOf);

    for (const name of Object.keys(study.carriers)) this.net[name] = this.steps.map(() => []);
    const technologies = Object.entries(study.technologies);
    for (const [name, technology] of technologies)
      if (technology.kind !== "flexibleDemand") this.size(name, technology);
    for (const kind of ["converter", "source", "storage", "line", "flexibleDemand"]) {
      for (const [name, technology] of technologies) if (technology.kind === kind) this[kind](name, technology);
    }
    for (const [name, carrier] of Object.entries(study.carriers)) this.carrier(name, carrier);
    for (const limit of Object.values(study.limits ?? {})) this.limit(limit);
    this.totals.cost.push(...times(study.objective?.prices?.co2 ?? 0, this.totals.co2));
  }

  periods(per) {
    return referencePeriods(this.study.time, this.cycles, this.repeats, per);
  }

  limit({ sizes = {}, built = {}, investment = 0, flows = {}, per = "year", min, max }) {
    const ofDesign = [
      ...Object.entries(sizes).flatMap(([name, factor]) => times(factor, this.whole[name])),
      ...Object.entries(built).flatMap(([name, factor]) => times(factor, this.built[name])),
      ...times(investment, this.invested),
    ];
    const named = Object.entries(this.columns).map(([name, flow]) => [flows[name.replace(/@\w+(?=\.|$)/g, "")], flow]);
    for (const { hours, step } of this.periods(per)) {
      const energy = named.flatMap(([rate, flow]) =>
        this.steps.flatMap((t) => times(hours[t] * this.at(rate, t), flow[t])),
      );
      if (min !== undefined) this.problem.require(atLeast([...ofDesign, ...energy], this.at(min, step)));
      if (max !== undefined) this.problem.require(atMost([...ofDesign, ...energy], this.at(max, step)));
    }
  }

  at(profile, t, fallback = 0) {
    return typeof profile === "string" ? this.study.series[profile][t] : (profile ?? fallback);
  }

  flow() {
    return this.steps.map(() => this.problem.variable());
  }

  /** The step `by` later, wrapping round within the period. */
  shifted(t, by) {
    return t - (t % this.length) + ((t + by + 100 * this.length) % this.length);
  }

  count(total, flow, rate, factor = this.hours) {
    for (const t of this.steps) this.totals[total].push(...times(this.at(rate, t) * factor * this.repeats[t], flow[t]));
  }

  give(carrier, flow, sign, role) {
    for (const t of this.steps) this.net[carrier][t].push(...times(sign, flow[t]));
    const before = this.columns[`${carrier}.${role}`];
    this.columns[`${carrier}.${role}`] = flow.map((kw, t) => [...kw, ...(before?.[t] ?? [])]);
  }

  sell(name, carrier, output, { exportPrice }) {
    if (exportPrice === undefined) return;
    const sold = this.flow();
    for (const t of this.steps) this.problem.require(atMost(sold[t], output[t]));
    this.give(carrier, sold, -1, `sold.${name}`);
    this.count("cost", sold, exportPrice, -this.hours);
  }

  size(name, { size, investment = {}, maintenance = {} }) {
    const { problem } = this;
    const [added, paid, built] = range(3).map(() => problem.variable());
    const { min = 0, max = Infinity, existing = 0 } = typeof size === "number" ? { existing: size } : size;
    const segments = typeof size === "number" ? [] : (investment.segments ?? [{ ...investment, upTo: Infinity }]);
    problem.either(
      [equal(added, 0), equal(paid, 0), equal(built, 0)],
      ...segments.map(({ upTo, perSize = 0, fixed = 0 }, index) => [
        equal(built, 1),
        atLeast(added, Math.max(min, segments[index - 1]?.upTo ?? 0)),
        atMost(added, Math.min(max, upTo, BOX)),
        equal(paid, times(investment.factor, [...times(perSize, added), ...constant(fixed)])),
      ]),
    );
    const multiples = size.step && range(Math.floor(max / size.step) + 1).map((count) => count * size.step);
    const allowed = multiples ?? (size.options && [0, ...size.options]);
    if (allowed) problem.either(...allowed.map((each) => [equal(added, each)]));
    // A size from a list is built or not, while one of no modules may still pay a fixed cost.
    if (size.options) problem.either([equal(built, 0)], [atLeast(added, Math.min(...size.options))]);
    this.invested.push(...paid);
    this.totals.co2.push(...times((investment.impacts?.co2 ?? 0) / (investment.lifetime ?? 1), added));
    const discounts = range(investment.lifetime ?? 0).map((year) => (1 + this.study.interestRate) ** -(year + 1));
    const annuity = discounts.length > 0 ? 1 / discounts.reduce((a, b) => a + b) : 1;
    const { shareOfAnnuity = 0, shareOfInvestment = 0, perSize = 0 } = maintenance;
    this.whole[name] = [...added, ...constant(existing)];
    this.built[name] = built;
    this.totals.cost.push(
      ...times(annuity * (1 + shareOfAnnuity) + shareOfInvestment, paid),
      ...times(perSize, this.whole[name]),
    );
  }

  source(name, source) {
    const output = this.flow();
    for (const t of this.steps) {
      this.problem.require(
        (source.curtail ? atMost : equal)(output[t], times(this.at(source.yield, t), this.whole[name])),
      );
    }
    this.give(source.output, output, 1, `given.${name}`);
    this.count("cost", output, source.runningCost);
    this.sell(name, source.output, output, source);
  }

  line(name, { ends, length, lossPerMetre, twoWay }) {
    const ways = [this.flow(), this.flow()];
    ways.forEach((sent, end) => {
      for (const t of this.steps) this.problem.require(atMost(sent[t], this.whole[name]));
      this.give(ends[end], sent, -1, `taken.${name}`);
      this.give(
        ends[1 - end],
        sent.map((power, t) => times(1 - length * this.at(lossPerMetre, t), power)),
        1,
        `given.${name}`,
      );
    });
    for (const together of twoWay ? this.steps.map((t) => [t]) : [this.steps]) {
      this.problem.either(...ways.map((sent) => together.map((t) => equal(sent[t], 0))));
    }
  }

  storage(name, store) {
    const { problem, hours } = this;
    const share = (key, t, fallback) => times(this.at(store[key], t, fallback), this.whole[name]);
    const [charge, discharge] = [this.flow(), this.flow()];
    for (const t of this.steps) {
      problem.either([equal(charge[t], 0)], [equal(discharge[t], 0)]);
      for (const [rate, flow] of Object.entries({ chargeRate: charge[t], dischargeRate: discharge[t] })) {
        if (rate in store) problem.require(atMost(flow, share(rate, t)));
        problem.require(atMost(flow, this.at(store.maxPower, t, BOX)));
      }
    }
    for (const cycle of this.cycles) {
      const levels = cycle.map(() => problem.variable());
      cycle.forEach((t, real) => {
        const next = [
          ...times((1 - this.at(store.lossPerHour, t)) ** hours, levels.at(real - 1)),
          ...times(hours * this.at(store.chargeEfficiency, t, 1), charge[t]),
          ...times(-hours / this.at(store.dischargeEfficiency, t, 1), discharge[t]),
          ...times(-hours, share("standbyLoss", t)),
        ];
        const level = levels[real];
        problem.require(
          equal(level, next),
          atLeast(level, share("minLevel", t)),
          atMost(level, share("maxLevel", t, 1)),
        );
      });
    }
    this.give(store.carrier, charge, -1, `taken.${name}`);
    this.give(store.carrier, discharge, 1, `given.${name}`);
    this.count("cost", discharge, store.runningCost);
    this.sell(name, store.carrier, discharge, store);
  }

  converter(name, unit) {
    const { problem } = this;
    const size = this.whole[name];
    const on = this.flow();
    const stands = typeof unit.size === "number" || unit.size.existing ? constant(1) : this.built[name];
    const hasState = /"(minLoad|perInput|startCost|stopCost|onCost|minUpHours|minDownHours|constant|reverse)"/.test(
      JSON.stringify(unit),
    );
    const { reverse } = unit;
    const second = reverse && { ...unit, ratedOn: unit.ratedOn && Object.keys(reverse.outputs)[0], ...reverse };
    const modes = (second ? [unit, second] : [unit]).map((mode) => this.mode(name, mode, size));
    for (const t of this.steps) {
      const idleBut = (runner) => modes.flatMap((mode) => (mode === runner ? [] : mode.idle[t]));
      const inMode = (runner) => modes.map((mode) => equal(mode.on[t], Number(mode === runner)));
      const running = modes.map((mode) => [equal(on[t], 1), ...inMode(mode), ...mode.running[t], ...idleBut(mode)]);
      if (hasState) problem.either([equal(on[t], 0), ...inMode(), ...idleBut()], ...running);
      else problem.require(...modes[0].running[t]);
      problem.require(atMost(on[t], stands));
    }
    this.overTime(unit, { on, modes, size, stands });
    this.count("cost", on, unit.onCost);
    const [sold] = Object.keys(unit.outputs);
    const made = this.steps.map((t) => modes.flatMap(({ outputs }) => outputs[sold]?.[t] ?? []));
    this.sell(name, sold, made, unit);
  }

  /** One way to run a converter: its flows, and for each step the rows that hold while it runs and while it is idle. */
  mode(name, unit, size) {
    const { problem } = this;
    const input = this.flow();
    const outputs = Object.fromEntries(Object.keys(unit.outputs).map((carrier) => [carrier, this.flow()]));
    const rated = unit.ratedOn ? outputs[unit.ratedOn] : input;
    const whileRunning = this.steps.map((t) => {
      const line = (written, fallback) => {
        const { perInput, perSize, constant: offset } = typeof written === "object" ? written : { perSize: written };
        return [
          ...times(this.at(perInput, t), input[t]),
          ...times(this.at(perSize, t, fallback), size),
          ...constant(this.at(offset, t)),
        ];
      };
      const running = [atLeast(rated[t], line(unit.minLoad)), atMost(rated[t], line(unit.maxLoad, 1))];
      for (const [carrier, written] of Object.entries(unit.outputs)) {
        const output = outputs[carrier][t];
        const lines = Array.isArray(written) ? written : [{ perInput: written }];
        if (written.of) problem.require(equal(output, times(this.at(written.ratio, t), outputs[written.of][t])));
        else running.push(...lines.map((each) => (lines.length === 1 ? equal : atMost)(output, line(each))));
        if (lines.length === 1 || carrier !== unit.ratedOn) continue;
        // The lines only cap the output, so the input stops where it would give full load.
        const needs = lines.map((each) => (this.at(unit.maxLoad, t, 1) - each.perSize) / this.at(each.perInput, t));
        running.push(atMost(input[t], times(Math.max(...needs), size)));
      }
      return running;
    });
    for (const [carrier, ratio] of Object.entries({ [unit.input]: 1, ...unit.extraInputs })) {
      this.give(
        carrier,
        input.map((kw, t) => times(this.at(ratio, t), kw)),
        -1,
        `taken.${name}`,
      );
    }
    for (const [carrier, flow] of Object.entries(outputs)) this.give(carrier, flow, 1, `given.${name}`);
    this.count("cost", rated, unit.runningCost);
    const idle = this.steps.map((t) => [input, ...Object.values(outputs)].map((flow) => equal(flow[t], 0)));
    return { rated, outputs, on: this.flow(), running: whileRunning, idle };
  }

  overTime(unit, { on, modes, size, stands }) {
    const { problem, hours } = this;
    const wraps = unit.initiallyOn === undefined || this.study.time.typicalPeriods !== undefined;
    const [starts, stops] = [this.flow(), this.flow()];
    for (const t of this.steps) {
      const opens = t === 0 && !wraps;
      const before = this.shifted(t, -1);
      const rise = [...on[t], ...times(-1, opens ? times(Number(unit.initiallyOn), stands) : on[before])];
      const fall = times(-1, rise);
      problem.require(atLeast(starts[t], rise), atLeast(stops[t], fall));
      for (let later = 1; wraps ? later < this.length : t + later < this.length; later++) {
        const then = on[this.shifted(t, later)];
        if (later * hours < (unit.minUpHours ?? 0)) problem.require(atMost(rise, then));
        if (later * hours < (unit.minDownHours ?? 0)) problem.require(atMost([...fall, ...then], 1));
      }
      for (const { rated, on: isOn } of opens && unit.initiallyOn ? [] : modes) {
        const [now, then] = [t, before].map((step, index) =>
          opens && index ? { kw: [], on: [] } : { kw: rated[step], on: isOn[step] },
        );
        for (const [key, high, low] of [
          ["startRampPerHour", now, then],
          ["stopRampPerHour", then, now],
        ]) {
          const within = (ramp) =>
            ramp === undefined
              ? []
              : [atMost([...high.kw, ...times(-1, low.kw)], times(this.at(ramp, t) * hours, size))];
          if (unit[key] === undefined) problem.require(...within(unit.rampPerHour));
          else
            problem.either([equal(low.on, 1), ...within(unit.rampPerHour)], [equal(low.on, 0), ...within(unit[key])]);
        }
      }
    }
    const yearsStarts = this.steps.flatMap((t) => times(this.repeats[t], starts[t]));
    if (unit.maxStarts !== undefined) problem.require(atMost(yearsStarts, unit.maxStarts));
    this.count("cost", starts, unit.startCost, 1);
    this.count("cost", stops, unit.stopCost, 1);
  }

  /** Each step's demand is shared out among the steps within its hours. */
  flexibleDemand(name, { carrier, demand, earlierHours = 0, laterHours = 0, maxPower }) {
    const drawn = this.steps.map(() => []);
    const [earlier, later] = [earlierHours, laterHours].map((hours) => Math.floor(hours / this.hours + 1e-9));
    for (const t of this.steps) {
      const parts = range(earlier + later + 1).map(() => this.problem.variable());
      for (const [index, part] of parts.entries()) drawn[this.shifted(t, index - earlier)].push(...part);
      this.problem.require(equal(parts.flat(), this.at(demand, t)));
    }
    for (const t of this.steps) this.problem.require(atMost(drawn[t], this.at(maxPower, t, BOX)));
    this.give(carrier, drawn, -1, `taken.${name}`);
  }

  chargePeaks(flow, { perMonth = 0, perYear = 0, when, ratchet = { share: 0, months: 0 } }) {
    const charge = (price, floors) => {
      const billed = this.problem.variable();
      for (const [share, counted] of floors) {
        for (const t of counted)
          if (this.at(when, t, 1) !== 0) this.problem.require(atMost(times(share, flow[t]), billed));
      }
      this.totals.cost.push(...times(price, billed));
    };
    charge(perYear, [[1, this.steps]]);
    const bills = referencePeakBills(this.study.time, this.cycles, this.steps);
    bills.forEach(({ month, times: paid, counted }, index) => {
      const before = range(ratchet.months).map((back) => bills.at((index - back - 1) % bills.length).counted);
      charge(paid * (perMonth[month] ?? perMonth), [[1, counted], ...before.map((steps) => [ratchet.share, steps])]);
    });
  }

  /** The bill ends in one of its blocks, and those before it are full. */
  chargeTiers(flow, { per, blocks }) {
    for (const { times: paid, hours } of this.periods(per)) {
      const kwh = this.steps.flatMap((t) => times(hours[t], flow[t]));
      const [bill, starts] = [this.problem.variable(), [0, ...blocks.map(({ upTo }) => upTo)]];
      const options = blocks.map(({ upTo, price }, index) => {
        const before = blocks
          .slice(0, index)
          .reduce((sum, block, at) => sum + block.price * (block.upTo - starts[at]), 0);
        const within = [atLeast(kwh, starts[index]), ...(upTo === undefined ? [] : [atMost(kwh, upTo)])];
        return [...within, equal(bill, [...times(price, kwh), ...constant(before - price * starts[index])])];
      });
      this.problem.either(...options);
      // Where prices only rise, a bill is above each block's line. Saying so spares the search most of its tries.
      const rises = blocks.every(({ price }, index) => index === 0 || price >= blocks[index - 1].price);
      if (rises) this.problem.require(...options.map((rows) => ({ ...rows.at(-1), upper: Infinity })));
      this.totals.cost.push(...times(paid, bill));
    }
  }

  chargeStanding(flow, charge) {
    const paid = this.problem.variable();
    this.problem.either([equal(paid, charge)], [equal(paid, 0), ...flow.map((kw) => equal(kw, 0))]);
    this.totals.cost.push(...paid);
  }

  carrier(name, carrier) {
    const [bought, sold] = [1, -1].map((sign) => {
      const exchange = sign > 0 ? carrier.import : carrier.export;
      if (!exchange) return undefined;
      const flow = this.flow();
      for (const t of this.steps) this.problem.require(atMost(flow[t], this.at(exchange.max, t, BOX)));
      this.give(name, flow, sign, sign > 0 ? "import" : "export");
      this.count("cost", flow, exchange.price, sign * this.hours);
      this.count("co2", flow, exchange.impacts.co2, sign * this.hours);
      for (const charge of [exchange.peakCharge ?? []].flat()) this.chargePeaks(flow, charge);
      if (exchange.tiers) this.chargeTiers(flow, exchange.tiers);
      if (exchange.standingCharge) this.chargeStanding(flow, exchange.standingCharge);
      return flow;
    });
    this.columns[`${name}.demand`] = this.steps.map((t) => constant(this.at(carrier.demand, t)));
    if (carrier.dump) this.give(name, this.flow(), -1, "dump");
    if (carrier.unmetPrice !== undefined) {
      const unmet = this.flow();
      for (const t of this.steps) this.problem.require(atMost(unmet[t], Math.max(0, this.at(carrier.demand, t))));
      this.give(name, unmet, 1, "unmet");
      this.count("cost", unmet, carrier.unmetPrice);
    }
    for (const t of this.steps) {
      if (bought && sold) this.problem.either([equal(bought[t], 0)], [equal(sold[t], 0)]);
      this.problem.require(equal(this.net[name][t], this.at(carrier.demand, t)));
    }
  }
}
