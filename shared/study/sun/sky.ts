// Light on level ground → its parts → light on a plane. All in kW/m².
import { acos, cos, pow } from "../../system/portable-math.ts";
import { DEGREE, type Direction, type Sun } from "./position.ts";

const ALBEDO = 0.2;
/** Nearer the horizon than these, a ratio to the sun's height is mostly noise. */
const [LOWEST_BEAM, LOWEST_CIRCUMSOLAR, LOWEST_CLEARNESS] = [cos(87 * DEGREE), cos(85 * DEGREE), 0.065];

/** Perez et al. (1990), all sites. For each class of sky: its highest clearness, then f11 to f13 and f21 to f23. */
const PEREZ = [
  [1.065, -0.008, 0.588, -0.062, -0.06, 0.072, -0.022],
  [1.23, 0.13, 0.683, -0.151, -0.019, 0.066, -0.029],
  [1.5, 0.33, 0.487, -0.221, 0.055, -0.064, -0.026],
  [1.95, 0.568, 0.187, -0.295, 0.109, -0.152, -0.014],
  [2.8, 0.873, -0.392, -0.362, 0.226, -0.462, 0.001],
  [4.5, 1.132, -1.237, -0.412, 0.288, -0.823, 0.056],
  [6.2, 1.06, -1.6, -0.359, 0.264, -1.127, 0.131],
  [Number.POSITIVE_INFINITY, 0.678, -0.327, -0.25, 0.156, -1.377, 0.251],
] as const;

/** The light at one moment, by where it comes from. Nothing here depends on the plane. */
export interface Sky {
  readonly sun: Direction;
  readonly global: number;
  /** These two fall on a plane that faces the sun. */
  readonly beam: number;
  readonly circumsolar: number;
  /** On a level plane. */
  readonly dome: number;
  /** On a wall. */
  readonly horizon: number;
}

/** Erbs et al. (1982): the diffuse share, from the share of the sun's light that reaches the ground. */
function diffuseShare(k: number): number {
  if (k <= 0.22) return 1 - 0.09 * k;
  return k <= 0.8 ? 0.9511 + k * (-0.1604 + k * (4.388 + k * (-16.638 + k * 12.336))) : 0.165;
}

export function skyOf(global: number, sun: Sun): Sky {
  if (global <= 0 || sun.up <= 0) return { sun, global, beam: 0, circumsolar: 0, dome: global, horizon: 0 };
  const direct = 1 - diffuseShare(global / (sun.strength * Math.max(sun.up, LOWEST_CLEARNESS)));
  const beam = sun.up < LOWEST_BEAM ? 0 : Math.min((direct * global) / sun.up, sun.strength);
  const diffuse = global - beam * sun.up;

  const zenith = acos(Math.min(sun.up, 1));
  const bend = 1.041 * zenith * zenith * zenith;
  const clearness = (1 + beam / diffuse + bend) / (1 + bend);
  // Kasten and Young (1989).
  const airMass = 1 / (sun.up + 0.50572 * pow(96.07995 - zenith / DEGREE, -1.6364));
  const brightness = (diffuse * airMass) / sun.strength;
  const [, f11, f12, f13, f21, f22, f23] = PEREZ.find(([highest]) => clearness < highest)!;
  const f1 = Math.max(0, f11 + f12 * brightness + f13 * zenith);
  return {
    sun,
    global,
    beam,
    circumsolar: (diffuse * f1) / Math.max(sun.up, LOWEST_CIRCUMSOLAR),
    dome: diffuse * (1 - f1),
    horizon: diffuse * (f21 + f22 * brightness + f23 * zenith),
  };
}

export function onPlane({ sun, global, beam, circumsolar, dome, horizon }: Sky, plane: Direction): number {
  const incidence = Math.max(0, sun.east * plane.east + sun.north * plane.north + sun.up * plane.up);
  const lean = Math.sqrt(1 - plane.up * plane.up);
  const diffuse = (dome * (1 + plane.up)) / 2 + circumsolar * incidence + horizon * lean;
  return beam * incidence + Math.max(0, diffuse) + (ALBEDO * Math.max(0, global) * (1 - plane.up)) / 2;
}
