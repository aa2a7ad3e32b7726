import { fileURLToPath } from "node:url";
import { build } from "esbuild";

export interface Assets {
  readonly script: string;
  readonly style: string;
}

const NOTICE =
  "/*! Holds Observable Plot (Copyright Observable, Inc.) and D3 (Copyright Mike Bostock) under the ISC licence, " +
  "and fflate (Copyright Arjun Barrett) under the MIT licence. */";

let bundled: Promise<Assets> | undefined;

/** The page's script and style. scripts/build.ts replaces this module with its answer, so only source needs esbuild. */
export function pageAssets(): Promise<Assets> {
  bundled ??= bundle();
  return bundled;
}

async function bundle(): Promise<Assets> {
  const { outputFiles } = await build({
    entryPoints: ["main.ts", "style.css"].map((file) => fileURLToPath(new URL(`../browser/${file}`, import.meta.url))),
    bundle: true,
    minify: true,
    target: "es2022",
    banner: { js: NOTICE },
    legalComments: "none",
    outdir: "page",
    write: false,
  });
  const text = (ending: string): string => outputFiles.find(({ path }) => path.endsWith(ending))!.text;
  return { script: text(".js"), style: text(".css") };
}
