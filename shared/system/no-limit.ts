import { inEveryVariant } from "./outlook.ts";
import { highest, lowest, type Profile } from "./profile.ts";
import { NO_LIMIT, solverUnits, typicalFlows } from "./scale.ts";
import { largestSize, type Scale, type System, type Technology } from "./system.ts";

const UNLIMITED = Number.POSITIVE_INFINITY;

/** No plant is this many times the largest flow that its study speaks of. A seasonal store is up to 8,760 times. */
const BEYOND_REACH = 1e6;

/** kW beyond which a maximum is there only because one was needed. */
function reachOf(system: System, { power, size }: Scale): number {
  const reach = BEYOND_REACH * Math.max(...typicalFlows(system));
  const sizes = system.technologies.flatMap(({ name, sizing }) => {
    const inKw = (each: number): number => (each * power) / size(name);
    const asked = system.limits.map(({ sizes, min = 0 }) => (sizes[name]! > 0 ? highest(min) / sizes[name]! : 0));
    // Plant that stands may itself have been given a size that means no limit.
    return [Math.min(inKw(sizing.existing), reach), ...[sizing.segments[0]?.from ?? 0, ...asked].map(inKw)];
  });
  return Math.max(reach, 10 * Math.max(0, ...sizes));
}

/** Where the study's own maxima all stand, a size with no limit must have room to serve them. */
function largestRealMaximum({ carriers, technologies }: System): number {
  const maxima = [
    ...carriers.flatMap((carrier) => [carrier.import?.max, carrier.export?.max].map((max = 0) => highest(max))),
    ...technologies.map(({ sizing }) => largestSize(sizing)),
  ];
  return Math.max(0, ...maxima.filter((max) => max < NO_LIMIT / 1e4));
}

/**
 * The system in which huge maxima are no limit: those beyond its reach, or only those that were typed as no limit.
 * A flow then has none. A size needs one beside a fixed cost or on/off behaviour, and gets the reach.
 */
export function withoutHugeMaxima(
  system: System,
  which: "beyond reach" | "typed as no limit",
  scale = solverUnits(system),
): System {
  return inEveryVariant(system, (variant) => ofVariant(variant, which, scale));
}

function ofVariant(system: System, which: Parameters<typeof withoutHugeMaxima>[1], scale: Scale): System {
  const near = reachOf(system, scale);
  const [from, reach] =
    which === "beyond reach" ? [near, near] : [NO_LIMIT, Math.max(near, 100 * largestRealMaximum(system))];
  const lifted = (max: Profile | undefined): Profile | undefined => {
    if (max === undefined || highest(max) < from) return max;
    if (typeof max === "number" || lowest(max) >= from) return undefined;
    return max.map((each) => (each < from ? each : UNLIMITED));
  };
  const liftedIn = <T extends { max?: Profile | undefined }>(way: T | undefined): T | undefined =>
    way && { ...way, max: lifted(way.max) };

  const technologies = system.technologies.map((technology): Technology => {
    const { name, sizing } = technology;
    const most = largestSize(sizing) - sizing.existing;
    const isHuge = most < UNLIMITED && (which === "beyond reach" || most >= NO_LIMIT);
    const end = isHuge ? (reach * scale.size(name)) / scale.power : UNLIMITED;
    const segments = sizing.segments
      .filter((segment) => segment.from < end)
      .map((segment) => ({ ...segment, to: Math.min(segment.to, end) }));
    const sized = {
      ...technology,
      sizing: { ...sizing, segments, ...(sizing.maxStanding! >= NO_LIMIT && { maxStanding: undefined }) },
    };
    if (sized.kind === "storage") return { ...sized, maxPower: lifted(sized.maxPower) };
    return sized;
  });
  const carriers = system.carriers.map((each) => ({
    ...each,
    import: liftedIn(each.import),
    export: liftedIn(each.export),
    flexible: each.flexible?.map((demand) => ({ ...demand, maxPower: lifted(demand.maxPower) })),
  }));
  return { ...system, carriers, technologies };
}
