import type { Finding, FindingCode } from "../core/findings.js";
import { checkConfig } from "../config/parse.js";
import { setValue, valueAt, withValues } from "../config/paths.js";
import type { CheckedConfig } from "../config/schema.js";
import type { RunConfig } from "../config/types.js";

/** Something that was worked out from the logs. */
export interface Decision {
  /** What it is about, in a word or two for a person, such as "gyro" or "clock". */
  subject: string;
  /** What was decided, as a sentence. */
  choice: string;
  /** What shows it, as a sentence. */
  evidence: string;
  /** What it put into the configuration, by the keys that `--set` takes. */
  settings: Record<string, unknown>;
  /** Set if it is also a finding, because it corrects the log or rests on an assumption. */
  code?: FindingCode;
}

export function findingsOf(decisions: readonly Decision[]): Finding[] {
  return decisions.flatMap(({ code, choice, evidence }) => (code ? { code, message: `${choice} ${evidence}` } : []));
}

/** A clause as a sentence. */
export function sentence(clause: string): string {
  return `${clause[0].toUpperCase()}${clause.slice(1)}.`;
}

/** A configuration that is being worked out. What it holds at the start is the user's, and is not decided again. */
export class Draft {
  readonly decisions: Decision[] = [];
  /** The receiver's place among the sensors, and the key of its entry. */
  readonly receiver: number;
  readonly gnss: string;
  private readonly given: RunConfig;

  constructor(readonly config: RunConfig) {
    this.given = structuredClone(config);
    this.receiver = config.sensors.findIndex(({ type }) => type === "gnss");
    this.gnss = `sensors.${this.receiver}`;
  }

  isGiven(...keys: string[]): boolean {
    return keys.some((key) => valueAt(this.given, key) !== undefined);
  }

  /** Those of the settings that the user has not given. */
  unlessGiven(settings: Decision["settings"]): Decision["settings"] {
    return Object.fromEntries(Object.entries(settings).filter(([key]) => !this.isGiven(key)));
  }

  decide(decision: Decision): void {
    this.set(decision.settings);
    this.decisions.push(decision);
  }

  set(settings: Decision["settings"]): void {
    for (const [key, value] of Object.entries(settings)) setValue(this.config, key, value);
  }

  /** The configuration so far, or as it would be with these settings. */
  checked(settings: Decision["settings"] = {}): Promise<CheckedConfig> {
    return checkConfig(withValues(this.config, settings));
  }
}
