import type { System } from "../../system/system.ts";
import type { Finding } from "../outcome.ts";

/** The solver's `boiler.2032` is the reader's "boiler in 2032". */
export function inStudyWords<Answer extends Finding>(answer: Answer, { outlook }: System): Answer {
  if (!outlook?.stages.length) return answer;
  // A name holds a letter, which tells it from a number with four decimals.
  const staged = new RegExp(`(\\p{L}[^\\s.]*)\\.(${outlook.stages.map(({ year }) => year).join("|")})\\b`, "gu");
  const reworded = (text: string): string => text.replace(staged, "$1 in $2");
  const { message, notes } = answer;
  return {
    ...answer,
    ...(message !== undefined && { message: reworded(message) }),
    ...(notes && { notes: notes.map(reworded) }),
  };
}
