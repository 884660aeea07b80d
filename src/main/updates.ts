import { dialog } from 'electron';
import type { AppUpdater } from 'electron-updater';
import { logFailure } from '../core/platform/log';
import { schedule, type ScheduledJob } from '../core/platform/scheduler';
import type { UpdateState } from '../shared/desktop';
import { hasOtherProcesses } from './other-processes';

const CHECK_INTERVAL_MS = 6 * 3_600_000;

type Updater = Pick<AppUpdater, 'checkForUpdates' | 'quitAndInstall' | 'autoInstallOnAppQuit'>;

/** Windows's installer ends every process that runs from the app's folder, since it must replace their files. */
async function mayEndHelpers(): Promise<boolean> {
  if (process.platform !== 'win32' || !(await hasOtherProcesses())) return true;
  const { response } = await dialog.showMessageBox({
    type: 'warning',
    title: 'Loci',
    message: 'Installing now disconnects any AI client that is using Loci.',
    detail:
      'A client cannot recall or store memories until you restart it, and a running loci command stops. What is saved is safe.\n\nOtherwise, the update is installed when you quit Loci with your clients closed.',
    buttons: ['Install now', 'Later'],
    defaultId: 1,
    cancelId: 1,
    noLink: true,
  });
  return response === 0;
}

/** Finds and downloads a new version, which is installed when the app quits. */
export class Updates {
  state: UpdateState;
  private checking: ScheduledJob | undefined;

  /** A copy that has no feed, such as a run from source, has no `load`. */
  constructor(
    private readonly load: (() => Promise<Updater>) | undefined,
    private readonly onChange: () => void,
  ) {
    this.state = { state: load ? 'idle' : 'unavailable' };
  }

  /** While this is off, nothing is asked of the network unless the user does. */
  setAutomatic(isOn: boolean): void {
    if (isOn === (this.checking !== undefined)) return;
    void this.checking?.stop();
    this.checking = isOn
      ? schedule({ name: 'updating', everyMs: CHECK_INTERVAL_MS, run: () => this.check() })
      : undefined;
    this.checking?.wake();
  }

  async check(): Promise<void> {
    if (!this.load || !['idle', 'current', 'failed'].includes(this.state.state)) return;
    this.become({ state: 'checking' });
    try {
      const result = await (await this.load()).checkForUpdates();
      if (!result?.isUpdateAvailable) return this.become({ state: result ? 'current' : 'unavailable' });
      const { version } = result.updateInfo;
      this.become({ state: 'downloading', version });
      await result.downloadPromise;
      this.become({ state: 'ready', version });
    } catch (error) {
      logFailure('updating', error);
      this.become({ state: 'failed' });
    }
  }

  /** The installer may end the app before `before-quit` is heard, so `save` comes first. */
  async install(save: () => Promise<void>): Promise<void> {
    if (this.state.state !== 'ready' || !this.load || !(await mayEndHelpers())) return;
    const updater = await this.load();
    await save();
    updater.quitAndInstall(true, true);
  }

  /** Windows's installer kills every helper, and not every client starts its own again. So it waits for a later quit. */
  async spareHelpers(): Promise<void> {
    if (process.platform !== 'win32' || this.state.state !== 'ready' || !this.load) return;
    (await this.load()).autoInstallOnAppQuit = !(await hasOtherProcesses());
  }

  private become(state: UpdateState): void {
    this.state = state;
    this.onChange();
  }
}
