// `npm run lint` fails on a file, an export or a dependency that nothing uses.
export default {
  // What the build bundles, and what is started as a process of its own. Knip finds tests and npm scripts itself.
  entry: [
    "cli/hubsweep.ts",
    "lib/index.ts",
    "infra/{app,hubsweep}.ts",
    "functions/*.ts",
    "shared/sweep/run/thread.ts",
    "shared/report/browser/main.ts",
    "scripts/{front-picture,report-screenshot}.ts",
    "bench/*.ts",
    "bench/sweep/sandbox.ts",
    "test/support/{faulty-thread,print-keys}.ts",
  ],
  ignoreExportsUsedInFile: { interface: true, type: true },
  // Run as commands, or loaded by another tool.
  ignoreDependencies: ["aws-cdk", "publint", "@swc/core"],
  ignoreBinaries: ["cfn-lint", "openssl", "soffice"],
};
