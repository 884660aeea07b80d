import { Pause, Play } from 'lucide-react';
import { useEffect, useMemo, useState, type ReactNode } from 'react';
import { IconButton, Slider } from '../../kit';
import { hide, useGraph } from '../state';

const MAX_STEPS = 100;
const PLAY_STEP_MS = 140;

const inWords = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });

/** Its steps are equal shares of the memories, not of time, so a quiet month takes no room. */
export function Timeline(): ReactNode {
  const nodes = useGraph(({ data }) => data.nodes);
  const after = useGraph(({ hidden }) => hidden.after);
  const [isPlaying, setPlaying] = useState(false);
  const steps = useMemo(() => {
    const times = [...new Set(Array.from(nodes.values(), (node) => node.created_at))].sort();
    const stride = Math.ceil(times.length / MAX_STEPS);
    return times.filter((_, index) => (times.length - 1 - index) % stride === 0);
  }, [nodes]);
  const last = Math.max(0, steps.length - 1);
  const step =
    after === null
      ? last
      : Math.max(
          0,
          steps.findLastIndex((time) => time <= after),
        );
  const goTo = (next: number): void => hide({ after: next < last ? (steps[next] ?? null) : null });

  useEffect(() => () => hide({ after: null }), []);
  useEffect(() => {
    if (!isPlaying) return;
    const timer = setTimeout(() => (step < last ? goTo(step + 1) : setPlaying(false)), PLAY_STEP_MS);
    return () => clearTimeout(timer);
  });

  const moment = after === null ? 'Now' : inWords.format(new Date(after));
  return (
    <div className="graph-timeline floating row" role="group" aria-label="Time slider">
      <IconButton
        icon={isPlaying ? Pause : Play}
        label={isPlaying ? 'Pause' : 'Play how the graph grew'}
        disabled={last === 0}
        onClick={() => {
          if (!isPlaying && step === last) goTo(0);
          setPlaying(!isPlaying);
        }}
      />
      <Slider
        aria-label="Created until"
        aria-valuetext={moment}
        max={last}
        step={1}
        value={step}
        disabled={last === 0}
        onChange={goTo}
      />
      <span className="graph-moment numeric small">{moment}</span>
    </div>
  );
}
