import * as Plot from "@observablehq/plot";
import { type Chart, clipped, INK, MUTED, plot, widthOf } from "./chart.ts";

interface End {
  readonly value: number;
  /** The input's value there. */
  readonly label: string;
}

export interface Bar {
  readonly name: string;
  readonly detail: string;
  readonly low: End;
  readonly high: End;
}

export const [LOWER, HIGHER] = ["#6f9fd0", "#2f4f7f"];

/** A bar for each input, widest first, split where `base` lies. */
export function tornadoChart(
  title: string,
  axis: string,
  bars: readonly Bar[],
  base: number | null,
  width: number,
): Chart {
  const span = ({ low, high }: Bar): number => high.value - low.value;
  const sorted = bars.toSorted((a, b) => span(b) - span(a));
  const moving = sorted.filter((bar) => span(bar) > 0);
  const y = (bar: Bar): number => sorted.indexOf(bar);
  const split = ({ low, high }: Bar): number => Math.min(high.value, Math.max(low.value, base ?? low.value));
  const room = Math.min(
    0.25 * width,
    12 + Math.max(0, ...bars.flatMap(({ low, high }) => [low, high].map(({ label }) => widthOf(label)))),
  );
  const band = { y1: (bar: Bar) => y(bar) + 0.48, y2: (bar: Bar) => y(bar) + 0.88 };
  const end = (side: "low" | "high") =>
    Plot.text(moving, {
      x: (bar: Bar) => bar[side].value,
      y: (bar: Bar) => y(bar) + 0.68,
      text: (bar: Bar) => clipped(bar[side].label, room - 6),
      textAnchor: side === "low" ? "end" : "start",
      dx: side === "low" ? -5 : 5,
      fill: MUTED,
    });
  return {
    title,
    svg: plot({
      width,
      height: 48 + 54 * sorted.length,
      marginLeft: 4,
      marginRight: 4,
      marginTop: 4,
      x: { label: axis, grid: true, inset: room, ticks: Math.max(2, (width - 2 * room) / 100) },
      y: { domain: [sorted.length, 0], axis: null },
      marks: [
        Plot.rect(moving, { ...band, x1: (bar: Bar) => bar.low.value, x2: split, fill: LOWER }),
        Plot.rect(moving, { ...band, x1: split, x2: (bar: Bar) => bar.high.value, fill: HIGHER }),
        base === null ? null : Plot.ruleX([base], { stroke: INK }),
        Plot.text(sorted, {
          y: (bar: Bar) => y(bar) + 0.26,
          text: ({ name, detail }: Bar) => `${clipped(name, width - widthOf(detail))}: ${detail}`,
          frameAnchor: "left",
          fontWeight: 600,
          fill: INK,
          stroke: "#fff",
          strokeWidth: 6,
        }),
        end("low"),
        end("high"),
      ],
    }),
  };
}
