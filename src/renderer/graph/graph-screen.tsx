import { SearchX } from 'lucide-react';
import { lazy, Suspense, useEffect, useRef, useState, type ReactNode } from 'react';
import { runCommand } from '../app/commands';
import { useRoute } from '../app/navigation';
import { Button, Callout, EmptyState, FailureNote } from '../kit';
import { showMode } from './actions';
import { Answer } from './controls/answer';
import { Legend } from './controls/legend';
import { Notices } from './controls/notices';
import { Outline, type OutlineTab } from './controls/outline';
import { GraphMenu, selectForMenu, SelectionActions, type MenuRequest } from './controls/selection';
import { Timeline } from './controls/timeline';
import { Toolbar } from './controls/toolbar';
import { Tools } from './controls/tools';
import { refresh } from './feed';
import { restoreHidden } from './hiding';
import { select, useGraph, type Goal } from './state';
import { watchTyping } from './typing';
import { changeFilters, resetFilters, useFilters } from './use-filters';
import { useGraphView, useLiveGraph } from './use-graph-view';
import './graph.css';

// The count and the search box do not wait for Sigma.
const GraphCanvas = lazy(async () => ({ default: (await import('./canvas/graph-canvas')).GraphCanvas }));

const aimsAt = (goal: Goal | null, id: string): boolean => !!goal && 'id' in goal && goal.id === id;

/** The selection follows the panel, whoever opens or closes it. */
function useSelectionOfPanel(): void {
  const openId = useRoute(({ memoryId }) => memoryId);
  useEffect(() => {
    if (!openId) return;
    const { selectedIds, goal } = useGraph.getState();

    if (!selectedIds.has(openId)) {
      select([openId]);
      if (!aimsAt(goal, openId)) useGraph.setState({ goal: { type: 'centre', id: openId } });
    }
    return () => {
      const { selectedIds: left, goal: pending } = useGraph.getState();
      if (aimsAt(pending, openId)) useGraph.setState({ goal: { type: 'rescue' } });
      if (left.size === 1 && left.has(openId)) select([]);
    };
  }, [openId]);
}

function NoMatches(): ReactNode {
  const { statuses } = useFilters();
  const isPast = useGraph(({ asOf }) => asOf !== null);
  if (isPast)
    return (
      <EmptyState
        icon={SearchX}
        title="No memory at this date"
        description="None of those that the filters show had been stored yet."
      />
    );
  return (
    <EmptyState icon={SearchX} title="No memory matches" description="The filters hide every memory.">
      <Button variant="primary" onClick={resetFilters}>
        Reset the filters
      </Button>
      {!statuses.includes('archived') && (
        <Button onClick={() => changeFilters({ statuses: [...statuses, 'archived'] })}>
          Include archived
        </Button>
      )}
      <Button onClick={() => runCommand('memory.new')}>New memory</Button>
    </EmptyState>
  );
}

export function GraphScreen(): ReactNode {
  restoreHidden();
  const [tab, setTab] = useState<OutlineTab>('all');
  const [showsList, setShowsList] = useState(false);
  const [showsTimeline, setShowsTimeline] = useState(false);
  const [menu, setMenu] = useState<MenuRequest>();
  const [hasCanvas, setHasCanvas] = useState(true);
  const [canvasKey, setCanvasKey] = useState(0);
  const freeArea = useRef<HTMLDivElement>(null);
  const isLoaded = useGraph((state) => state.isLoaded);
  const failure = useGraph((state) => state.failure);
  const hasAnswer = useRoute(({ params }) => !!(params.ask ?? params.call));
  const hasList = !hasAnswer && (showsList || !hasCanvas);
  const view = useGraphView();
  const { visible } = view;
  useLiveGraph();
  useSelectionOfPanel();
  useEffect(() => watchTyping(), []);

  function openMenu(request: MenuRequest): void {
    selectForMenu(request);
    setMenu(request);
  }
  const toggles = {
    list: {
      isOn: hasList,
      toggle() {
        if (hasAnswer) showMode({});
        setShowsList(!hasList);
      },
    },
    timeline: { isOn: showsTimeline, toggle: () => setShowsTimeline(!showsTimeline) },
  };

  return (
    <div className="page graph" data-canvas={hasCanvas} data-list={hasList} data-answer={hasAnswer}>
      <Toolbar visible={visible} {...(hasCanvas && toggles)} />
      <div className="page-fill">
        {hasCanvas ? (
          <Suspense>
            <GraphCanvas
              key={canvasKey}
              {...{ view, freeArea }}
              onMenu={(target, at) => openMenu({ target, at })}
              onFailure={(cause) => (cause === 'lost' ? setCanvasKey(canvasKey + 1) : setHasCanvas(false))}
            />
          </Suspense>
        ) : (
          <Callout
            title="The map needs WebGL 2, which is not available here"
            action={
              <Button size="small" onClick={() => setHasCanvas(true)}>
                Try again
              </Button>
            }
          >
            Graphics acceleration may be off, or the driver too old. Everything else works, and the list has
            the same memories and actions.
          </Callout>
        )}
        {hasAnswer && <Answer />}
        {hasList && <Outline {...{ view, tab }} onTab={setTab} onMenu={openMenu} />}
        <div className="graph-controls" ref={freeArea}>
          <Notices visible={visible} />
          <FailureNote
            failure={failure}
            action={
              <Button size="small" onClick={() => refresh({ reload: true })}>
                Try again
              </Button>
            }
          />
          {isLoaded && visible.nodes.size === 0 && <NoMatches />}
          {hasCanvas && isLoaded && <Legend view={view} />}
          {hasCanvas && showsTimeline && <Timeline />}
          {hasCanvas && <Tools />}
          <SelectionActions visible={visible} />
        </div>
      </div>
      {menu && <GraphMenu {...menu} visible={visible} onClose={() => setMenu(undefined)} />}
    </div>
  );
}
