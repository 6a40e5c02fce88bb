// Values in a configuration by dotted keys such as "sensors.0.sigma". The keys are our own, not a user's.
type Holder = Record<string, unknown>;

const isHolder = (value: unknown): value is Holder => typeof value === "object" && value !== null;

export function valueAt(config: unknown, key: string): unknown {
  return key.split(".").reduce((value, part) => (isHolder(value) ? value[part] : undefined), config);
}

/** In place. Missing objects on the way are made, and `undefined` removes the key. */
export function setValue(config: unknown, key: string, value: unknown): void {
  const [part, ...rest] = key.split(".");
  if (!isHolder(config)) return;
  if (rest.length) setValue((config[part] ??= {}), rest.join("."), value);
  else if (value === undefined) delete config[part];
  else config[part] = structuredClone(value);
}

/** A copy with these values. */
export function withValues<Config>(config: Config, values: Readonly<Record<string, unknown>>): Config {
  const copy = structuredClone(config);
  for (const [key, value] of Object.entries(values)) setValue(copy, key, value);
  return copy;
}
