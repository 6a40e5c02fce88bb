import gnssUrl from "../../data/sample/gnss.csv?url&no-inline";
import imuUrl from "../../data/sample/imu.csv?url&no-inline";
import type { Upload } from "./messages.js";

export const uploadOf = (file: File): Upload => ({ name: file.name, file });

export function sampleUploads(): Promise<Upload[]> {
  const load = async (name: string, url: string): Promise<Upload> => {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`the server answered ${response.status} for ${name}`);
    return uploadOf(new File([await response.blob()], name));
  };
  return Promise.all([load("imu.csv", imuUrl), load("gnss.csv", gnssUrl)]);
}

const isFolder = (entry: FileSystemEntry | null): entry is FileSystemDirectoryEntry => entry?.isDirectory ?? false;

/** Leaves out hidden files, as the command line does. */
async function collect(folder: FileSystemDirectoryEntry, path: string, files: Map<string, File>): Promise<void> {
  const reader = folder.createReader();
  const nextEntries = (): Promise<FileSystemEntry[]> =>
    new Promise((resolve, reject) => reader.readEntries(resolve, reject));
  for (let entries = await nextEntries(); entries.length; entries = await nextEntries()) {
    for (const entry of entries.filter(({ name }) => !name.startsWith("."))) {
      if (isFolder(entry)) await collect(entry, `${path}${entry.name}/`, files);
      else
        files.set(
          path + entry.name,
          await new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)),
        );
    }
  }
}

/** Must be called within the drop event, after which its items are gone. */
export function droppedUploads({ items }: DataTransfer): Promise<Upload[]> {
  const dropped = Array.from(items, async (item): Promise<Upload[]> => {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (!isFolder(entry)) return file ? [uploadOf(file)] : [];
    const files = new Map<string, File>();
    await collect(entry, "", files);
    return [{ name: entry.name, files }];
  });
  return Promise.all(dropped).then((all) => all.flat());
}
