// Where the sun stands, by the Astronomical Almanac's short formulas, which are good to about 0.01°. The libraries for
// this use Node's own trigonometry, whose last bit would move a scenario's key.
import { DAY } from "../../series/cells/zones.ts";
import type { Coordinates } from "../../series/types.ts";
import { cos, sin } from "../../system/portable-math.ts";

export const DEGREE = Math.PI / 180;
const J2000 = Date.UTC(2000, 0, 1, 12);
/** In kW/m², at the Earth's mean distance. */
const SOLAR_CONSTANT = 1.3661;

/** A direction of length 1. */
export interface Direction {
  readonly east: number;
  readonly north: number;
  readonly up: number;
}

export interface Sun extends Direction {
  /** kW/m² outside the atmosphere, facing it. */
  readonly strength: number;
}

export function sunAt(instant: number, { latitude, longitude }: Coordinates): Sun {
  const days = (instant - J2000) / DAY;
  const anomaly = ((357.528 + 0.9856003 * days) % 360) * DEGREE;
  const ecliptic = (((280.46 + 0.9856474 * days) % 360) + 1.915 * sin(anomaly) + 0.02 * sin(2 * anomaly)) * DEGREE;
  const obliquity = (23.439 - 4e-7 * days) * DEGREE;
  const distance = 1.00014 - 0.01671 * cos(anomaly) - 0.00014 * cos(2 * anomaly);
  const sidereal = ((280.46061837 + 360.98564736629 * days + longitude) % 360) * DEGREE;

  // From the equinox's frame, turned about the pole to the local meridian, and tipped to the local horizon.
  const [x, y, pole] = [cos(ecliptic), cos(obliquity) * sin(ecliptic), sin(obliquity) * sin(ecliptic)];
  const meridian = x * cos(sidereal) + y * sin(sidereal);
  return {
    east: y * cos(sidereal) - x * sin(sidereal),
    north: pole * cos(latitude * DEGREE) - meridian * sin(latitude * DEGREE),
    up: pole * sin(latitude * DEGREE) + meridian * cos(latitude * DEGREE),
    strength: SOLAR_CONSTANT / (distance * distance),
  };
}

/** The way that a plane faces. `azimuth` runs clockwise from north. */
export function facing(tilt: number, azimuth: number): Direction {
  const lean = sin(tilt * DEGREE);
  return { east: lean * sin(azimuth * DEGREE), north: lean * cos(azimuth * DEGREE), up: cos(tilt * DEGREE) };
}
