import { highest, lowest, type Profile } from "../../system/profile.ts";
import {
  type Line,
  type LineOverSize,
  largestSize,
  type Mode,
  modesOf,
  type Output,
  type Storage,
  type System,
} from "../../system/system.ts";

type Parts = Pick<System, "carriers" | "technologies" | "time" | "limits">;

const UNBOUNDED = Number.POSITIVE_INFINITY;

/** The most that a site can give to a carrier's lines, and take from them, in any step. */
interface Port {
  gives: number;
  takes: number;
  readonly dumps: boolean;
  readonly lines: Line[];
}

/** For each line, the most kW that it is ever of use to send from each of its ends. Some optimum keeps within them. */
export function usefulFlows(system: Parts): Map<string, readonly [number, number]> {
  const lines = system.technologies.filter((technology) => technology.kind === "line");
  const ports = lines.length > 0 ? portsOf(system) : new Map<string, Port>();
  // A limit on what is dumped or sent can make any flow of use.
  const isSteered = system.limits
    .flatMap(({ flows = [] }) => flows)
    .some(({ role, technology }) => role === "dump" || lines.some(({ name }) => name === technology));
  return new Map(
    lines.map((line) => {
      if (isSteered) return [line.name, [UNBOUNDED, UNBOUNDED]];
      const [a, b] = line.ends.map((end) => ports.get(end)!) as [Port, Port];
      return [line.name, [mostSent(line, a, b, ports), mostSent(line, b, a, ports)]];
    }),
  );
}

/** For each carrier, the most kW that can be taken from it in a step, beside its demand and its export. */
export function mostTakenByPlant(system: Parts): Map<string, number> {
  const bare = system.carriers.map((carrier) => ({ ...carrier, demand: 0, export: undefined }));
  const sent = usefulFlows(system);
  return new Map(
    [...portsOf({ ...system, carriers: bare })].map(([name, { takes, dumps, lines }]) => {
      const onward = lines.map((line) =>
        Math.min(largestSize(line.sizing), sent.get(line.name)![line.ends.indexOf(name)]!),
      );
      return [name, dumps ? UNBOUNDED : onward.reduce((a, b) => a + b, takes)];
    }),
  );
}

/** No more is sent than the sites behind can give, or than those ahead can take after every loss on the way. */
function mostSent(line: Line, from: Port, to: Port, ports: ReadonlyMap<string, Port>): number {
  const [behind, ahead] = [sideOf(from, line, ports), sideOf(to, line, ports)];
  const isOnRing = ahead.has(from);
  const onward = new Set([line, ...[...ahead].flatMap((port) => port.lines)]);
  const arriving = [...onward].reduce((share, { efficiency }) => share * lowest(efficiency), 1);
  // Round a ring with losses, any amount may be sent just to lose a surplus that cannot be dumped.
  const mayCircle = !to.dumps && arriving < 1 && (isOnRing || onward.size > ahead.size);

  let [given, taken] = [0, 0];
  for (const port of behind) if (port !== to) given += port.gives;
  for (const port of ahead) if (port !== from) taken += port.takes;
  if (mayCircle) return isOnRing ? UNBOUNDED : given;
  return taken > 0 ? Math.min(given, taken / arriving) : 0;
}

/** The ports that can be reached without using `cut`. */
function sideOf(start: Port, cut: Line, ports: ReadonlyMap<string, Port>): Set<Port> {
  const side = new Set([start]);
  for (const port of side) {
    for (const line of port.lines) if (line !== cut) for (const end of line.ends) side.add(ports.get(end)!);
  }
  return side;
}

function portsOf({ carriers, technologies, time }: Parts): Map<string, Port> {
  const ports = new Map(
    carriers.map((carrier): [string, Port] => {
      const [bought, sold] = [carrier.import, carrier.export].map((way) => (way ? highest(way.max ?? UNBOUNDED) : 0));
      const gives = bought! + Math.max(0, -lowest(carrier.demand));
      const flexible = (carrier.flexible ?? []).map(({ demand, maxPower = UNBOUNDED, earlierHours, laterHours }) =>
        Math.min(highest(maxPower), highest(demand) * (1 + (earlierHours + laterHours) / time.stepHours)),
      );
      const takes = flexible.reduce((a, b) => a + b, sold! + Math.max(0, highest(carrier.demand)));
      return [carrier.name, { gives, takes, dumps: carrier.dump, lines: [] }];
    }),
  );
  for (const technology of technologies) {
    const size = largestSize(technology.sizing);
    if (size === 0) continue;
    if (technology.kind === "line") for (const end of technology.ends) ports.get(end)!.lines.push(technology);
    else if (technology.kind === "source") ports.get(technology.output)!.gives += atMost(technology.yield, size);
    else if (technology.kind === "storage") addStore(ports.get(technology.carrier)!, technology, size, time.stepHours);
    else for (const mode of modesOf(technology)) addConverter(ports, mode, size);
  }
  return ports;
}

/** The most that `rate × amount` can be for an amount from 0 to `most`, which may be infinite. */
function atMost(rate: Profile, most: number): number {
  return highest(rate) > 0 && most > 0 ? highest(rate) * most : 0;
}

function addStore(port: Port, store: Storage, size: number, stepHours: number): void {
  const power = highest(store.maxPower ?? UNBOUNDED);
  const fills = (1 / stepHours + Math.max(0, highest(store.standbyLoss))) / lowest(store.chargeEfficiency);
  const empties = 1 / stepHours + Math.max(0, -lowest(store.standbyLoss));
  port.takes += Math.min(power, atMost(store.chargeRate ?? fills, size));
  port.gives += Math.min(power, atMost(store.dischargeRate ?? empties, size));
}

function addConverter(ports: ReadonlyMap<string, Port>, converter: Mode, size: number): void {
  const whileOn = (line: LineOverSize): number => atMost(line.perSize, size) + atMost(line.constant, 1);
  const outputNamed = (name: string): Output => converter.outputs.find(({ carrier }) => carrier === name)!;
  const full = whileOn(converter.maxLoad);

  let input = full;
  if (converter.ratedOn !== converter.input) {
    const rated = outputNamed(converter.ratedOn);
    const needs = ("lines" in rated ? rated.lines : []).map(({ perInput, perSize, constant }) => {
      const offset = whileOn({ perSize: -lowest(perSize), constant: -lowest(constant) });
      return lowest(perInput) > 0 ? (full + offset) / lowest(perInput) : UNBOUNDED;
    });
    input = needs.length === 1 ? needs[0]! : UNBOUNDED;
  }
  const mostOf = (output: Output): number => {
    if (output.carrier === converter.ratedOn && output.carrier !== converter.input) return full;
    if ("of" in output) return atMost(output.ratio, mostOf(outputNamed(output.of)));
    return Math.min(...output.lines.map((line) => atMost(line.perInput, input) + whileOn(line)));
  };
  ports.get(converter.input)!.takes += input;
  for (const [carrier, ratio] of Object.entries(converter.extraInputs ?? {}))
    ports.get(carrier)!.takes += atMost(ratio, input);
  for (const output of converter.outputs) ports.get(output.carrier)!.gives += mostOf(output);
}
