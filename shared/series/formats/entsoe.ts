import { Duration } from "luxon";
import { refuseOversizedGrid } from "../cells/grid.ts";
import { DAY, MINUTE, UTC } from "../cells/zones.ts";
import { DataError, quoted } from "../notes.ts";
import { type Channel, Channels } from "./channel.ts";
import { type Element, visitXml } from "./xml.ts";

const FORMAT = { name: "ENTSO-E", zone: UTC, cumulative: false };
const UNITS: Readonly<Record<string, string>> = { MAW: "MW", KWT: "kW", MWH: "MWh", KWH: "kWh", GWH: "GWh" };
/** The curve type in which a point holds until the next, so that one which repeats the last is left out. */
const VARIABLE_BLOCKS = "A03";
/** The production types B01 to B20. */
const PRODUCTION_TYPES = (
  "biomass,lignite,coal gas,gas,hard coal,oil,oil shale,peat,geothermal,pumped storage,run of river,reservoir,marine," +
  "nuclear,other renewable,solar,waste,wind offshore,wind onshore,other"
).split(",");
const SEQUENCE = "classificationSequence_AttributeInstanceComponent.position";
/** The fields of a TimeSeries that say what it is of. */
const TRAITS =
  /Domain\.mRID$|^(businessType|psrType|name|flowDirection\.direction|contract_MarketAgreement\.type|category)$|Resource\.mRID$/;

interface Point {
  readonly position: number;
  readonly field: string;
  readonly value: string;
  readonly category: string;
  readonly line: number;
}

interface Period {
  readonly start: number;
  readonly end: number;
  readonly length: number;
  readonly points: readonly Point[];
}

interface Curve extends Period {
  readonly fields: Element["fields"];
}

export function isEntsoe(xml: string): boolean {
  return /<(\w+:)?\w+_MarketDocument[\s>]/.test(xml.slice(0, 4096));
}

/** Reads the Transparency Platform's documents: a channel for each price or quantity, named for what tells them apart. */
export function readEntsoe(xml: string): Channel[] {
  const curves = readCurves(xml);
  const channels = new Channels();
  const names = nameCurves(curves);
  for (const [index, { start, end, length, points, fields }] of curves.entries()) {
    const { field } = points[0]!;
    const otherNames = ["value", field, quantityOf(field), fields.get("psrType") ?? "", productionType(fields) ?? ""];
    const channel = channels.open({
      format: FORMAT,
      name: names[index]!,
      otherNames: otherNames.filter(Boolean),
      labels: [],
    });
    const unit = unitOf(field, fields);
    const count = Math.round((end - start) / length);
    const holds = fields.get("curveType") === VARIABLE_BLOCKS;
    for (let position = 1, next = 0; position <= count || next < points.length; position++) {
      const isGiven = points[next]?.position === position;
      const point = points[isGiven ? next++ : next - 1];
      if (position > count) {
        throw new DataError("this point's position is repeated, or lies outside its period", {
          at: { line: (points[next] ?? point)!.line, column: 1 },
        });
      }
      const value = point && (isGiven || holds) ? point.value : "";
      channels.add(channel, {
        start: start + (position - 1) * length,
        length,
        value,
        unit,
        line: (point ?? points[0]!).line,
      });
    }
  }
  return channels.list();
}

function readCurves(xml: string): Curve[] {
  const curves: Curve[] = [];
  let periods: Period[] = [];
  let points: Point[] = [];
  let count = 0;
  let reason: string | undefined;
  visitXml(xml, {
    Point: ({ fields, line }) => {
      refuseOversizedGrid({ rows: ++count });
      const keys = [...fields.keys()];
      const field = keys.find((key) => /price\.amount$/i.test(key)) ?? keys.find((key) => /quantity$/i.test(key));
      const category = fields.get("imbalance_Price.category") ?? "";
      if (field)
        points.push({ position: Number(fields.get("position")), field, value: fields.get(field)!, category, line });
    },
    Period: (period) => {
      const span = spanOf(period);
      for (const category of new Set(points.map((point) => point.category))) {
        periods.push({
          ...span,
          points: points
            .filter((point) => point.category === category)
            .sort((one, other) => one.position - other.position),
        });
      }
      points = [];
    },
    TimeSeries: ({ fields }) => {
      for (const period of periods)
        curves.push({ ...period, fields: new Map(fields).set("category", period.points[0]!.category) });
      [periods, points] = [[], []];
    },
    Reason: ({ fields }) => {
      reason ??= fields.get("text");
    },
  });
  if (curves.length > 0) return curves;
  throw new DataError(
    `ENTSO-E's document holds no prices or quantities over time${reason ? `, and says ${quoted(reason)}` : ""}`,
  );
}

function spanOf({ fields, line }: Element): Omit<Period, "points"> {
  const at = { line, column: 1 };
  const instant = (text = ""): number => (/^\d{4}-.*(Z|[+-]\d\d:\d\d)$/.test(text) ? Date.parse(text) : Number.NaN);
  const [start, end] = [instant(fields.get("start")), instant(fields.get("end"))];
  if (!(end > start)) throw new DataError("this period has no start and end such as 2024-01-31T23:00Z", { at });
  const length = Duration.fromISO(fields.get("resolution") ?? "").toMillis();
  if (length >= MINUTE && length < DAY && length % MINUTE === 0) return { start, end, length };
  throw new DataError(
    `the resolution ${quoted(fields.get("resolution"))} is not read: download hours or quarter hours`,
    { at },
  );
}

const quantityOf = (field: string): string => (/price/i.test(field) ? "price" : "quantity");

function productionType(fields: Element["fields"]): string | undefined {
  const code = fields.get("psrType");
  return PRODUCTION_TYPES[Number(code?.slice(1)) - 1] ?? code;
}

function unitOf(field: string, fields: Element["fields"]): string {
  const measure = (kind: string): string | undefined => {
    const code = fields.get(`${kind}_Measure_Unit.name`) ?? fields.get(`${kind}_Measurement_Unit.name`);
    return code && (UNITS[code.toUpperCase()] ?? code);
  };
  if (quantityOf(field) === "quantity") return measure("quantity") ?? "";
  return `${fields.get("currency_Unit.name") ?? "currency"}/${measure("price") ?? "MWh"}`;
}

/** Curves of one name are one series: the days of a year, say, whatever their resolution. */
function nameCurves(curves: readonly Curve[]): string[] {
  const traits = curves.map(({ fields }) => {
    const own = new Map(
      [...fields].filter(([key]) => TRAITS.test(key)).map(([key, text]) => [key.replace(/^(in|out)Bidding/, ""), text]),
    );
    if (own.has("psrType")) own.set("psrType", productionType(fields)!);
    // A plant's own use is listed beside what it makes, as a flow out of its zone.
    return own.set("use", own.has("psrType") && fields.has("outBiddingZone_Domain.mRID") ? "consumption" : "");
  });
  const keys = [...new Set(traits.flatMap((own) => [...own.keys()]))].filter(
    (key) => new Set(traits.flatMap((own) => own.get(key) ?? [])).size > 1,
  );
  const names = curves.map(({ fields, points }, index) => {
    const sequence = fields.get(SEQUENCE) ?? "1";
    const words = [...keys.map((key) => traits[index]!.get(key)), sequence !== "1" && `sequence ${sequence}`];
    return [quantityOf(points[0]!.field), ...words.filter(Boolean)].join(" ");
  });

  // Two resolutions of the same hours are two products.
  const latest = new Map<string, Curve>();
  const doubled = new Set<string>();
  for (const index of [...curves.keys()].sort((one, other) => curves[one]!.start - curves[other]!.start)) {
    const [name, curve] = [names[index]!, curves[index]!];
    const before = latest.get(name);
    if (before && before.end > curve.start && before.length !== curve.length) doubled.add(name);
    if (!before || curve.end > before.end) latest.set(name, curve);
  }
  return names.map((name, index) => (doubled.has(name) ? `${name} ${curves[index]!.length / MINUTE} min` : name));
}
