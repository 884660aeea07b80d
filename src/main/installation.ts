import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { app } from 'electron';
import { appImageOf, writeAppImageLauncher } from '../core/features/clients/own-command';
import { expandPath, readPath, type Environment } from '../core/platform/environment';
import { readIfThere } from '../core/platform/git-config';
import { logFailure } from '../core/platform/log';
import { LociError } from '../shared/errors';
import { desktopEntry, OWN_ENTRY_MARK } from './desktop-entry';
import { HIDDEN_FLAG, LINK_SCHEME } from './launch';

/** The same as `appId` in electron-builder.yml and `desktopName` in package.json. */
export const APP_ID = 'app.loci.Loci';

export const resourceFile = (...path: string[]): string => join(app.getAppPath(), 'resources', ...path);

function write(path: string, content: string | Buffer): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

/** How this copy of the app is known to the system: its links, its command and its start at login. */
export class Installation {
  /** The `loci` command, at a path that survives updates. */
  command: string | null = null;
  private readonly appImage: string | undefined;
  private readonly program: string;
  private readonly loginArgs: string[];

  constructor(private readonly environment: Environment) {
    this.appImage = appImageOf(process.execPath, environment.variables);
    this.program = this.appImage ?? process.execPath;
    this.loginArgs = [...(app.isPackaged ? [] : [app.getAppPath()]), HIDDEN_FLAG];
  }

  /** Done at each start, which follows an app that was moved. A run from source claims nothing. */
  register(): void {
    if (!app.isPackaged) return;
    try {
      const shipped = join(process.resourcesPath, 'bin', process.platform === 'win32' ? 'loci.cmd' : 'loci');
      this.command = writeAppImageLauncher(this.environment) ?? shipped;
      if (process.platform === 'linux') this.writeMenuEntry();
      // Also mends an entry of 0.1, whose arguments were quoted twice.
      if ((this.appImage ?? process.platform === 'win32') && this.startsAtLogin) this.setStartAtLogin(true);
      if (!app.isDefaultProtocolClient(LINK_SCHEME)) app.setAsDefaultProtocolClient(LINK_SCHEME);
    } catch (error) {
      logFailure('registering with the system', error);
    }
  }

  /** The system is asked each time, since its own settings can switch this too. */
  get startsAtLogin(): boolean {
    if (process.platform === 'darwin') return app.getLoginItemSettings().openAtLogin;
    // Electron reads the path as a command line, which ends at a space (electron/electron#53911).
    if (process.platform === 'win32')
      return app.getLoginItemSettings({ path: `"${this.program}"` }).executableWillLaunchAtLogin;
    const entry = readIfThere(this.autostartFile);
    return entry !== '' && !/^(Hidden=true|X-GNOME-Autostart-enabled=false)/m.test(entry);
  }

  setStartAtLogin(openAtLogin: boolean): void {
    if (process.platform === 'linux') return this.writeAutostartFile(openAtLogin);
    if (process.platform === 'darwin' && !app.isPackaged) {
      throw new LociError({
        code: 'SERVICE_UNAVAILABLE',
        message: 'macOS starts only an installed app at login.',
        remediation: 'Build one with `npm run package`, and move it to the Applications folder.',
      });
    }
    app.setLoginItemSettings({ openAtLogin, args: this.loginArgs });
  }

  private get autostartFile(): string {
    return this.entryIn('XDG_CONFIG_HOME', '~/.config', 'autostart');
  }

  private entryIn(variable: string, fallback: string, folder: string): string {
    const { variables } = this.environment;
    return join(
      readPath(variables, variable) ?? expandPath(fallback, variables),
      folder,
      `${APP_ID}.desktop`,
    );
  }

  private writeAutostartFile(isWanted: boolean): void {
    try {
      if (isWanted) write(this.autostartFile, desktopEntry([this.program, ...this.loginArgs]));
      else rmSync(this.autostartFile, { force: true });
    } catch (cause) {
      throw new LociError(
        {
          code: 'STORAGE_PERMISSION',
          message: `Loci cannot change ${this.autostartFile}.`,
          remediation: 'Check that you may write to its folder.',
        },
        { cause },
      );
    }
  }

  /** An AppImage has no installer, and links and the shortcut on Wayland both need an entry. A deb has its own. */
  private writeMenuEntry(): void {
    const file = this.entryIn('XDG_DATA_HOME', '~/.local/share', 'applications');
    const existing = readIfThere(file);
    if (existing && !existing.includes(OWN_ENTRY_MARK)) return;
    if (!this.appImage) return rmSync(file, { force: true });
    const icon = join(app.getPath('userData'), 'icon.png');
    write(icon, readFileSync(resourceFile('icon.png')));
    const fields = { Icon: icon, Categories: 'Utility;', MimeType: `x-scheme-handler/${LINK_SCHEME};` };
    write(file, desktopEntry([this.appImage], fields));
  }
}
