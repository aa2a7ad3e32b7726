/** Each point's nearest medoid, as a position in the list, and its distance from the nearest two. */
interface Neighbours {
  readonly nearest: number;
  readonly first: number;
  readonly second: number;
}

/**
 * Swaps a medoid for another point for as long as that lowers the sum of distances (PAM). One pass over the points
 * prices a candidate against every medoid at once, as in Schubert and Rousseeuw's FasterPAM.
 */
export function swapMedoids(
  distances: readonly Float64Array[],
  start: readonly number[],
): { medoidOf: number[]; spread: number } {
  const medoids = [...start];
  let neighbours = neighboursOf(distances, medoids);
  for (let candidate = 0, idle = 0; idle < distances.length; candidate = (candidate + 1) % distances.length, idle++) {
    let gain = 0;
    const losses = medoids.map(() => 0);
    neighbours.forEach(({ nearest, first, second }, point) => {
      const distance = distances[candidate]![point]!;
      if (distance < first) gain += first - distance;
      else losses[nearest]! += Math.min(distance, second) - first;
    });
    const least = Math.min(...losses);
    if (gain - least <= 1e-12) continue;
    medoids[losses.indexOf(least)] = candidate;
    neighbours = neighboursOf(distances, medoids);
    idle = 0;
  }
  return {
    medoidOf: neighbours.map(({ nearest }) => medoids[nearest]!),
    spread: neighbours.reduce((sum, { first }) => sum + first, 0),
  };
}

function neighboursOf(distances: readonly Float64Array[], medoids: readonly number[]): Neighbours[] {
  return distances.map((row) => {
    let [nearest, first, second] = [0, Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
    medoids.forEach((medoid, position) => {
      const distance = row[medoid]!;
      if (distance < first) [nearest, first, second] = [position, distance, first];
      else second = Math.min(second, distance);
    });
    return { nearest, first, second };
  });
}
