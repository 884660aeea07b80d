import { ChevronDown, Redo2, Undo2, Waypoints } from 'lucide-react';
import { Fragment, useState, type ReactNode } from 'react';
import type { Activity } from '../../shared/operations/activity';
import { useAction } from '../api/use-action';
import { HOME_SCREEN, navigate } from '../app/navigation';
import {
  Badge,
  Button,
  clientName,
  fullTime,
  IconButton,
  inWords,
  MemoryLink,
  workspaceInWords,
} from '../kit';
import { confirmStep, revertChangeset, takeBack } from '../undo/undo';
import { describeCall, isReminder } from './describe-call';
import { Thumbs } from './thumbs';

const MEMORIES_SHOWN = 3;

const clockTime = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });

function UndoButton({ call }: { call: Activity }): ReactNode {
  const { call_id, undone_by } = call;
  const undo = useAction(async () => {
    if (undone_by) return revertChangeset('undo', undone_by);
    const step = {
      label: `this change by ${clientName(call.client)}`,
      at: call.at,
      records: call.memories.length,
    };
    if (await confirmStep('undo', step)) await takeBack((run) => run('undo_call', { call_id }));
  });
  if (call.undo === 'done')
    return (
      <>
        <Badge>Undone</Badge>
        {undone_by && (
          <Button size="small" variant="ghost" icon={Redo2} busy={undo.pending} onClick={() => undo.start()}>
            Redo
          </Button>
        )}
      </>
    );
  if (call.undo === 'none') return null;
  return (
    <Button size="small" variant="ghost" icon={Undo2} busy={undo.pending} onClick={() => undo.start()}>
      Undo
    </Button>
  );
}

function Details({ call }: { call: Activity }): ReactNode {
  const given = Object.entries(call.arguments ?? {}).map(
    ([name, value]) => `${name}: ${JSON.stringify(value)}`,
  );
  const rows = {
    Tool: `${call.tool_name}, in ${Math.ceil(call.duration_ms).toLocaleString('en')} ms`,
    Workspace: workspaceInWords(call.workspace),
    Arguments: call.arguments ? given.join('\n') || 'None' : 'Wiped when a memory was deleted permanently',
  };
  return (
    <dl className="activity-details small">
      {Object.entries(rows).map(([name, value]) => (
        <Fragment key={name}>
          <dt className="muted">{name}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}

export function ActivityEntry({ call }: { call: Activity }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const { icon: Icon, hue, verb } = describeCall(call);
  const { call_id, memories, query, error, comment } = call;
  const [code = '', parameter] = error?.split(' ') ?? [];
  const shown = memories.filter(({ rating }, rank) => isOpen || rank < MEMORIES_SHOWN || rating !== null);
  return (
    <li className="activity-entry" data-kind={isReminder(call) ? 'reminder' : call.kind}>
      <span className="activity-mark" style={{ color: `var(--${hue})` }}>
        <Icon />
      </span>
      <div className="row">
        <p className="grow activity-headline">
          <strong>{clientName(call.client)}</strong> <span className="muted">{verb}</span>{' '}
          {query && <q dir="auto">{query}</q>}
        </p>
        <UndoButton call={call} />
        {(call.kind === 'recall' || isReminder(call)) && memories.length > 0 && (
          <IconButton
            size="small"
            icon={Waypoints}
            label="Show on the map"
            onClick={() => navigate(HOME_SCREEN, { call: String(call_id) })}
          />
        )}
        <time className="small muted numeric" dateTime={call.at} title={fullTime(call.at)}>
          {clockTime.format(new Date(call.at))}
        </time>
        {call.can_rate && !isReminder(call) ? (
          <Thumbs label="this call" target={{ call_id }} rating={call.rating} />
        ) : (
          <span className="thumbs" />
        )}
        <IconButton
          size="small"
          className="activity-toggle"
          icon={ChevronDown}
          label="Details"
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        />
      </div>
      {error && <p className="small danger">{inWords(code) + (parameter ? `: ${parameter}` : '')}</p>}
      {shown.length > 0 && (
        <ul className="plain-list activity-memories">
          {shown.map((memory) => (
            <li key={memory.id} className="row">
              <span className="row grow">
                <MemoryLink memory={memory} />
                {memory.trashed && <Badge>In the trash</Badge>}
              </span>
              {(call.kind === 'recall' || isReminder(call)) && (
                <Thumbs
                  label={memory.title}
                  target={{ call_id, memory_id: memory.id }}
                  rating={memory.rating}
                />
              )}
            </li>
          ))}
        </ul>
      )}
      {shown.length < memories.length && (
        <button type="button" className="activity-more small muted" onClick={() => setOpen(true)}>
          Show {memories.length - shown.length} more
        </button>
      )}
      {comment && <blockquote dir="auto">{comment}</blockquote>}
      {isOpen && <Details call={call} />}
    </li>
  );
}
