/** `fraction` runs from 0 to 1 within each phase. */
type Progress = (phase: string, fraction: number) => void;

/** Runs `work` under a bar on standard error, if that is a terminal. */
export async function withProgress<Result>(work: (onProgress: Progress) => Promise<Result>): Promise<Result> {
  if (!process.stderr.isTTY) return work(() => {});
  // A CommonJS module, which in the bundle has its default export only.
  const { SingleBar, Presets } = (await import("cli-progress")).default;
  // With `linewrap`, no terminal mode is changed, so an interrupted run leaves none behind.
  const options = {
    format: "{bar} {percentage}% {phase}",
    stream: process.stderr,
    clearOnComplete: true,
    linewrap: true,
  };
  const bar = new SingleBar(options, Presets.shades_classic);
  bar.start(1, 0, { phase: "" });
  try {
    return await work((phase, fraction) => bar.update(fraction, { phase }));
  } finally {
    bar.stop();
  }
}
