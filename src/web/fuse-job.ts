import { InputError } from "../index.js";
import { type ByteSink, type InputFile, type InputSource, writeTrack } from "../io/index.js";
import { reportHtml, runReport } from "../report/index.js";
import { fuse } from "../run/index.js";
import { trajectoryWriter } from "../run/trajectory.js";
import type { FuseJob, Outcome, Progress, Upload } from "./messages.js";

/** Workers have it, but TypeScript declares it only apart from the DOM. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** It is read in pieces, so that a large bag is never in memory as a whole. */
function inputFile(name: string, file: File): InputFile {
  const read = (offset: number, length: number): Uint8Array => {
    try {
      return new Uint8Array(new FileReaderSync().readAsArrayBuffer(file.slice(offset, offset + length)));
    } catch {
      throw new InputError("file", `Cannot read ${name}: it may have been moved or changed. Choose it again.`);
    }
  };
  return { name, size: file.size, read };
}

function sourceOf(upload: Upload): InputSource {
  if ("file" in upload) return inputFile(upload.name, upload.file);
  return { name: upload.name, files: Array.from(upload.files, ([path, file]) => inputFile(path, file)) };
}

function written(name: string, write: (sink: ByteSink) => void): File {
  const parts: BlobPart[] = [];
  write((bytes) => parts.push(bytes.slice()));
  return new File(parts, name);
}

const json = (name: string, value: unknown): File => new File([`${JSON.stringify(value, null, 2)}\n`], name);

export async function fuseJob({ uploads, platform, set }: FuseJob, onProgress: Progress): Promise<Outcome> {
  const names = uploads.map(({ name }) => name);
  const twice = names.find((name, i) => names.indexOf(name) < i);
  if (twice) throw new InputError("duplicate-name", `Two of the files are named ${twice}. Rename one.`);
  const open = (name: string): InputSource => {
    if (names.includes(name)) return sourceOf(uploads[names.indexOf(name)]);
    throw new InputError("file", `Cannot read ${name}: it is not among the chosen files.`);
  };
  const result = await fuse(names, { open, platform, set, onProgress, history: true });
  onProgress("writing", 1);
  const { trajectory, summary, config } = result;
  const report = runReport(result);
  const downloads = [
    written("trajectory.csv", (sink) => {
      const writer = trajectoryWriter(sink);
      writer.write(trajectory);
      writer.end();
    }),
    ...(summary.origin ? (["gpx", "kml"] as const) : []).map((format) =>
      written(`trajectory.${format}`, (sink) => writeTrack(sink, trajectory, format)),
    ),
    new File([reportHtml(report)], "report.html"),
    json("summary.json", summary),
    json("run.json", config),
  ];
  return { report, downloads };
}
