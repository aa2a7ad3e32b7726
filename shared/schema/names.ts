import { z } from "zod";

export const name = z.string().regex(/^[^.@~]+$/, "a name may not be empty or hold . @ or ~");
export const impactName = name.refine((text) => text !== "cost", '"cost" cannot name an impact; use price');
