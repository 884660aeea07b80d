import { mayBeRead, NOTE_FILE } from '../../shared/note-files';

/** What the person chose to import. The desktop app has its path; a browser has only its bytes. */
export interface NamedFile {
  /** The path within what was picked. */
  name: string;
  file: File;
}

export type Picked = { name: string; isFolder?: boolean } & ({ path: string } | { files: NamedFile[] });

/** Files that are one import when they are dropped together. */
const LOGS = /^(memories|relations)\.jsonl$/i;
/** Up to the first folder that may hold any number of files, and never a note. */
const UNOPENED = /^.*?\/(?:node_modules|\.(?:git|venv|cache|next|tox|gradle))\//;

export const baseName = (path: string): string => path.split(/[\\/]/).findLast(Boolean) ?? path;

export const pickedPath = (path: string): Picked => ({ name: baseName(path), path });

function pickedFiles(all: NamedFile[]): Picked | undefined {
  const [first] = all;
  if (!first) return undefined;
  const isFolder = first.name.includes('/');
  // The report names every file, but an attachment's bytes stay where they are.
  const needed = all.map(({ name, file }) => {
    const unopened = UNOPENED.exec(name)?.[0];
    const isRead = !isFolder || (!unopened && mayBeRead(name));
    return { name: unopened ? `${unopened}_` : name, file: isRead ? file : new File([], '') };
  });
  const files = [...new Map(needed.map((each) => [each.name, each])).values()];
  return { name: first.name.split('/')[0] ?? '', isFolder, files };
}

function askBrowser(kind: 'file' | 'folder'): Promise<Picked | undefined> {
  const input = Object.assign(document.createElement('input'), {
    type: 'file',
    webkitdirectory: kind === 'folder',
  });
  return new Promise((resolve) => {
    input.addEventListener('cancel', () => resolve(undefined));
    input.addEventListener('change', () =>
      resolve(
        pickedFiles(
          [...(input.files ?? [])].map((file) => ({ name: file.webkitRelativePath || file.name, file })),
        ),
      ),
    );
    input.click();
  });
}

export async function pick(kind: 'file' | 'folder'): Promise<Picked | undefined> {
  if (!window.lociDesktop) return askBrowser(kind);
  const path = await window.lociDesktop.ask(`choose_${kind}`, { title: `Import a ${kind}` });
  return path ? { ...pickedPath(path), isFolder: kind === 'folder' } : undefined;
}

async function filesUnder(entry: FileSystemEntry): Promise<NamedFile[]> {
  const name = entry.fullPath.slice(1);
  if (entry.isDirectory && UNOPENED.test(`${name}/`)) return [{ name: `${name}/_`, file: new File([], '') }];
  if (entry.isFile)
    return [
      {
        name,
        file: await new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject)),
      },
    ];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: NamedFile[][] = [];
  for (;;) {
    const children = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (children.length === 0) return files.flat();
    files.push(...(await Promise.all(children.map(filesUnder))));
  }
}

/** Call while the drop event is being handled: its items are gone after. Notes dropped together are one import. */
export async function pickedByDrop({ items }: DataTransfer): Promise<Picked[]> {
  const dropped = [...items].flatMap((item) => {
    const file = item.getAsFile();
    return file ? [{ file, entry: item.webkitGetAsEntry() }] : [];
  });
  if (dropped.length > 1 && dropped.every(({ file }) => NOTE_FILE.test(file.name) || LOGS.test(file.name)))
    return [
      {
        name: `${dropped.length} files`,
        isFolder: true,
        files: dropped.map(({ file }) => ({ name: file.name, file })),
      },
    ];
  const picked = dropped.map(async ({ file, entry }) => {
    const path = window.lociDesktop?.pathOf(file);
    if (path) return { ...pickedPath(path), isFolder: entry?.isDirectory };
    return pickedFiles(entry?.isDirectory ? await filesUnder(entry) : [{ name: file.name, file }]);
  });
  return (await Promise.all(picked)).filter((one) => one !== undefined);
}
