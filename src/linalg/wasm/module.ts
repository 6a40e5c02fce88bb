// Compiles and links WebAssembly on first use, synchronously, and knows when to do without it.

/** The part of the WebAssembly API that is used here; TypeScript declares it only together with the DOM. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number }) => Memory;
  Instance: new (module: object, imports: { env: { memory: Memory } }) => { exports: object };
};

export interface Memory {
  readonly buffer: ArrayBuffer;
}

export const PAGE_BYTES = 65536;
/** Addresses stay below 2³¹. */
const MAX_PAGES = 2 ** 15;

/**
 * Zeroed memory that never grows, since growing detaches a buffer, and after that the engine checks every access to
 * every typed array of the process. Undefined if there is no WebAssembly, or no room.
 */
export function newMemory(bytes: number): Memory | undefined {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    return pages > MAX_PAGES ? undefined : new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch {
    return undefined;
  }
}

/** Kernels in both of their forms. */
export class KernelModule<Kernels> {
  /** Null once compiling has failed, as it does without SIMD or under a content security policy. */
  private compiled: object | null | undefined;

  constructor(
    private readonly base64: string,
    readonly javascript: Kernels,
  ) {}

  /** The compiled kernels on this memory, or undefined if they cannot run here. */
  link(memory: Memory): Kernels | undefined {
    try {
      if (this.compiled === undefined) {
        this.compiled = null;
        this.compiled = new WebAssembly.Module(decode(this.base64));
      }
      return this.compiled
        ? (new WebAssembly.Instance(this.compiled, { env: { memory } }).exports as Kernels)
        : undefined;
    } catch {
      return undefined;
    }
  }
}

function decode(base64: string): Uint8Array {
  // Node's decoder saves a loop that would take longer than the compiling.
  const { Buffer } = globalThis as { Buffer?: { from(text: string, encoding: "base64"): Uint8Array } };
  if (Buffer) return Buffer.from(base64, "base64");
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
