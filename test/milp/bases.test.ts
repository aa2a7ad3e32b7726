import { expect, it } from "vitest";
import { basisAround, namedBasis } from "../../shared/milp/bases.ts";
import { Builder } from "../../shared/milp/builder.ts";
import { AT_LOWER, AT_UPPER, BASIC } from "../../shared/milp/statuses.ts";

/** Columns from 0 to 4, with a row `first + each other ≤ 5`. */
function programOf(...names) {
  const builder = new Builder();
  const columns = Object.fromEntries(names.map((name) => [name, builder.column(name, { upper: 4 })]));
  for (const name of names.filter((each) => each !== "x"))
    builder.atMost(`with ${name}`, columns.x.plus(columns[name]), 5);
  return builder.build();
}

it("a start at a point has whatever is not at a bound as basic", () => {
  const { colStatus, rowStatus } = basisAround(programOf("x", "y", "z"), Float64Array.of(1, 4, 0));
  expect([[...colStatus], [...rowStatus]]).toEqual([
    [BASIC, AT_UPPER, AT_LOWER],
    [AT_UPPER, BASIC],
  ]);
});

it("a basis is carried to another program by names, and what is new there is slack", () => {
  const first = programOf("x", "y", "z");
  const carry = namedBasis(first, basisAround(first, Float64Array.of(1, 4, 0)));
  const { colStatus, rowStatus } = carry(programOf("w", "y", "x"));
  expect([[...colStatus], [...rowStatus]]).toEqual([
    [AT_LOWER, AT_UPPER, BASIC],
    [BASIC, AT_UPPER],
  ]);
});
