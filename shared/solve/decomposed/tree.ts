import { INFINITY } from "../../milp/program.ts";
import type { Ceilings, DesignPoint } from "../../model/design.ts";
import type { Weights } from "../../model/model.ts";
import { fixedUnits, type Problem } from "../../model/problem.ts";
import type { Estimate, Master, Region, Trial } from "./master.ts";

export interface Node extends Region {
  /** Proven for every true solution in the region. */
  bound: number;
  readonly trials: Trial[];
  best?: Estimate | undefined;
  /** The value of the latest optimum of the built plant. */
  sizedAt?: number;
}

/** A design, and how its units cycle if that is known. */
interface Around {
  readonly design: DesignPoint;
  readonly cycling?: Weights;
  /** Those under which a related search found it. Its cuts hold under the same. */
  readonly ceilings?: Ceilings;
}

/** A branch puts a unit's ceiling this share above its size. The off-state cuts lose about that share of their force. */
const HEADROOM = 0.12;

/** To five binary digits, so that related searches hit on the same ceilings and can use each other's cuts. */
function rounded(size: number): number {
  let unit = 1;
  while (size >= 32 * unit) unit *= 2;
  while (size < 16 * unit) unit /= 2;
  return Math.round(size / unit) * unit;
}

/** The ranges of on/off units' sizes that are still to be searched. */
export class SizeTree {
  readonly open: Node[];
  readonly closed: Node[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly master: Master,
    private readonly updateBound: (node: Node) => void,
  ) {
    this.open = [{ floors: {}, ceilings: fixedUnits(problem), bound: -INFINITY, trials: [] }];
  }

  get bound(): number {
    return Math.min(...[...this.closed, ...this.open].map(({ bound }) => bound));
  }

  get lowest(): Node {
    return this.open.reduce((a, b) => (b.bound < a.bound ? b : a));
  }

  close(node: Node): void {
    this.open.splice(this.open.indexOf(node), 1);
    this.closed.push(node);
  }

  moveToEnd(node: Node): void {
    this.open.push(...this.open.splice(this.open.indexOf(node), 1));
  }

  /** Where a node's best design presses against a ceiling, the node beyond that ceiling, if it is still untried. */
  above({ best, ceilings }: Node): Node | undefined {
    const sizes = best && this.master.sizesOf(best.design);
    const pressed = Object.keys(ceilings).filter((name) => sizes && sizes[name]! >= 0.999 * ceilings[name]!);
    return this.open.find((node) => !node.best && pressed.some((name) => node.floors[name] === ceilings[name]));
  }

  /** The unit whose cycling a closer ceiling would curb the most. */
  unitToBranchOn({ ceilings, best }: Node, around: Around | undefined = best): string | undefined {
    if (this.problem.solver.onOff !== "exact" || !around) return undefined;
    const sizes = this.master.sizesOf(around.design);
    const servesDemand = this.problem.operations.flatMap(({ carriers, technologies }) => {
      const demanded = carriers.filter(({ demand }) => demand !== 0).map(({ name }) => name);
      return technologies.filter(
        (unit) => unit.kind === "converter" && unit.outputs.some(({ carrier }) => demanded.includes(carrier)),
      );
    });
    const cycling = servesDemand
      .map(({ name }) => ({ name, hours: sizes[name]! > 0 ? (around.cycling?.[name] ?? 0) : 0 }))
      .sort((a, b) => b.hours - a.hours);
    const worthCurbing = Math.max(1e-6, 0.25 * (cycling[0]?.hours ?? 0));
    const isLoose = (name: string): boolean => (ceilings[name] ?? INFINITY) > (1 + 2 * HEADROOM) * sizes[name]!;
    return cycling.find(({ name, hours }) => hours >= worthCurbing && isLoose(name))?.name;
  }

  /** Replaces a node by the parts above and below a ceiling close to a design, and gives the one below. */
  branch(node: Node, around: Around | undefined = node.best, headroom = HEADROOM): Node | undefined {
    const name = this.unitToBranchOn(node, around);
    if (name === undefined) return undefined;
    this.updateBound(node);
    const { floors, ceilings, bound } = node;
    const top = ceilings[name] ?? this.master.model.design.sizes.get(name)!.most;
    const size = this.master.sizesOf(around!.design)[name]!;
    const known = around!.ceilings?.[name] ?? 0;
    const isClose = known > 1.02 * size && known <= (1 + 2 * HEADROOM) * size;
    const split = Math.min(isClose ? known : rounded((1 + headroom) * size), top);
    const above = { floors: { ...floors, [name]: split }, ceilings: { ...ceilings, [name]: top }, bound, trials: [] };
    const below = { floors, ceilings: { ...ceilings, [name]: split }, bound, trials: [] };
    this.open.splice(this.open.indexOf(node), 1);
    this.open.push(...(split < top ? [above] : []), below);
    return below;
  }
}
