// The fixed transforms of a ROS recording, which say where its sensors are mounted.
import { quaternionConjugate, rotateVector } from "../../lie/quaternion.js";
import type { MessageCursor } from "./ros-messages.js";

const MAX_FRAMES = 10_000;

/** A frame's pose in its parent. */
interface Mounting {
  parent: string;
  translation: number[];
  wxyz: number[];
}

/** tf2 ignores the slash that tf put before a frame's name. */
const frameName = (written: string): string => written.replace(/^\//, "");

export class StaticTransforms {
  private readonly mountings = new Map<string, Mounting>();

  /** Takes a TFMessage. */
  read(message: MessageCursor): void {
    for (let count = message.uint32(); count > 0; count--) {
      message.header();
      const [parent, child] = [frameName(message.frame()), frameName(message.string())];
      const [x, y, z, qx, qy, qz, qw] = Array.from({ length: 7 }, () => message.float64());
      const norm = Math.hypot(qw, qx, qy, qz);
      // tf2 refuses a quaternion whose squared length is off by more than this.
      if (!(Math.abs(norm * norm - 1) < 0.01) || !Number.isFinite(x + y + z) || this.mountings.size >= MAX_FRAMES)
        continue;
      this.mountings.set(child, { parent, translation: [x, y, z], wxyz: [qw, qx, qy, qz].map((q) => q / norm) });
    }
  }

  /** The origin of the frame `sensor` in the frame `body`; undefined unless transforms join the two. */
  position(sensor: string, body: string): number[] | undefined {
    const frames = [sensor, body].map(frameName);
    const [up, down] = frames.map((frame) => this.pathToRoot(frame));
    const [sensorRoot, bodyRoot] = [up, down].map((path, i) => path.at(-1)?.parent ?? frames[i]);
    // A driver that leaves one name on both sensors says nothing of where they are.
    if (sensorRoot !== bodyRoot || frames[0] === frames[1]) return undefined;
    let point = [0, 0, 0];
    for (const { translation, wxyz } of up) {
      rotateVector(wxyz, point, point);
      point = point.map((value, axis) => value + translation[axis]);
    }
    for (const { translation, wxyz } of down.reverse()) {
      const inverse = [1, 0, 0, 0];
      quaternionConjugate(wxyz, inverse);
      point = point.map((value, axis) => value - translation[axis]);
      rotateVector(inverse, point, point);
    }
    return point;
  }

  private pathToRoot(frame: string): Mounting[] {
    const path = new Set<Mounting>();
    for (let next = this.mountings.get(frame); next && !path.has(next); next = this.mountings.get(next.parent)) {
      path.add(next);
    }
    return [...path];
  }
}
