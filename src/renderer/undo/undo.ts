/** The store keeps what can be undone. Only changes of the view, which it never hears of, are kept here. */
import { v7 as uuid } from 'uuid';
import type { Output, Run } from '../../shared/operations';
import type { UndoStep } from '../../shared/operations/undo';
import { MINUTE_MS } from '../../shared/time';
import { changesAnything, describeReversal } from '../../shared/undo-words';
import { run, runUntil } from '../api/client';
import { dismissNotices, toast, toastFailure } from '../app/toasts';
import { saveDrafts } from '../editor/drafts';
import { confirm, fullTime, inWords } from '../kit';

const ASK_FROM_RECORDS = 50;
const ASK_AFTER_MS = 60 * MINUTE_MS;

export type Direction = 'undo' | 'redo';

interface ViewStep {
  label: string;
  /** When it was done, or undone. */
  at: string;
  take: () => Promise<void>;
}

const viewSteps: Record<Direction, ViewStep[]> = { undo: [], redo: [] };
/** A redo in the store looks like a new change, but does not end what can be redone here. */
let redoneAt = '';
const now = (): string => new Date().toISOString();
/** A key that is held down must take one step after another. */
let stepping: Promise<unknown> = Promise.resolve();

/** Taking back someone else's change is an action of the person's, which is undone like any other. */
const REVERTS = {
  undo: { said: 'Undid', back: 'redo' },
  redo: { said: 'Redid', back: 'undo' },
  'take back': { said: 'Took back', back: 'undo' },
} as const;

/** Says what the operation did, and offers to take that back in turn. */
async function revertWith(
  direction: keyof typeof REVERTS,
  revert: (run: Run) => Promise<Output<'undo'>>,
): Promise<void> {
  const id = uuid();
  const reversal = await revert(runUntil(undefined, id));
  const detail = describeReversal(reversal).join('; ');
  if (!changesAnything(reversal))
    return toast(`Nothing was left to ${direction} of ${reversal.label}`, { detail, tone: 'info' });
  const { said, back } = REVERTS[direction];
  toast(`${said} ${reversal.label}`, {
    detail,
    action: { label: inWords(back), run: () => revertChangeset(back, id) },
  });
}

export async function revertChangeset(direction: Direction, changeset_id: string): Promise<void> {
  await saveDrafts();
  await revertWith(direction, (runAs) => runAs(direction, { changeset_id }));
  if (direction === 'redo') redoneAt = now();
}

/** For a change by a client or a colleague. */
export async function takeBack(revert: (run: Run) => Promise<Output<'undo'>>): Promise<void> {
  await saveDrafts();
  await revertWith('take back', revert);
}

/** What `run` commits is one changeset, and `undo` takes it back. */
export function newChangeset(signal?: AbortSignal): { run: Run; undo: () => Promise<void> } {
  const id = uuid();
  return { run: runUntil(signal, id), undo: () => revertChangeset('undo', id) };
}

function addStep(direction: Direction, work: () => unknown, label: string): () => Promise<void> {
  const step = {
    label,
    at: now(),
    async take(): Promise<void> {
      if (!viewSteps[direction].includes(step)) return toast(`Nothing to ${direction}`, { tone: 'info' });
      viewSteps[direction] = viewSteps[direction].filter((other) => other !== step);
      await work();
    },
  };
  viewSteps[direction].push(step);
  return () => step.take();
}

/** Makes a change of the view a step like any other, and returns its undo. */
export function viewStep(
  label: string,
  putBack: () => unknown,
  doAgain?: () => unknown,
): () => Promise<void> {
  async function undo(): Promise<void> {
    await putBack();
    toast(`Undid ${label}`, { action: doAgain && { label: 'Redo', run: addStep('redo', redo, label) } });
  }
  async function redo(): Promise<void> {
    await doAgain?.();
    toast(`Redid ${label}`, { undo: addStep('undo', undo, label) });
  }
  viewSteps.redo = [];
  return addStep('undo', undo, label);
}

/** For an action that no changeset holds, so that an undo does not take an earlier change in its place unsaid. */
export function finalStep(label: string): void {
  const detail = 'Undo again to go on to the change before it.';
  viewSteps.redo = [];
  addStep('undo', () => toast(`${inWords(label)} cannot be undone`, { detail, tone: 'info' }), label);
}

/** The later of the store's next step and the view's. */
export function nextStep(direction: Direction, steps: Output<'get_undo_steps'>): ViewStep | UndoStep | null {
  const inStore = steps[direction];
  const inView = viewSteps[direction].at(-1);
  if (!inView || inView.at < (inStore?.at ?? '')) return inStore;
  const changedAt = steps.undo?.at ?? '';
  return direction === 'redo' && changedAt > inView.at && changedAt > redoneAt ? inStore : inView;
}

/** Asks first about a step that is large, or long ago. */
export async function confirmStep(
  direction: Direction,
  { label, at, records }: Omit<UndoStep, 'changeset_id'>,
): Promise<boolean> {
  if (records < ASK_FROM_RECORDS && Date.now() - Date.parse(at) < ASK_AFTER_MS) return true;
  const size = records > 1 ? `It touches ${records.toLocaleString('en')} memories and links. ` : '';
  return confirm({
    title: `${inWords(direction)} ${label}?`,
    description: `${size}It was ${direction === 'undo' ? 'done' : 'undone'} on ${fullTime(at)}. What has changed since is kept.`,
    action: inWords(direction),
  });
}

async function takeNextStep(direction: Direction): Promise<void> {
  await saveDrafts();
  const step = nextStep(direction, await run('get_undo_steps', {}));
  if (!step) return toast(`Nothing to ${direction}`, { tone: 'info' });
  // They would go on offering the step that is now taken.
  dismissNotices();
  if ('take' in step) return step.take();
  if (await confirmStep(direction, step)) await revertChangeset(direction, step.changeset_id);
}

export function takeStep(direction: Direction): void {
  stepping = stepping.then(() => takeNextStep(direction)).catch(toastFailure);
}
