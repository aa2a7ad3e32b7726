import { join, parse } from "node:path";
import { ResultsFolder } from "../../shared/local/folder.ts";
import { connect, DEFAULT_RESULTS, type DeploymentOptions } from "../locate.ts";
import { prepareStudy, type StudyOptions } from "../study.ts";
import { type AwsOptions, runOnAws } from "./on-aws.ts";
import { type LaptopOptions, refuseAwsOptions, runOnLaptop } from "./on-laptop.ts";

interface RunOptions extends StudyOptions, LaptopOptions, AwsOptions, DeploymentOptions {
  readonly out?: string;
  readonly cloud?: boolean;
}

export async function runCommand(file: string, options: RunOptions): Promise<number> {
  if (!options.cloud) refuseAwsOptions(options);
  const prepared = await prepareStudy(file, options);
  const folder = new ResultsFolder(options.out ?? join(DEFAULT_RESULTS, parse(file).name));
  if (options.cloud) return runOnAws(prepared, await connect(options.deployment), folder, options);
  return runOnLaptop(prepared, folder, options);
}
