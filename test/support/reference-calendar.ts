const range = (count) => [...Array(count).keys()];

/**
 * For the reference model: each year, month, day or step of a random study, as how often it occurs in a year and the
 * hours that each written step stands for in it. Real days and months are counted half an hour at a time from 1 January.
 */
export function referencePeriods({ stepHours, weight = 1, typicalPeriods }, cycles, repeats, per) {
  const steps = range(repeats.length);
  const ofYear = (times, shareAt) => ({ times, hours: steps.map((t) => stepHours * repeats[t] * shareAt(t)) });
  if (per === "step") return steps.map((step) => ({ step, hours: steps.map((t) => Number(t === step)) }));
  if (per === "year") return [ofYear(1, () => 1)];
  if (per === "month" && typicalPeriods?.months) {
    const monthsOf = (t) => typicalPeriods.months[Math.floor(t / typicalPeriods.steps)];
    return range(12).map((month) => ofYear(1, (t) => (monthsOf(t).includes(month + 1) ? 1 / monthsOf(t).length : 0)));
  }
  if (per === "month" && (typicalPeriods?.weights || cycles[0].length * stepHours < 28 * 24))
    return [ofYear(12, () => 1 / 12)];

  return cycles.flatMap((cycle) => {
    const found = new Map();
    for (const half of range(2 * stepHours * cycle.length)) {
      const date = new Date(Date.UTC(2018, 0, 1, 0, 30 * half));
      const key = per === "day" ? Math.floor(half / 48) : date.getUTCMonth();
      const whole = per === "day" ? 24 : 24 * new Date(Date.UTC(2018, key + 1, 0)).getUTCDate();
      if (!found.has(key)) found.set(key, { month: key, whole, held: steps.map(() => 0) });
      found.get(key).held[cycle[Math.floor(half / 2 / stepHours)]] += 0.5;
    }
    return [...found.values()].map(({ month, whole, held }) => {
      const share = held.reduce((a, b) => a + b) / whole;
      return { month, share, times: weight * share, hours: held.map((hours) => hours / share) };
    });
  });
}

/** The months that a peak is billed in: how often each month's price is paid, and the written steps that count. */
export function referencePeakBills({ stepHours, typicalPeriods }, cycles, steps) {
  if (typicalPeriods?.weights || cycles[0].length * stepHours <= 31 * 24 + 1) {
    const occurs = (t, month) =>
      typicalPeriods?.months?.[Math.floor(t / typicalPeriods.steps)].includes(month + 1) ?? true;
    return range(12).map((month) => ({ month, times: 1, counted: steps.filter((t) => occurs(t, month)) }));
  }
  // A step belongs to the month that holds its middle, and the months share the year's twelve bills.
  const [cycle] = cycles;
  const months = referencePeriods({ stepHours }, cycles, steps, "month");
  const covered = months.reduce((sum, { share }) => sum + share, 0);
  const monthOf = (real) => new Date(Date.UTC(2018, 0, 1, (real + 0.5) * stepHours)).getUTCMonth();
  return months.map(({ month, share }) => {
    const counted = cycle.filter((_, real) => monthOf(real) === month);
    return { month, times: (12 * share) / covered, counted: counted.length > 0 ? counted : [cycle.at(-1)] };
  });
}
