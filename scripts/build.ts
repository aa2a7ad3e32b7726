import { chmod, copyFile, rm } from "node:fs/promises";
import { createRequire } from "node:module";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { pageAssets } from "../shared/report/page/assets.ts";

/** The report's script and style are bundled once, here, and go into the command and the functions as text. */
const bundledPage: Plugin = {
  name: "bundled-page",
  setup({ onLoad }) {
    onLoad({ filter: /report[\\/]page[\\/]assets\.ts$/ }, async () => ({
      contents: `export const pageAssets = async () => (${JSON.stringify(await pageAssets())});`,
    }));
  },
};

const common: BuildOptions = {
  bundle: true,
  plugins: [bundledPage],
  format: "esm",
  platform: "node",
  logLevel: "warning",
};
const thread = "shared/sweep/thread.ts";

async function buildCommand(): Promise<void> {
  await build({
    ...common,
    entryPoints: { hubsweep: "cli/hubsweep.ts", thread },
    outdir: "dist",
    splitting: true,
    target: "node20",
    packages: "external",
  });
  await chmod("dist/hubsweep.js", 0o755);
}

/** Each function is one folder that needs nothing installed, so that the construct only has to zip it. */
async function buildFunctions(): Promise<void> {
  const entries = ["start", "plan", "solve", "aggregate"].map((name) => [`${name}/index`, `functions/${name}.ts`]);
  await build({
    ...common,
    entryPoints: { ...Object.fromEntries(entries), "solve/thread": thread },
    outdir: "dist/functions",
    outExtension: { ".js": ".mjs" },
    target: "node24",
    minifyWhitespace: true,
    // Some dependencies are CommonJS, and require Node's own modules.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  });
  await copyFile(createRequire(import.meta.url).resolve("highs/runtime"), "dist/functions/solve/highs.wasm");
}

await rm("dist", { recursive: true, force: true });
await Promise.all([buildCommand(), buildFunctions()]);
