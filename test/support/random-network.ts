import { Dice, randomSizing, randomStudy } from "./random-study.ts";

/** A `randomStudy` spread over sites: each technology and each grid connection is at one, and so is each demand. */
export function spreadOverSites(study, dice, names) {
  const sites = Object.fromEntries(
    names.map((name) => [name, { at: [dice.number(0, 3), dice.number(0, 3)], grid: [], demand: {}, technologies: [] }]),
  );
  const anywhere = () => sites[dice.pick(...names)];
  const carriers = {};
  for (const [name, { demand, ...carrier }] of Object.entries(study.carriers)) {
    carriers[name] = carrier;
    if (carrier.import) anywhere().grid.push(name);
    if (demand) anywhere().demand[name] = demand;
  }
  for (const name of Object.keys(study.technologies)) anywhere().technologies.push(name);
  const streets = names.slice(1).map((name, index) => [dice.pick(...names.slice(0, index + 1)), name]);
  const unjoined = names.slice(0, -1).filter((name) => name !== streets.at(-1)[0]);
  if (unjoined.length > 0 && dice.chance(0.5)) streets.push([names.at(-1), dice.pick(...unjoined)]);
  return { ...study, carriers, sites, streets };
}

/** A small study with sites, and lines that cost and lose something. Some of its streets make a ring. */
export function randomNetwork(seed) {
  const dice = new Dice(seed + 2 ** 30);
  const single = randomStudy(seed);
  // Each line adds a choice of direction to each step, and brute force must try them all.
  if (single.series.s0.length > 4) return randomNetwork(seed + 1e6);
  Object.assign(dice, { series: single.series, steps: single.series.s0.length });
  const study = spreadOverSites(single, dice, dice.steps > 2 ? ["a", "b"] : ["a", "b", "c"]);
  for (const site of Object.values(study.sites)) {
    site.grid = [...new Set([...site.grid, "gas", ...(dice.chance(0.3) ? ["heat"] : [])])];
    if (dice.chance(0.3)) site.demand[dice.pick("power", "heat")] ??= dice.profile(0, 4);
  }
  const network = () => {
    const { size, investment, maintenance } = dice.chance(0.15) ? { size: 30 } : randomSizing(dice, {}, false);
    if (investment?.segments && study.streets.length > 1) return network();
    return { size, investment, maintenance, lossPerMetre: dice.sometimes(0.6, 0, 0.1), twoWay: dice.chance(0.5) };
  };
  study.networks = { power: network(), heat: network() };
  study.streets = study.streets.map((between) =>
    dice.chance(0.3) ? { between, length: dice.number(0.5, 2), existing: { heat: dice.number(0, 8) } } : between,
  );
  return JSON.parse(JSON.stringify(study));
}

/** The same study as one list of carriers and technologies, with lines among them, for the reference model. */
export function flattened({ sites, streets, networks, ...study }) {
  const [carriers, technologies] = [{}, {}];
  const fullName = {};
  for (const [site, { grid, demand, technologies: present }] of Object.entries(sites)) {
    const here = (name) => `${name}@${site}`;
    for (const [name, carrier] of Object.entries(study.carriers)) {
      carriers[here(name)] = {
        ...(grid.includes(name) ? carrier : { dump: carrier.dump, unmetPrice: carrier.unmetPrice }),
        demand: demand[name],
      };
    }
    for (const name of present) {
      fullName[name] = here(name);
      technologies[here(name)] = JSON.parse(
        JSON.stringify(study.technologies[name]).replace(/"(power|heat|gas)"/g, `"$1@${site}"`),
      );
    }
  }
  for (const [carrier, network] of Object.entries(networks)) {
    for (const street of streets) {
      const { between = street, existing } = street;
      const [[ax, ay], [bx, by]] = between.map((site) => sites[site].at);
      const length = street.between ? street.length : Math.sqrt((ax - bx) ** 2 + (ay - by) ** 2);
      const lying = existing?.[carrier];
      const { size, investment, maintenance } = network;
      technologies[`${carrier}@${between.join("~")}`] = {
        ...network,
        kind: "line",
        length,
        ends: between.map((site) => `${carrier}@${site}`),
        size: typeof size === "number" ? (lying ?? size) : { ...size, existing: lying ?? size.existing },
        investment: investment && {
          ...investment,
          factor: investment.factor * length,
          impacts: { co2: (investment.impacts?.co2 ?? 0) * length },
        },
        maintenance: maintenance && { ...maintenance, perSize: maintenance.perSize * length },
      };
    }
  }
  const limits = JSON.stringify(study.limits ?? {}, (_, part) =>
    typeof part === "object"
      ? Object.fromEntries(Object.entries(part).map(([key, value]) => [fullName[key] ?? key, value]))
      : part,
  );
  return { ...study, carriers, technologies, limits: JSON.parse(limits) };
}
