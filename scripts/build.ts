import { execFile } from "node:child_process";
import { chmod, copyFile, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { type BuildOptions, build, type Plugin } from "esbuild";
import manifest from "../package.json" with { type: "json" };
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
  // The SDK warns that its later versions need a newer Node. This copy is built in, and stays as it is.
  define: { "process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED": '"true"' },
};
/** Some dependencies are CommonJS, and require Node's own modules. */
const WITH_REQUIRE = {
  js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
};
const locate = createRequire(import.meta.url).resolve;
/**
 * What a user installs. The maths functions' many small packages are bundled, which loads far faster. So is the AWS SDK:
 * its packages ask for one another by ranges, so even a pinned one would in time install parts that need a newer Node.
 */
const external = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
const thread = "shared/sweep/run/thread.ts";

async function buildCommandAndLibrary(): Promise<void> {
  await build({
    ...common,
    entryPoints: { hubsweep: "cli/hubsweep.ts", index: "lib/index.ts", thread },
    outdir: "dist",
    splitting: true,
    target: "node20",
    external,
    banner: WITH_REQUIRE,
  });
  await copyFile(join(dirname(locate("@aws-sdk/client-s3/package.json")), "LICENSE"), "dist/aws-sdk.LICENSE");
  await chmod("dist/hubsweep.js", 0o755);
}

/** Most CDK apps and their tests are CommonJS, and a module can import that as well. */
async function buildConstruct(): Promise<void> {
  await build({
    ...common,
    entryPoints: ["infra/hubsweep.ts"],
    outfile: "dist/cdk.cjs",
    format: "cjs",
    target: "node20",
    external,
    define: { "import.meta.url": "ownAddress" },
    banner: { js: '"use strict";\nconst ownAddress = require("node:url").pathToFileURL(__filename);' },
  });
}

async function buildTypes(): Promise<void> {
  const compiler = join(dirname(locate("typescript/package.json")), "bin", "tsc");
  await promisify(execFile)(process.execPath, [compiler, "--project", "scripts/tsconfig.types.json"]);
  await writeFile("dist/types/infra/package.json", '{ "type": "commonjs" }\n');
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
    banner: WITH_REQUIRE,
  });
  await copyFile(locate("highs/runtime"), "dist/functions/solve/highs.wasm");
}

await rm("dist", { recursive: true, force: true });
await Promise.all([buildCommandAndLibrary(), buildConstruct(), buildFunctions(), buildTypes()]);
