import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** Gives a sample's place in the unit cube: for each input, the share of its distribution that lies below. */
export type SampleDesign = (sample: number) => number[];

export type SampleMethod = "lhs" | "morris" | "sobol";
export type Random = () => number;

/** A Morris step crosses half of an input's probability. */
export const MORRIS_STEP = 0.5;

const WORD = 2 ** 32;
const SEARCH = { candidates: 200, fewestPoints: 32, mostPoints: 8192 };

/** The samples that are analysed together. A design has `count` such blocks, one after another. */
export function blockLength(method: SampleMethod, inputs: number): number {
  return { lhs: 1, morris: inputs + 1, sobol: inputs + 2 }[method];
}

export function seededRandom(seed: number): Random {
  const generator = xoroshiro128plus(seed);
  // Near seeds begin with near numbers.
  generator.jump();
  return () => uniformFloat64(generator);
}

export function sampleDesign(method: SampleMethod, count: number, inputs: number, seed: number): SampleDesign {
  return { lhs: latinHypercube, morris, sobol }[method](count, inputs, seededRandom(seed));
}

/** 0 to length − 1 in a random order. */
function shuffled(length: number, random: Random): Uint32Array {
  const order = new Uint32Array(length);
  for (let next = 0; next < length; next++) {
    const place = Math.floor(random() * (next + 1));
    order[next] = order[place]!;
    order[place] = next;
  }
  return order;
}

/** Each input has one sample in each of `count` equally likely slices. */
function latinHypercube(count: number, inputs: number, random: Random): SampleDesign {
  const columns = Array.from({ length: inputs }, () =>
    Float64Array.from(shuffled(count, random), (slice) => (slice + random()) / count),
  );
  return (sample) => columns.map((column) => column[sample]!);
}

/** Paths from the points of a Latin hypercube, each of which moves every input once, in a random order. */
function morris(count: number, inputs: number, random: Random): SampleDesign {
  const starts = latinHypercube(count, inputs, random);
  const turns = Array.from({ length: count }, () => shuffled(inputs, random));
  return (sample) => {
    const [path, steps] = [Math.floor(sample / (inputs + 1)), sample % (inputs + 1)];
    return starts(path).map((p, input) => (turns[path]![input]! < steps ? (p + MORRIS_STEP) % 1 : p));
  };
}

/** Saltelli's blocks: a point A, a point B, and then for each input A with that one input taken from B. */
function sobol(_count: number, inputs: number, random: Random): SampleDesign {
  const sequences = lattice(2 * inputs, random);
  return (sample) => {
    const [block, row] = [Math.floor(sample / (inputs + 2)), sample % (inputs + 2)];
    const isFromB = (input: number): boolean => row === 1 || row === input + 2;
    return Array.from({ length: inputs }, (_, input) => sequences[2 * input + Number(isFromB(input))]!(block));
  };
}

/**
 * A shifted lattice: coordinate j of point i is the fraction of (i's bits mirrored about the point) × zⱼ + shiftⱼ. It
 * fills the cube far more evenly than random points do, best at a power of two, and more points keep the earlier ones.
 */
function lattice(dimensions: number, random: Random): ((index: number) => number)[] {
  return multipliers(dimensions).map((multiplier) => {
    const shift = Math.floor(random() * WORD);
    return (index) => (((Math.imul(mirrored(index), multiplier) + shift) >>> 0) + 0.5) / WORD;
  });
}

function mirrored(index: number): number {
  let bits = 0;
  for (let place = 0; place < 32; place++) bits = (bits << 1) | ((index >>> place) & 1);
  return bits;
}

/** Each in turn is the candidate that leaves the least worst-case error of integration, over every power of two. */
function multipliers(dimensions: number): number[] {
  const random = seededRandom(0);
  const points = Int32Array.from({ length: SEARCH.mostPoints }, (_, index) => mirrored(index));
  const products = new Float64Array(points.length).fill(1);
  // The squared error of n points is the mean of Π (1 + x² − x + 1/6) over their coordinates, less 1.
  const extended = (point: number, multiplier: number): number => {
    const x = (Math.imul(points[point]!, multiplier) >>> 0) / WORD;
    return products[point]! * (1 + x * x - x + 1 / 6);
  };
  const errorOf = (multiplier: number): number => {
    let [sum, errors] = [0, 1];
    for (let count = 1; count <= points.length; count++) {
      sum += extended(count - 1, multiplier);
      if (count >= SEARCH.fewestPoints && (count & (count - 1)) === 0) errors *= sum / count - 1;
    }
    return errors;
  };
  return Array.from({ length: dimensions }, () => {
    const { multiplier } = Array.from({ length: SEARCH.candidates }, () => Math.floor(random() * WORD) | 1)
      .map((candidate) => ({ multiplier: candidate, error: errorOf(candidate) }))
      .reduce((best, next) => (next.error < best.error ? next : best));
    for (const point of points.keys()) products[point] = extended(point, multiplier);
    return multiplier;
  });
}
