import type { InputSource } from "../../io/file.js";
import type { LogOptions } from "../../io/logs/stream.js";
import type { Log } from "../../io/series.js";
import type { FeedContext, SensorFeed } from "../feeds.js";

/** What a sensor's `type` in the configuration stands for. */
export interface SensorKind<Config> {
  read(source: InputSource, options: LogOptions): Log | Promise<Log>;
  feed(config: Config, log: Log, context: FeedContext): SensorFeed;
}
