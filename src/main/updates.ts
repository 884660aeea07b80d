import type { AppUpdater } from 'electron-updater';
import { logFailure } from '../core/platform/log';
import { schedule, type ScheduledJob } from '../core/platform/scheduler';
import type { UpdateState } from '../shared/desktop';

const CHECK_INTERVAL_MS = 6 * 3_600_000;

type Updater = Pick<AppUpdater, 'checkForUpdates' | 'quitAndInstall'>;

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

  /** On macOS the windows close before `before-quit` is heard, so `mayQuit` comes first. */
  async install(mayQuit: () => Promise<boolean>): Promise<void> {
    if (this.state.state !== 'ready' || !this.load) return;
    const updater = await this.load();
    if (!(await mayQuit())) return;
    // Not silently: while a helper runs, Windows's installer must say what it waits for (resources/installer.nsh).
    updater.quitAndInstall(false);
  }

  private become(state: UpdateState): void {
    this.state = state;
    this.onChange();
  }
}
