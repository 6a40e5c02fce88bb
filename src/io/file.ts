/** A file as the readers see it, in Node or in a browser. It is read in pieces, never as a whole. */
export interface InputFile {
  /** What messages call the file. */
  readonly name: string;
  /** In bytes. */
  readonly size: number;
  /** The bytes from `offset` on; fewer than `length` only at the end. */
  read(offset: number, length: number): Uint8Array;
}

/** Files that belong together, such as a phone's export. */
export interface InputFolder {
  /** What messages call the folder. */
  readonly name: string;
  /** Those in subfolders too. Each is named by its path within the folder, with `/` between the parts. */
  readonly files: readonly InputFile[];
}

/** Where logs are read from. A file that is a zip archive is opened as a folder. */
export type InputSource = InputFile | InputFolder;

/** Takes a file's content piece by piece. The bytes are reused after the call. */
export type ByteSink = (bytes: Uint8Array) => void;

/** A file whose content is already in memory. */
export function memoryFile(name: string, content: Uint8Array | string): InputFile {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  return { name, size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}
