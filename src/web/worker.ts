import { LienavError } from "../index.js";
import { fuseJob } from "./fuse-job.js";
import type { Job, Progress, Reply } from "./messages.js";
import { scenarioJob } from "./scenario-job.js";

const reply = (message: Reply): void => postMessage(message);
const progress: Progress = (phase, fraction) => reply({ kind: "progress", phase, fraction });

onmessage = async ({ data: job }: MessageEvent<Job>) => {
  try {
    reply({ kind: "done", outcome: await (job.kind === "fuse" ? fuseJob(job, progress) : scenarioJob(job, progress)) });
  } catch (error) {
    reply({ kind: "failed", message: error instanceof LienavError ? error.message : String(error) });
  }
};
