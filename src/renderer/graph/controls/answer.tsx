/** What a recall gives, in its order and with its reasons: for a question asked here, or for a call from Activity. */
import { X } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import type { Failure } from '../../../shared/errors';
import { MAX_QUERY_LENGTH } from '../../../shared/limits';
import type { MemoryType } from '../../../shared/memory';
import { REMINDER } from '../../../shared/operations/hooks';
import type { Hit } from '../../../shared/operations/recall';
import { plural } from '../../../shared/plural';
import { useQuery } from '../../api/use-query';
import { useCommands } from '../../app/commands';
import { useRoute } from '../../app/navigation';
import { openConversation } from '../../conversations/place';
import {
  clientName,
  FailureNote,
  HitBadges,
  IconButton,
  RelativeTime,
  Select,
  withoutMarks,
} from '../../kit';
import { PassageHitView } from '../../recall/ask-dialog';
import { showMode, visit } from '../actions';
import { point, useGraph } from '../state';
import { useSpotlight } from '../use-spotlight';

interface Given {
  id: string;
  title: string;
  type: MemoryType;
  rank: number;
  why: string[];
  hit?: Hit;
}

interface PanelProps {
  heading: ReactNode;
  question: string | null | undefined;
  /** Changes with the question, and is undefined until `memories` answer it. */
  subject: string | undefined;
  memories: Given[] | undefined;
  failure: Failure | undefined;
  controls?: ReactNode;
  children?: ReactNode;
}

const close = (): void => showMode({});

function Panel({ heading, question, subject, memories, failure, controls, children }: PanelProps): ReactNode {
  const openId = useRoute(({ memoryId }) => memoryId);
  const order = JSON.stringify(memories?.map(({ id, rank }) => [id, rank]) ?? []);
  const spotlight = useMemo(() => {
    const ranks = new Map(JSON.parse(order) as [string, number][]);
    return ranks.size > 0 ? { nodeIds: new Set(ranks.keys()), ranks } : null;
  }, [order]);
  useSpotlight('answer', spotlight, subject);
  const when = (): boolean => !openId && useGraph.getState().selectedIds.size === 0;
  useCommands([
    {
      id: 'graph.leave.answer',
      title: 'Close the answer',
      group: 'Graph',
      shortcut: 'escape',
      when,
      run: close,
    },
  ]);

  return (
    <section className="graph-answer" aria-label="Answer" aria-busy={subject === undefined && !failure}>
      <header>
        <div className="row">
          <h2 className="grow small muted">{heading}</h2>
          <IconButton size="small" icon={X} label="Close the answer" shortcut="escape" onClick={close} />
        </div>
        {question && <q dir="auto">{question}</q>}
        {controls}
      </header>
      <div className="graph-answer-body">
        <FailureNote failure={failure} />
        {!!memories?.length && (
          <ol className="plain-list" onPointerLeave={() => point(null)}>
            {memories.map(({ id, title, rank, why, hit }) => (
              <li key={id}>
                <button
                  type="button"
                  className="graph-answer-row"
                  aria-current={id === openId}
                  onClick={() => visit(id, 'uncover')}
                  onPointerEnter={() => point(id)}
                  onFocus={() => point(id)}
                  onBlur={() => point(null)}
                >
                  <span className="graph-rank numeric">{rank}</span>
                  <span className="graph-answer-title" dir="auto">
                    {withoutMarks(title)}
                  </span>
                  {why.length > 0 && <span className="muted small">{why.join(' · ')}</span>}
                  {hit && (
                    <span className="row wrap">
                      <HitBadges hit={hit} />
                    </span>
                  )}
                </button>
              </li>
            ))}
          </ol>
        )}
        {children}
      </div>
    </section>
  );
}

const Note = ({ children }: { children: ReactNode }): ReactNode => (
  <p className="graph-answer-note muted small" role="status">
    {children}
  </p>
);

function AskedAnswer({
  question,
  workspace,
}: {
  question: string;
  workspace: string | undefined;
}): ReactNode {
  const asOf = useGraph((state) => state.asOf);
  const workspaces = useQuery('list_workspaces', {}, { refresh: 'records' }).data?.workspaces ?? [];
  const input = { query: question.slice(0, MAX_QUERY_LENGTH), workspace, as_of: asOf ?? undefined };
  const { data, error, loading } = useQuery('recall_memories', input, { refresh: 'records' });
  const options = [
    { value: '', label: 'Asked outside any project' },
    ...workspaces.map(({ id, name }) => ({ value: id, label: `Asked in ${name}` })),
  ];
  const unknown = data?.unknown_words ?? [];
  return (
    <Panel
      heading="What Claude would recall"
      question={question}
      subject={loading ? undefined : `${workspace}\n${question}`}
      memories={data?.memories.map((hit, index) => ({ ...hit, rank: index + 1, hit }))}
      failure={error}
      controls={
        (workspaces.length > 0 || workspace) && (
          <Select
            aria-label="Project"
            value={workspace ?? ''}
            options={options}
            onChange={(from) => showMode({ ask: question, ...(from && { from }) }, { replace: true })}
          />
        )
      }
    >
      {loading && !data && <Note>Recalling…</Note>}
      {data?.memories.length === 0 && (
        <Note>
          No memory is relevant enough.{unknown.length > 0 && ` None mentions ${unknown.join(', ')}.`}
        </Note>
      )}
      {data?.has_more && <Note>More are relevant, which Claude would have to ask for.</Note>}
      {!!data?.passages?.length && <h3 className="graph-answer-note small muted">Said in conversations</h3>}
      {data?.passages?.map((hit) => (
        <button
          key={hit.id}
          type="button"
          className="graph-answer-row"
          data-passage
          onClick={() => openConversation(hit.id)}
        >
          <PassageHitView hit={hit} />
        </button>
      ))}
    </Panel>
  );
}

function LoggedAnswer({ callId }: { callId: string }): ReactNode {
  const { data, error, loading } = useQuery(
    'explain_call',
    { call_id: Number(callId) },
    { refresh: 'records' },
  );
  const heading = data && (
    <>
      {clientName(data.client)} {data.tool_name === REMINDER ? 'was reminded' : 'recalled'}{' '}
      <RelativeTime at={data.at} />
    </>
  );
  return (
    <Panel
      heading={heading ?? 'From Activity'}
      question={data?.query}
      subject={loading ? undefined : callId}
      memories={data?.memories}
      failure={error}
    >
      {!!data?.gone && <Note>It also gave {plural(data.gone, 'memory')}, now in the trash or deleted.</Note>}
      {data && (
        <Note>
          {data.memories.length > 0
            ? 'The order is the one that was given. The reasons are as Loci finds them now.'
            : 'There is nothing to show.'}
        </Note>
      )}
    </Panel>
  );
}

export function Answer(): ReactNode {
  const { ask = '', from, call } = useRoute(({ params }) => params);
  return call ? <LoggedAnswer callId={call} /> : <AskedAnswer question={ask} workspace={from} />;
}
