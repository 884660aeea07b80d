import * as z from 'zod';
import { NOTE_FILE } from './note-files';
import type { Bridge } from './events';

/** What the menus and the tray ask of the window. The page does each as its own command of that name. */
export const MENU_COMMANDS = {
  new_memory: { label: 'New Memory', accelerator: 'CmdOrCtrl+N' },
  import: { label: 'Import…', accelerator: 'CmdOrCtrl+O' },
  export: { label: 'Export…', accelerator: 'CmdOrCtrl+Shift+E' },
  connect_client: { label: 'Connect a Client…', accelerator: undefined },
  settings: { label: 'Settings…', accelerator: 'CmdOrCtrl+,' },
  search: { label: 'Search Memories', accelerator: 'CmdOrCtrl+F' },
  command_palette: { label: 'Command Palette…', accelerator: 'CmdOrCtrl+K' },
  show_today: { label: 'Today', accelerator: undefined },
  show_graph: { label: 'Graph', accelerator: 'CmdOrCtrl+1' },
  show_list: { label: 'List', accelerator: 'CmdOrCtrl+2' },
  show_activity: { label: 'Activity', accelerator: undefined },
  show_trash: { label: 'Trash', accelerator: undefined },
  show_conflicts: { label: 'Conflicts', accelerator: undefined },
  sync_settings: { label: 'Sync Settings…', accelerator: undefined },
  check_for_updates: { label: 'Check for Updates…', accelerator: undefined },
  shortcuts: { label: 'Keyboard Shortcuts', accelerator: undefined },
} as const;
export type MenuCommand = keyof typeof MENU_COMMANDS;

/** Sent by a menu, the tray, a notification or a `loci://` link. */
export type DesktopRequest = { type: 'command'; command: MenuCommand } | { type: 'open_memory'; id: string };

export const memoryLink = (id: string): string => `loci://memory/${encodeURIComponent(id)}`;

export const DEFAULT_CAPTURE_SHORTCUT = 'CommandOrControl+Alt+Shift+Space';

export const themeSchema = z.enum(['system', 'light', 'dark']);

export const desktopSettingsSchema = z.object({
  start_at_login: z.boolean(),
  check_for_updates: z.boolean(),
  /** An Electron accelerator, or null for none. */
  capture_shortcut: z.string().min(1).max(60).nullable(),
});
export type DesktopSettings = z.infer<typeof desktopSettingsSchema>;

export type UpdateState =
  | { state: 'unavailable' | 'idle' | 'checking' | 'current' | 'failed' }
  | { state: 'downloading' | 'ready'; version: string };

export interface DesktopState {
  settings: DesktopSettings;
  /** False when another program holds the shortcut, or the system gives none out. */
  shortcut_active: boolean;
  update: UpdateState;
  /** The path of the `loci` command that came with the app, or null in a run from source. */
  command: string | null;
}

const dialogSchema = z.object({
  title: z.string(),
  /** Extensions go without their dot. */
  filters: z.array(z.object({ name: z.string(), extensions: z.array(z.string()) })).optional(),
});
const nothing = z.object({});

/** What the page may ask of the desktop app beyond the operations, and what each takes. */
export const desktopCalls = {
  choose_file: dialogSchema,
  choose_folder: dialogSchema,
  choose_save_path: dialogSchema.extend({ name: z.string() }),
  show_in_folder: z.object({ path: z.string() }),
  /** Only a note, since opening any other file could run it. */
  open_note: z.object({ path: z.string().regex(NOTE_FILE, 'must be a note') }),
  /** Tells the title bar, the menus and the next start's background what the page shows. */
  set_theme: z.object({ theme: themeSchema }),
  get_state: nothing,
  change_settings: desktopSettingsSchema.partial(),
  check_for_updates: nothing,
  install_update: nothing,
  hide_window: nothing,
};
export type DesktopCall = keyof typeof desktopCalls;
export type DesktopInput<Name extends DesktopCall> = z.infer<(typeof desktopCalls)[Name]>;

/** A dialog answers null when it is cancelled. */
export interface DesktopAnswers {
  choose_file: string | null;
  choose_folder: string | null;
  choose_save_path: string | null;
  show_in_folder: void;
  open_note: void;
  set_theme: void;
  get_state: DesktopState;
  change_settings: DesktopState;
  check_for_updates: DesktopState;
  install_update: void;
  hide_window: void;
}

/**
 * `window.loci`. Inputs and outcomes cross as JSON text, so that they mean what they do over HTTP, and
 * because the context bridge would copy a large graph one property at a time.
 */
export interface Wire extends Pick<Bridge, 'subscribe' | 'cancel'> {
  call: (operation: string, json: string, requestId?: string) => Promise<string>;
}

/** `window.lociDesktop`. Like `window.loci`, it is undefined in a browser. */
export interface Desktop {
  /** Rejects with a plain `Failure`, since an error would keep only its message. */
  ask: <Name extends DesktopCall>(name: Name, input: DesktopInput<Name>) => Promise<DesktopAnswers[Name]>;
  /** Where a dropped or picked file is on disk, or '' for one that is not there. */
  pathOf: (file: File) => string;
  /** Requests that came before the first listener are kept for it. Returns the way to stop. */
  onRequest: (listener: (request: DesktopRequest) => void) => () => void;
  onState: (listener: (state: DesktopState) => void) => () => void;
  /** Quitting waits a few seconds for this, so that an edit that is not saved yet can be. On false it asks first. */
  beforeQuit: (save: () => Promise<boolean>) => () => void;
}

declare global {
  interface Window {
    loci?: Wire;
    lociDesktop?: Desktop;
  }
}
