import { Pause, Play } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';

import { useQuery } from '../../api/use-query';
import { DayInput, IconButton, Slider } from '../../kit';
import { useGraph } from '../state';

const PLAY_STEP_MS = 120;

const travelTo = (asOf: string | null): void => useGraph.setState({ asOf, pathEnds: null });

export const dayInWords = (instant: string): string =>
  new Date(instant).toLocaleDateString(undefined, { dateStyle: 'medium' });

/** Its steps are equal shares of what happened, not of time, so a quiet month takes no room. */
export function Timeline(): ReactNode {
  const moments = useQuery('get_timeline', {}, { refresh: 'records' }).data?.moments ?? [];
  const asOf = useGraph((state) => state.asOf);
  const isShown = useGraph((state) => state.loadedAsOf === state.asOf);
  const [isPlaying, setPlaying] = useState(false);
  /** A day that is still being typed, or has not ended, stays in the field while the map shows the present. */
  const [typed, setTyped] = useState<string | null>();
  const [openedAt] = useState(() => new Date().toISOString());
  const now = moments.length;
  const step =
    asOf === null
      ? now
      : Math.max(
          0,
          moments.findLastIndex((moment) => moment <= asOf),
        );

  function goTo(next: number): void {
    setTyped(undefined);
    travelTo(moments[next] ?? null);
  }
  function chooseDay(end: string | null): void {
    setTyped(end);
    travelTo(end && end >= '1000' && end < new Date().toISOString() ? end : null);
  }

  useEffect(() => () => useGraph.setState({ asOf: null }), []);
  useEffect(() => {
    if (!isPlaying || !isShown) return;
    const timer = setTimeout(() => (step < now ? goTo(step + 1) : setPlaying(false)), PLAY_STEP_MS);
    return () => clearTimeout(timer);
  });

  return (
    <div className="graph-timeline floating row" role="group" aria-label="Time slider">
      <IconButton
        icon={isPlaying ? Pause : Play}
        label={isPlaying ? 'Pause' : 'Play how the graph grew'}
        disabled={now === 0}
        onClick={() => {
          if (!isPlaying && step === now) goTo(0);
          setPlaying(!isPlaying);
        }}
      />
      <Slider
        aria-label="As of"
        aria-valuetext={asOf ? dayInWords(asOf) : 'Now'}
        max={now}
        step={1}
        value={step}
        disabled={now === 0}
        onChange={goTo}
      />
      <DayInput
        at="end"
        className="graph-moment"
        aria-label="Date"
        value={typed === undefined ? (asOf ?? openedAt) : typed}
        onChange={chooseDay}
        onBlur={() => setTyped(undefined)}
      />
    </div>
  );
}
