/**
 * A `randomStudy` or `randomNetwork` as someone would write it who counts in other units: each flow and size is `power`
 * times as large, each cost `money` times, and CO2 `impact` times. It shares no code with the product's own rescaling.
 */
export function inOtherUnits(study, { power, money, impact }) {
  const price = money / power;
  const factors = {
    ...Object.fromEntries(
      ["size", "min", "max", "existing", "upTo", "demand", "maxPower", "constant", "step", "options"].map((key) => [
        key,
        power,
      ]),
    ),
    ...Object.fromEntries(
      ["price", "runningCost", "exportPrice", "perMonth", "perYear", "unmetPrice"].map((key) => [key, price]),
    ),
    ...Object.fromEntries(["fixed", "startCost", "stopCost", "onCost", "standingCharge"].map((key) => [key, money])),
  };
  const factorAt = (path) => {
    const key = path.findLast((part) => !/^\d+$/.test(part));
    if (path.includes("caps")) return impact;
    if (path.includes("impacts")) return impact / power;
    if (path.includes("prices")) return money / impact;
    if (path[0] === "limits") {
      const unit = { count: 1, budget: money }[path[1]] ?? power;
      return path.length > 3 ? 1 : key === "investment" ? unit / money : unit;
    }
    if (key === "perSize") return path.includes("investment") || path.includes("maintenance") ? price : 1;
    return path.includes("demand") || path.includes("existing") ? power : (factors[key] ?? 1);
  };
  const series = { ...study.series };
  const convert = (part, path) => {
    if (Array.isArray(part)) return part.map((item, index) => convert(item, [...path, `${index}`]));
    if (typeof part === "object") {
      return Object.fromEntries(Object.entries(part).map(([key, item]) => [key, convert(item, [...path, key])]));
    }
    const times = (value) => Number((value * factorAt(path)).toPrecision(12));
    if (typeof part === "string" && part in study.series) series[part] = study.series[part].map(times);
    return typeof part === "number" ? times(part) : part;
  };
  const { series: _, ...rest } = study;
  return { ...convert(rest, []), series };
}
