import { Ellipsis, CalendarClock, ListFilter, ListTree } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { plural } from '../../../shared/plural';
import { useCommands } from '../../app/commands';
import type { Command } from '../../app/feature';
import { Button, Count, IconButton, Menu, Popover } from '../../kit';
import { viewCommands } from '../commands';
import { activeFilters } from '../data/filters';
import type { Graph } from '../data/graph-data';
import { useGraph } from '../state';
import { useFilters } from '../use-filters';
import { FilterForm } from './filter-form';
import { SearchBox } from './search-box';

interface Toggle {
  isOn: boolean;
  toggle: () => void;
}

interface Props {
  visible: Graph;
  /** Without a canvas these two are not offered. */
  list?: Toggle;
  timeline?: Toggle;
}

function MemoryCount({ visible }: { visible: Graph }): ReactNode {
  const total = useGraph(({ data, isLoaded }) => (isLoaded ? data.totalMemories : undefined));
  const shown = visible.nodes.size;
  return (
    <span className="graph-count muted numeric">
      <span role="status">
        {total !== undefined &&
          `${shown < total ? `${shown.toLocaleString('en')} of ` : ''}${plural(total, 'memory')}`}
      </span>
      {visible.edges.length > 0 && (
        <span className="graph-link-count">{plural(visible.edges.length, 'relationship')}</span>
      )}
    </span>
  );
}

export function Toolbar({ visible, list, timeline }: Props): ReactNode {
  const [isFiltering, setFiltering] = useState(false);
  const filterCount = activeFilters(useFilters()).length;
  const commands = viewCommands(visible, { hasCanvas: !!list });
  const toggles = [
    list && { ...list, id: 'graph.list', title: 'List, hubs and topics', icon: ListTree, shortcut: 'i' },
    timeline && {
      ...timeline,
      id: 'graph.timeline',
      title: 'Time slider',
      icon: CalendarClock,
      shortcut: 'shift+t',
    },
  ].filter((toggle) => !!toggle);
  const filter: Command = {
    id: 'graph.filter',
    title: 'Filter the graph',
    icon: ListFilter,
    group: 'Graph',
    shortcut: 'shift+s',
    run: () => setFiltering(true),
  };
  useCommands([
    ...commands,
    filter,
    ...toggles.map((toggle) => ({ ...toggle, group: 'Graph', run: toggle.toggle })),
  ]);

  return (
    <header className="bar graph-bar">
      <h1>Graph</h1>
      <MemoryCount visible={visible} />
      <SearchBox />
      <Popover
        label="Filters"
        align="end"
        open={isFiltering}
        onOpenChange={setFiltering}
        trigger={
          <Button variant="ghost" icon={ListFilter} className="graph-filter-button">
            <span className="graph-bar-word">Filter</span>
            <Count value={filterCount} tone="accent" />
          </Button>
        }
      >
        <FilterForm />
      </Popover>
      {toggles.map(({ id, title, icon, shortcut, isOn, toggle }) => (
        <IconButton key={id} label={title} aria-pressed={isOn} onClick={toggle} {...{ icon, shortcut }} />
      ))}
      <Menu trigger={<IconButton icon={Ellipsis} label="More for the graph" />} items={commands} />
    </header>
  );
}
