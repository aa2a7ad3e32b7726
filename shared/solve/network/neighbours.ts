import { largestSize } from "../../system/system.ts";
import type { Build } from "./builds.ts";
import type { Layout } from "./joint-lp.ts";

/** A new size for one on/off unit, as a share: of its own if it is built, and else of the largest such unit's. */
const SHARES = { built: [0.7, 1.3, 0], unbuilt: [0.2, 0.5] };

export interface Move {
  readonly build: Build;
  readonly share: number;
}

/**
 * Changes that the LP cannot judge, since it lets units cycle: a unit that is too large for the summer's load, say, or a
 * small one beside it. The likeliest to gain come first.
 */
export function movesFrom({ built }: Layout, switching: readonly Build[]): Move[] {
  const largestFirst = switching.toSorted((a, b) => (built[b.key] ?? 0) - (built[a.key] ?? 0));
  return [0, 1, 2].flatMap((turn) =>
    largestFirst.flatMap((build) => {
      const share = SHARES[built[build.key] ? "built" : "unbuilt"][turn];
      return share === undefined ? [] : { build, share };
    }),
  );
}

export function moved(layout: Layout, { build, share }: Move, switching: readonly Build[]): Layout {
  const { name, sizing } = build.unit;
  const most = largestSize(sizing) - sizing.existing;
  const of = layout.built[build.key] ?? (Math.max(...switching.map(({ key }) => layout.built[key] ?? 0)) || most);
  const size = share === 0 ? 0 : Math.min(Math.max(share * of, sizing.segments[0]!.from), most);
  const { [build.key]: _, ...others } = layout.built;
  return {
    ...layout,
    sizes: { ...layout.sizes, [name]: sizing.existing + size },
    built: size > 0 ? { ...others, [build.key]: size } : others,
  };
}
