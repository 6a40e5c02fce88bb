import type { InputFile } from "../../io/file.js";
import type { Log } from "../../io/series.js";
import type { TableOptions } from "../../io/table/columns.js";
import type { FeedContext, SensorFeed } from "../feeds.js";

/** What a sensor's `type` in the configuration stands for. */
export interface SensorKind<Config> {
  read(file: InputFile, options: TableOptions): Log | Promise<Log>;
  feed(config: Config, log: Log, context: FeedContext): SensorFeed;
}
