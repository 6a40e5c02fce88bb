export interface Progress {
  /** `fraction` runs from 0 to 1 within each phase. */
  report: (phase: string, fraction: number) => void;
  stop: () => void;
}

/** A bar on standard error if that is a terminal, and nothing otherwise. */
export async function startProgress(): Promise<Progress> {
  if (!process.stderr.isTTY) return { report: () => {}, stop: () => {} };
  const { SingleBar, Presets } = await import("cli-progress");
  // With `linewrap`, no terminal mode is changed, so an interrupted run leaves none behind.
  const options = {
    format: "{bar} {percentage}% {phase}",
    stream: process.stderr,
    clearOnComplete: true,
    linewrap: true,
  };
  const bar = new SingleBar(options, Presets.shades_classic);
  bar.start(1, 0, { phase: "" });
  return { report: (phase, fraction) => bar.update(fraction, { phase }), stop: () => bar.stop() };
}
