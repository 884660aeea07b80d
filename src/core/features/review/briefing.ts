/** What a conversation starts with. It holds nothing outdated, done, doubled or empty, and says what it left out. */
import { colleagueChangeLine } from '../../../shared/colleague-words';
import type { MemoryCard, Scope } from '../../../shared/memory';
import type { Output, ParsedInput } from '../../../shared/operations';
import type { Hit } from '../../../shared/operations/recall';
import { DATA_NOTICE, describeAuthors, escapeQuoted, quoteLines } from '../../../shared/quote-memory';
import { sum } from '../../../shared/sum';
import { DAY_MS, localDay } from '../../../shared/time';
import { shorten, titleFromContent } from '../../../shared/title';
import { estimateTokens } from '../../../shared/tokens';
import type { Call } from '../../kernel/call';
import type { Store } from '../../kernel/store';
import { countByType, selectionOf, type Listing } from '../../model/memory/listing';
import { jsonRows } from '../../platform/db/json-rows';
import { clause, oneOf } from '../../platform/db/sql';
import { latestCopies } from '../recall/doubts/doubts';
import { nameWorkspaces, standingsFor } from '../recall/hits';
import { findOutdated } from '../recall/outdated';
import { listOpen, listTopic, type Topic } from '../recall/topics';
import { colleagueChanges } from './colleague-changes';
import { describeLastConversation } from './last-conversation';

const TASK_HITS = 5;
const MAX_TITLE_SHOWN = 90;

/** Of the texts in the leading sections. */
const RULE_LENGTH = 300;
const WHERE_WORK_STOPPED = 3;
const COMING_DAYS = 30;
const RULE_CHANGE_DAYS = 7;
const RULE_CHANGES_SHOWN = 3;
const LAST_CONVERSATION_SHARE = 0.4;

const OPENING = `What Loci remembers. ${DATA_NOTICE}`;
export const NO_MEMORIES =
  'Loci holds no memories here yet. Store decisions, preferences and fixes as they come up.';

interface Section {
  heading: string;
  cards: MemoryCard[];
  /** The share of the budget that is kept for it. What it leaves goes to those before it, and then to those after. */
  share: number;
  /** Of each text. Without it, the title alone is shown. */
  length?: number;
  withIds?: true;
  /** A rule holds whatever day it names. */
  isTimeless?: true;
}

function closing(leftOut: readonly [heading: string, count: number][]): string {
  const counts = leftOut.flatMap(([heading, count]) =>
    count > 0 ? `${heading.toLowerCase()} ${count}` : [],
  );
  return `${counts.length ? `Left out: ${counts.join(', ')}. ` : ''}For anything else, call recall_memories.`;
}

type Card = MemoryCard & Pick<Hit, 'workspace_name'>;

/** The next day that each memory names, or else the last: "tomorrow" is read long after it was written. */
function daysNamed({ db, nowMs }: Store, cards: readonly MemoryCard[]): Map<string, number> {
  const { sql, params } = oneOf(
    'id',
    cards.map(({ id }) => id),
  );
  return new Map(
    jsonRows<[string, number]>(
      db,
      `SELECT json_array(id, coalesce(min(from_ms) FILTER (WHERE to_ms > ?), max(from_ms))) AS json
       FROM memory_dates JOIN memories USING (row) WHERE ${sql} GROUP BY id`,
      [nowMs(), ...params],
    ),
  );
}

function lineOf(
  card: Card,
  { heading, length, withIds, isTimeless }: Section,
  dayMs: number | undefined,
): string {
  const title = shorten(card.title, MAX_TITLE_SHOWN);
  const isMadeTitle = card.title === titleFromContent(card.snippet);
  const text = length ? [isMadeTitle ? '' : `${title}:`, shorten(card.snippet, length)].join(' ') : title;
  const isWhole = !card.truncated && (length ? card.snippet.length <= length : card.snippet === title);
  const day = dayMs && (heading === 'Coming up' || (isWhole && !isTimeless)) && localDay(dayMs);
  const authors = describeAuthors(card);
  const parts = [
    day && `${day}:`,
    card.workspace_name && `[${card.workspace_name}]`,
    authors && `[By ${authors}]`,
    text,
    (withIds || (isTimeless && !isWhole)) && `(${card.id})`,
  ];
  return `- ${parts.filter(Boolean).join(' ').replace(/\s+/g, ' ').trim()}`;
}

function describeRuleChanges(call: Call, { scope, workspace }: Scope): string {
  const request = { scope, workspace, only_rules: true, days: RULE_CHANGE_DAYS, limit: RULE_CHANGES_SHOWN };
  const lines = colleagueChanges(call, request)
    .changes.filter(({ undo }) => undo !== 'done')
    .map((change) => `- ${localDay(Date.parse(change.at))}: ${colleagueChangeLine(change)}`);
  return lines.length
    ? `## Colleagues changed these rules, which the user may not know\n${quoteLines(lines)}`
    : '';
}

async function outline(
  call: Call,
  { task, ...filter }: Omit<ParsedInput<'get_briefing'>, 'max_tokens' | 'session'>,
): Promise<Section[]> {
  const { db } = call.store;
  const hits = task.trim()
    ? (await call.run('recall_memories', { ...filter, query: task, conversations: false })).memories
    : [];
  const within = selectionOf(call, filter);
  const standings = standingsFor(call, filter);
  const topic = (name: Topic): MemoryCard[] => listTopic(db, name, within, standings);
  const open = (listing: Listing): MemoryCard[] => listOpen(db, within, standings.at, listing);
  const rules = topic('rules');
  const work = topic('work');
  const coming = listTopic(db, 'upcoming', within, standings, {
    fromMs: 0,
    toMs: call.store.nowMs() + COMING_DAYS * DAY_MS,
  });
  const listed = new Set([...rules, ...work, ...coming].map(({ id }) => id));
  const recent = open({ groups: clause('NOT pinned'), by: 'update' }).filter(
    // An import without dates is new, and says nothing of recent work.
    ({ id, updated_by }) => !listed.has(id) && updated_by.client !== 'import',
  );
  const sections: Section[] = [
    {
      heading: 'Rules and preferences',
      cards: [...rules.filter(({ pinned }) => pinned), ...rules].sort(
        (a, b) => Number(!!a.author) - Number(!!b.author),
      ),
      share: 0.45,
      isTimeless: true,
      length: RULE_LENGTH,
    },
    {
      heading: 'Pinned',
      cards: open({ groups: clause('pinned'), by: 'importance' }),
      share: 0.15,
      isTimeless: true,
      length: RULE_LENGTH,
    },
    {
      heading: 'For this task',
      cards: hits.filter(({ done, status }) => !done && status !== 'archived').slice(0, TASK_HITS),
      share: 0.15,
      length: RULE_LENGTH,
      withIds: true,
    },
    { heading: 'Where work stopped', cards: recent, share: 0.1, length: 160 },
    {
      heading: 'Open',
      cards: work.filter(({ id }) => !coming.some((card) => card.id === id)),
      share: 0.15,
      length: 120,
      withIds: true,
    },
    { heading: 'Coming up', cards: coming, share: 0.1, length: 120 },
    {
      heading: 'Also known',
      cards: open({ groups: clause('TRUE'), first: ["status = 'promoted'"], by: 'importance' }),
      share: 0,
    },
  ];

  const all = [...new Map(sections.flatMap(({ cards }) => cards.map((card) => [card.id, card]))).values()];
  const outdated = await findOutdated(call, all, standings);
  const copies = latestCopies(
    db,
    all.map(({ id }) => id),
    within.where,
  );
  const seen = new Set<string>();
  // A moved file leaves what was said of it true, and no branch or file ends a rule, a task or a date.
  function holds({ id, snippet, pinned }: MemoryCard): boolean {
    const { reason = 'file_moved' } = outdated.get(id) ?? {};
    const isOfCode = reason === 'file_gone' || reason === 'other_branch';
    return (
      !!snippet.trim() &&
      !copies.has(id) &&
      (reason === 'file_moved' || (isOfCode && (pinned || listed.has(id))))
    );
  }
  return sections.map((section) => {
    const fresh = section.cards.filter((card) => holds(card) && !seen.has(card.id));
    const cards = [...new Map(fresh.map((card) => [card.id, card])).values()].slice(
      0,
      section.cards === recent ? WHERE_WORK_STOPPED : undefined,
    );
    for (const { id } of cards) seen.add(id);
    return { ...section, cards };
  });
}

export async function getBriefing(
  call: Call,
  { max_tokens, session, ...request }: ParsedInput<'get_briefing'>,
): Promise<Output<'get_briefing'>> {
  const sections = await outline(call, request);
  const total = sum([...countByType(call, request).values()]);
  const listed = sections.flatMap(({ cards }) => cards);
  nameWorkspaces(call, listed);
  const days = daysNamed(call.store, listed);
  const parts = sections.map((section) => ({ section, shown: new Map<MemoryCard, string>(), spent: 0 }));
  const ending = describeLastConversation(call, { ...request, session });
  const last = [describeRuleChanges(call, request), ending]
    .filter((block) => block && estimateTokens(block) <= max_tokens * LAST_CONVERSATION_SHARE)
    .reduce((both, block) => {
      const joined = both ? `${both}\n\n${block}` : block;
      return estimateTokens(joined) <= max_tokens / 2 ? joined : both;
    }, '');
  const budget =
    max_tokens -
    estimateTokens(last && `\n\n${last}`) -
    estimateTokens(
      `${OPENING}\n\n${closing([
        ['rules and preferences', 999],
        ['open', 999],
        ['others', 999_999],
      ])}`,
    );

  function fill(part: (typeof parts)[number], room: number): void {
    const { section, shown } = part;
    for (const card of section.cards.filter((each) => !shown.has(each))) {
      const line = lineOf(card, section, days.get(card.id));
      const frame = shown.size ? '' : `\n\n## ${section.heading}\n${quoteLines([])}`;
      const cost = estimateTokens(`${frame}\n${escapeQuoted(line)}`);
      if (part.spent + cost > room || sum(parts.map(({ spent }) => spent)) + cost > budget) continue;
      part.spent += cost;
      shown.set(card, line);
    }
  }
  for (const part of parts) fill(part, budget * part.section.share);
  for (const part of parts) fill(part, budget);

  const ordered = parts
    .filter(({ shown }) => shown.size)
    .map(({ section, shown }) => ({
      section,
      shown,
      cards: section.cards.filter((card) => shown.has(card)),
    }));
  const missing = (heading: string): number =>
    sum(
      parts.map(({ section, shown }) =>
        section.heading === heading ? section.cards.length - shown.size : 0,
      ),
    );
  const rules = missing('Rules and preferences');
  const open = missing('Open');
  const others = total - sum(parts.map(({ shown }) => shown.size)) - rules - open;
  const blocks = ordered.map(
    ({ section, shown, cards }) =>
      `## ${section.heading}\n${quoteLines(cards.map((card) => shown.get(card) ?? ''))}`,
  );
  if (last) blocks.splice(ordered.filter(({ section }) => section.length === RULE_LENGTH).length, 0, last);
  const text =
    total || last
      ? [
          OPENING,
          ...blocks,
          closing([
            ['Rules and preferences', rules],
            ['Open', open],
            ['Others', others],
          ]),
        ].join('\n\n')
      : NO_MEMORIES;
  return {
    text,
    estimated_tokens: estimateTokens(text),
    memories: ordered.flatMap(({ section: { heading, length = 0 }, cards }) =>
      cards.map(({ id, title, revision, snippet, truncated }) => ({
        id,
        title,
        revision,
        snippet: length ? shorten(snippet, length) : '',
        truncated: snippet !== title && (truncated || snippet.length > length),
        section: heading,
      })),
    ),
  };
}
