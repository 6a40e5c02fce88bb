// npm runs this after installing a checkout's dependencies, and before it packs the package: also for an install from
// git, where it is the only script that runs. A checkout works from its source, so it is spared the build.
import path from "node:path";
import { ROOT } from "../entry-points.js";

const { npm_command: command = "", npm_config_local_prefix: project, npm_config_global: global } = process.env;
const isOwnProject = project !== undefined && path.relative(project, ROOT) === "" && global !== "true";
const isPacking = !isOwnProject || ["pack", "publish", "link"].includes(command);
await (isPacking ? import("./main.js") : import("./bundle-viewer.js"));
