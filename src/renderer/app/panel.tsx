import {
  lazy,
  useState,
  type ComponentType,
  type KeyboardEvent,
  type PointerEvent,
  type ReactNode,
} from 'react';
import { useReturnFocus } from '../kit';
import { Boundary } from './boundary';
import { setPreference, usePreference, usePreferences } from './preferences';

type Editor = ComponentType<{ memoryId: string }>;

const PRELOAD_DELAY_MS = 1_000;

let loadedEditor: Editor | undefined;
const loadEditor = async (): Promise<Editor> =>
  (loadedEditor = (await import('../editor/memory-panel')).MemoryPanel);
const LazyEditor = lazy(async () => ({ default: await loadEditor() }));

/** An editor that has to load first misses the first keys of a new memory. Returns the way to cancel. */
export function preloadEditor(): () => void {
  const timer = setTimeout(() => void loadEditor().catch(() => {}), PRELOAD_DELAY_MS);
  return () => clearTimeout(timer);
}

const WIDTH_KEY = 'panel.width';
const MIN_WIDTH = 340;
const MAX_WIDTH = 900;
const KEY_STEPS: Record<string, number> = { ArrowLeft: 24, ArrowRight: -24 };

const bounded = (width: number): number => Math.round(Math.min(MAX_WIDTH, Math.max(MIN_WIDTH, width)));

export const usePanelWidth = (): number =>
  bounded(usePreference(WIDTH_KEY, innerWidth < 1200 ? 380 : 440)[0]);

function ResizeHandle(): ReactNode {
  const width = usePanelWidth();
  const [rightEdge, setRightEdge] = useState<number>();

  function grab(event: PointerEvent<HTMLElement>): void {
    event.preventDefault();
    event.currentTarget.setPointerCapture(event.pointerId);
    setRightEdge(event.clientX + width);
  }
  function drag({ clientX }: PointerEvent): void {
    if (rightEdge !== undefined) usePreferences.setState({ [WIDTH_KEY]: bounded(rightEdge - clientX) });
  }
  function release(): void {
    setRightEdge(undefined);
    setPreference(WIDTH_KEY, width);
  }
  function step(event: KeyboardEvent): void {
    const change = KEY_STEPS[event.key];
    if (!change) return;
    event.preventDefault();
    setPreference(WIDTH_KEY, bounded(width + change));
  }

  return (
    <div
      className="panel-handle"
      role="separator"
      tabIndex={0}
      aria-label="Panel width"
      aria-orientation="vertical"
      aria-valuenow={width}
      aria-valuemin={MIN_WIDTH}
      aria-valuemax={MAX_WIDTH}
      onPointerDown={grab}
      onPointerMove={drag}
      onLostPointerCapture={release}
      onKeyDown={step}
    />
  );
}

export function Panel({ memoryId }: { memoryId: string }): ReactNode {
  // A lazy component suspends once, even when its module is there.
  const [MemoryPanel] = useState<Editor>(() => loadedEditor ?? LazyEditor);
  useReturnFocus();
  return (
    <aside className="panel" aria-label="Memory" tabIndex={-1}>
      <Boundary key={memoryId}>
        <MemoryPanel memoryId={memoryId} />
      </Boundary>
      <ResizeHandle />
    </aside>
  );
}
