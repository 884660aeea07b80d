import type { Progress } from '../../../shared/events';
import type { Store } from '../../kernel/store';
import type { Remote } from './remote';
import type { RemoteState } from './state';

/** What one sync works with. */
export interface SyncRun {
  store: Store;
  remote: Remote;
  state: RemoteState;
  /** The ids of the rows that this sync found tampered with. */
  tampered: Set<string>;
  /** Records so far. */
  moved: { pulled: number; pushed: number };
  /** Runs `work` in a write transaction, or throws if this sync may no longer write. */
  commit: <Result>(work: () => Result) => Result;
  /** Lets the features act on what was pulled. */
  beforeSending: () => Promise<void>;
  /** Call inside `commit`. */
  report: (progress: Progress) => void;
}

/** The remote or the choice of scopes changed under a step, so the sync goes on with another pull. */
export class PullAgain extends Error {}
