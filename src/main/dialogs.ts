import { basename, dirname, join } from 'node:path';
import { BrowserWindow, dialog, shell, type OpenDialogOptions, type WebContents } from 'electron';
import type { DesktopHandlers } from './ipc';

/** Without one, every dialog would start in Downloads. */
let lastFolder: string | undefined;

function chosen(path: string | undefined): string | null {
  if (path) lastFolder = dirname(path);
  return path || null;
}

async function chooseExisting(sender: WebContents, given: OpenDialogOptions): Promise<string | null> {
  const window = BrowserWindow.fromWebContents(sender);
  const options = { ...given, ...(lastFolder && { defaultPath: lastFolder }) };
  return window && chosen((await dialog.showOpenDialog(window, options)).filePaths[0]);
}

export const fileHandlers = {
  choose_file: (input, sender) => chooseExisting(sender, { ...input, properties: ['openFile'] }),
  choose_folder: ({ title }, sender) =>
    chooseExisting(sender, { title, properties: ['openDirectory', 'createDirectory'] }),
  async choose_save_path({ name, ...input }, sender) {
    const window = BrowserWindow.fromWebContents(sender);
    if (!window) return null;
    const { canceled, filePath } = await dialog.showSaveDialog(window, {
      ...input,
      defaultPath: join(lastFolder ?? '', basename(name)),
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    });
    return canceled ? null : chosen(filePath);
  },
  show_in_folder: ({ path }) => shell.showItemInFolder(path),
  async open_note({ path }) {
    // Where no app takes it, the person can still choose one in their file manager.
    if (await shell.openPath(path)) shell.showItemInFolder(path);
  },
} satisfies Partial<DesktopHandlers>;
