import { Copy, PanelRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Output } from '../../shared/operations';
import { PERSONAL } from '../../shared/scopes';
import { useQuery } from '../api/use-query';
import { openMemory } from '../app/navigation';
import { usePreference } from '../app/preferences';
import { InlineEditor } from '../editor/inline-editor';
import { Card, copyText, IconButton, Loaded, Section, Select } from '../kit';
import { startEditing, stopEditing, useEditing, useHeldWhileEditing } from './editing';

const NO_PROJECT = '';

function Line({ text, memory_id }: Output<'preview_briefing'>['lines'][number]): ReactNode {
  const key = `briefing ${memory_id}`;
  const isEditing = useEditing((editing) => editing === key);
  if (!memory_id) {
    const kind = text.startsWith('## ') ? 'heading' : /^<\/?memory>$/.test(text) ? 'frame' : 'plain';
    return (
      <p data-kind={kind} dir="auto">
        {text}
      </p>
    );
  }
  function finishEditing(): void {
    stopEditing();
    requestAnimationFrame(() => document.getElementById(key)?.focus());
  }
  if (isEditing) return <InlineEditor memoryId={memory_id} onDone={finishEditing} />;
  return (
    <div className="briefing-line">
      <button id={key} type="button" title="Edit this memory" dir="auto" onClick={() => startEditing(key)}>
        {text}
      </button>
      <IconButton
        icon={PanelRight}
        size="small"
        label="Open the memory"
        onClick={() => openMemory(memory_id)}
      />
    </div>
  );
}

export function Briefing(): ReactNode {
  const [chosenProject, setProject] = usePreference<string | null>('today.project', null);
  const [chosenClient, setClient] = usePreference('today.client', '');
  const known = useQuery('list_workspaces', {}, { refresh: 'records' });
  const found = useQuery('list_clients', {}, { refresh: 'never' });
  const projects = [
    ...(known.data?.workspaces ?? [])
      .filter(({ id }) => id !== PERSONAL)
      .map(({ id, name }) => ({ value: id, label: name })),
    { value: NO_PROJECT, label: 'No project' },
  ];
  const project =
    useHeldWhileEditing((projects.find(({ value }) => value === chosenProject) ?? projects[0])?.value) ??
    NO_PROJECT;
  const clients = found.data?.clients.filter(({ state }) => state === 'connected') ?? [];
  const client =
    clients.find(({ id }) => id === chosenClient) ??
    clients.find(({ id }) => id === 'claude-code') ??
    clients[0];
  const by_hook = client?.hooks.some(({ name, installed }) => name === 'briefing' && installed);
  const input =
    known.loading || found.loading ? null : { workspace: project || null, client: client?.id, by_hook };
  const query = useQuery('preview_briefing', input, { refresh: 'records' });
  const data = useHeldWhileEditing(query.data);
  const when = by_hook === false ? 'when it asks for a briefing' : 'at the start of a conversation';

  return (
    <Section title="Briefing">
      <Card rows>
        <div className="row wrap briefing-bar">
          <Select
            aria-label="Project"
            value={project}
            options={projects}
            onFocus={stopEditing}
            onChange={setProject}
          />
          {client && clients.length > 1 && (
            <Select
              aria-label="Client"
              value={client.id}
              options={clients.map(({ id, name }) => ({ value: id, label: name }))}
              onFocus={stopEditing}
              onChange={setClient}
            />
          )}
          <span className="grow muted small numeric">
            {!!data?.estimated_tokens && `About ${data.estimated_tokens.toLocaleString('en')} tokens`}
          </span>
          <IconButton
            icon={Copy}
            size="small"
            label="Copy the briefing"
            disabled={!data?.lines.length}
            onClick={() => copyText(data?.lines.map(({ text }) => text).join('\n') ?? '')}
          />
        </div>
        <p className="muted small briefing-about">
          {client
            ? `What ${client.name} reads ${when}.`
            : 'What Claude Code would read first, if it were connected.'}{' '}
          Click a line to edit its memory.
        </p>
        <div className="briefing" role="group" aria-label="Briefing">
          <Loaded query={{ ...query, data, error: data ? undefined : query.error }}>
            {({ lines }) =>
              lines.length === 0 ? (
                <p>There is nothing to tell here yet, so no briefing is given.</p>
              ) : (
                lines.map((line, index) => <Line key={line.memory_id ?? index} {...line} />)
              )
            }
          </Loaded>
        </div>
      </Card>
    </Section>
  );
}
