// The package exports no version, and only a solve may load the solver to ask it. The build writes this one in.
import { version as highs } from "../../../node_modules/highs/package.json";
import { version as hubsweep } from "../../../package.json";
import { ENGINE_VERSION } from "../../solve/version.ts";

export const VERSIONS = { hubsweep, engine: `${ENGINE_VERSION}`, highs, node: process.versions.node };
