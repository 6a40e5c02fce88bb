import { rowsBefore, usualInterval } from "../core/series.js";
import { augmentationsOf } from "../estimation/layout.js";
import { type Recording, type Setup, assemble, nominalModels } from "./recording.js";
import { SampleBuffer } from "./sample-buffer.js";
import type { Models, Row } from "./sources.js";
import { type Origin, chooseWorld } from "./world.js";

/** What follows from the first rows. It is pinned when those are dropped. */
interface Basis {
  origin?: Origin;
  interval?: number;
}

export interface StreamsSnapshot {
  epoch?: number;
  basis: Basis;
  /** For each stream, the motion first. The motion's items are its model's inputs. */
  buffers: { time: number[]; items: (Row | number[])[] }[];
}

/** The samples that a pipeline holds, as logs that grow at one end and are dropped at the other. */
export class Streams {
  readonly nominal: Models;
  readonly motion: SampleBuffer;
  readonly sensors: SampleBuffer[];
  basis: Basis = {};
  /** Whole seconds from which all stamps count. Undefined until the first sample. */
  private base: number | undefined;

  /** @param firstRows The usual interval is that of this many first rows of the motion. */
  constructor(
    readonly setup: Setup,
    readonly firstRows: number,
  ) {
    const { motion, sensors } = (this.nominal = nominalModels(setup));
    // Refuses two sensors of one name.
    augmentationsOf(
      motion.model,
      sensors.map(({ model }) => model),
    );
    this.motion = new SampleBuffer("The motion", motion.keys);
    this.sensors = sensors.map(({ model, keys, optionalKeys = [] }) => {
      return new SampleBuffer(model.name, [...keys, ...optionalKeys]);
    });
  }

  /** The motion first. */
  get buffers(): SampleBuffer[] {
    return [this.motion, ...this.sensors];
  }

  get epoch(): number | undefined {
    return this.base;
  }

  set epoch(epoch: number | undefined) {
    if (epoch !== this.base) for (const buffer of this.buffers) buffer.epoch = epoch ?? 0;
    this.base = epoch;
  }

  /** The newest motion stamp. */
  get now(): number {
    return this.motion.time.at(-1) ?? -Infinity;
  }

  /** The buffers that hold places in the world. */
  get places(): SampleBuffer[] {
    return this.sensors.filter(({ time }, i) => this.nominal.sensors[i].fix && time.length);
  }

  /** Undefined until there is enough to say what the world is. */
  recording(): Recording | undefined {
    const { setup, motion, basis } = this;
    if (motion.time.length < (basis.interval ? 1 : 2)) return undefined;
    const earth = { ...setup.earth, origin: setup.earth.origin ?? basis.origin };
    const world = chooseWorld(earth, this.places, motion.time[0]);
    if (earth.rotation && !world.origin) return undefined;
    const interval = basis.interval ?? usualInterval(motion.time.subarray(0, this.firstRows));
    return assemble(setup, world, { log: motion, inputs: motion.arrays, interval }, this.sensors);
  }

  dropBefore(stamp: number): void {
    for (const buffer of this.buffers) buffer.dropFirst(rowsBefore(buffer.time, stamp));
  }

  save(): StreamsSnapshot {
    const buffers = this.buffers.map((buffer) => ({
      time: [...buffer.time],
      items: Array.from(buffer.time, (_, row) =>
        buffer === this.motion ? buffer.arrays.map((column) => column[row]) : buffer.rowAt(row),
      ),
    }));
    return { epoch: this.epoch, basis: this.basis, buffers };
  }

  restore({ epoch, basis, buffers }: StreamsSnapshot): void {
    [this.epoch, this.basis] = [epoch, basis];
    this.buffers.forEach((buffer, stream) => {
      const named = (item: Row | number[]): Row =>
        Array.isArray(item) ? Object.fromEntries(buffer.keys.map((key, i) => [key, item[i]])) : item;
      buffers[stream].items.forEach((item, row) => buffer.insert(buffers[stream].time[row], named(item)));
    });
  }
}
