import { kmeans } from "ml-kmeans";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { calendarCoordinates } from "./day-kinds.ts";
import { swapMedoids } from "./medoids.ts";

/** The days that each typical day stands for, in the order in which typical days first occur. */
export type DayGroups = readonly (readonly number[])[] & {
  /** The real day that each typical day is. Without them, it is the mean of its group. */
  readonly medoids?: readonly number[];
};

/** How far a series moves when each day is replaced by its typical day. */
export interface ClusteringError {
  /** Root mean square error, in the series' unit. */
  readonly rmse: number;
  /** The same, as a share of the series' range. */
  readonly relativeRmse: number;
  /** The typical days' highest value less the real one. */
  readonly peakError: number;
  /** Their sum less the real one, as a share of the sum of magnitudes. Means of groups leave none. */
  readonly totalError: number;
}

const RESTARTS = 10;

/** The first day on which each varying demand is at its highest, unless all its days are alike. */
export function peakDays(demands: readonly (number | Float64Array)[], stepsPerDay: number): number[] {
  const days = demands.flatMap((demand) => {
    if (typeof demand === "number" || demand.every((value, step) => value === demand[step % stepsPerDay])) return [];
    return [Math.floor(demand.indexOf(range(demand).high) / stepsPerDay)];
  });
  return [...new Set(days)];
}

interface Grouping {
  readonly days: number;
  readonly count: number;
  readonly method?: "kmeans" | "kmedoids";
  readonly kept: readonly number[];
  readonly seed: number;
  /** What varies by the calendar alone. */
  readonly patterns?: readonly Float64Array[];
}

/** Groups days by k-means or k-medoids over the series, each scaled to its range. A kept day is a group of its own. */
export function groupDays(series: readonly Float64Array[], grouping: Grouping): DayGroups {
  const { days, count, method, kept, seed, patterns = [] } = grouping;
  const all = Array.from({ length: days }, (_, day) => day);
  if (count >= days) return all.map((day) => [day]);

  const scaled = series.map((values) => {
    const { low, high } = range(values);
    return values.map((value) => (high > low ? (value - low) / (high - low) : 0));
  });
  const rest = all.filter((day) => !kept.includes(day));
  const length = ((series[0] ?? patterns[0])?.length ?? 0) / days;
  const byCalendar = calendarCoordinates(patterns, rest, length, count - kept.length);
  const points = rest.map((day, index) => [
    ...scaled.flatMap((values) => [...values.subarray(day * length, (day + 1) * length)]),
    ...byCalendar[index]!,
  ]);
  const clusters = (method === "kmedoids" ? bestMedoids : bestClusters)(points, count - kept.length, seed);
  const members = new Map<number, number[]>();
  clusters.forEach((cluster, index) => {
    members.set(cluster, [...(members.get(cluster) ?? []), rest[index]!]);
  });
  const groups = [...kept.map((day) => [day]), ...members.values()].sort((a, b) => a[0]! - b[0]!);
  if (method !== "kmedoids") return groups;
  const medoids = groups.map(([day]) => (kept.includes(day!) ? day! : rest[clusters[rest.indexOf(day!)]!]!));
  return Object.assign(groups, { medoids });
}

/** For each point, the index of its medoid. */
function bestMedoids(points: number[][], count: number, seed: number): number[] {
  const distances = points.map((a) => Float64Array.from(points, (b) => Math.sqrt(squaredDistance(a, b))));
  const random = xoroshiro128plus(seed);
  const tries = Array.from({ length: RESTARTS }, () => {
    random.jump();
    return swapMedoids(
      distances,
      spreadCentres(points, count, () => uniformFloat64(random)),
    );
  });
  return tries.reduce((best, next) => (next.spread < best.spread ? next : best)).medoidOf;
}

function bestClusters(points: number[][], count: number, seed: number): number[] {
  const random = xoroshiro128plus(seed);
  let best = { clusters: points.map(() => 0), spread: Number.POSITIVE_INFINITY };
  for (let restart = 0; restart < RESTARTS; restart++) {
    random.jump();
    const initialization = spreadCentres(points, count, () => uniformFloat64(random)).map((index) => [
      ...points[index]!,
    ]);
    if (initialization.length === 1) break;
    const { clusters, centroids } = kmeans(points, initialization.length, { initialization, tolerance: 1e-12 });
    const spread = points.reduce((sum, point, index) => sum + squaredDistance(point, centroids[clusters[index]!]!), 0);
    if (spread < best.spread) best = { clusters, spread };
  }
  return best.clusters;
}

/** k-means++ seeding that stops early once every distinct point is a centre, where the library's would repeat one. */
function spreadCentres(points: number[][], count: number, random: () => number): number[] {
  const centres = [Math.floor(random() * points.length)];
  let distances = points.map((point) => squaredDistance(point, points[centres[0]!]!));
  while (centres.length < count && distances.some((distance) => distance > 0)) {
    let left = random() * distances.reduce((a, b) => a + b);
    let pick = 0;
    for (const [index, distance] of distances.entries()) {
      if (distance > 0 && left >= 0) pick = index;
      left -= distance;
    }
    centres.push(pick);
    distances = distances.map((distance, index) => Math.min(distance, squaredDistance(points[index]!, points[pick]!)));
  }
  return centres;
}

function squaredDistance(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += (a[index]! - b[index]!) ** 2;
  return sum;
}

function range(values: Float64Array): { low: number; high: number } {
  return { low: values.reduce((a, b) => Math.min(a, b)), high: values.reduce((a, b) => Math.max(a, b)) };
}

/** The typical days back to back, each its medoid, or else the mean of its group, which keeps every total. */
export function typicalValues(values: Float64Array, groups: DayGroups, stepsPerDay: number): Float64Array {
  return Float64Array.from({ length: groups.length * stepsPerDay }, (_, step) => {
    const group = Math.floor(step / stepsPerDay);
    const days = groups.medoids ? [groups.medoids[group]!] : groups[group]!;
    return days.reduce((sum, day) => sum + values[day * stepsPerDay + (step % stepsPerDay)]!, 0) / days.length;
  });
}

export function clusteringError(values: Float64Array, groups: DayGroups, stepsPerDay: number): ClusteringError {
  const typical = typicalValues(values, groups, stepsPerDay);
  let [squares, excess] = [0, 0];
  typical.forEach((mean, step) => {
    for (const day of groups[Math.floor(step / stepsPerDay)]!) {
      const error = mean - values[day * stepsPerDay + (step % stepsPerDay)]!;
      squares += error ** 2;
      excess += error;
    }
  });
  const { low, high } = range(values);
  const rmse = Math.sqrt(squares / values.length);
  const magnitude = values.reduce((sum, value) => sum + Math.abs(value), 0);
  const totalError = groups.medoids && magnitude > 0 ? excess / magnitude : 0;
  return {
    rmse,
    relativeRmse: high > low ? rmse / (high - low) : 0,
    peakError: range(typical).high - high,
    totalError,
  };
}
