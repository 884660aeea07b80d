import type { ReactNode } from 'react';
import type { ImportReport } from '../../shared/operations/transfer';
import { plural } from '../../shared/plural';
import { placeInWords } from '../../shared/transfer-words';
import { Badge, Callout, Stats, WithCode } from '../kit';
import { FilesLeftOut } from './import-files';

const MAX_PROBLEMS_SHOWN = 100;
const MAX_TITLES_SHOWN = 5;

/** Empty if none was. */
export const describeWithheld = (passages: number): string =>
  passages > 0
    ? `Your settings keep out ${plural(passages, 'passage')}: said during a pause, in an excluded project, or too long ago.`
    : '';

const needsColumn = ({ table, total_lines, valid_lines }: ImportReport): boolean =>
  !!table && !table.columns.content && total_lines === 1 && valid_lines === 0;

function Problems({ report }: { report: ImportReport }): ReactNode {
  const { problems, total_problems, total_lines, valid_lines } = report;
  const leftOut = total_lines - valid_lines;
  const shown = problems
    .toSorted((a, b) => Number(b.skipped) - Number(a.skipped))
    .slice(0, MAX_PROBLEMS_SHOWN);
  const title = [
    leftOut && `${plural(leftOut, 'record')} will be left out`,
    total_problems > leftOut && `${plural(total_problems - leftOut, 'thing')} to know`,
  ];
  return (
    <Callout tone={leftOut ? 'warning' : 'neutral'} title={title.filter(Boolean).join(', ')}>
      <ul className="plain-list import-problems small" tabIndex={0} aria-label="Problems">
        {shown.map((problem, index) => (
          <li key={index}>
            <span className="muted numeric">{placeInWords(problem)}</span> <WithCode text={problem.cause} />
            {problem.excerpt && <code className="truncate">{problem.excerpt}</code>}
          </li>
        ))}
        {total_problems > shown.length && (
          <li className="muted">and {(total_problems - shown.length).toLocaleString('en')} more</li>
        )}
      </ul>
    </Callout>
  );
}

/** What a dry run found. `children` are the choices that bear on it. */
export function ImportSummary({
  report,
  leftErased,
  children,
}: {
  report: ImportReport;
  leftErased: number;
  children: ReactNode;
}): ReactNode {
  const { memories, conversations, passages, relationships, relationships_updated, preview } = report;
  const titles = preview.slice(0, MAX_TITLES_SHOWN);
  const changed =
    memories.added - report.placeholders + memories.updated + conversations.added + conversations.updated;
  const unlisted = changed - titles.length;
  const linked = relationships.added + relationships_updated;
  const hasConversations =
    report.format === 'conversations' ||
    conversations.added + conversations.updated + conversations.unchanged > 0;
  const hasMemories = !hasConversations || memories.added + memories.updated + memories.unchanged > 0;
  const isAllHeld =
    changed + linked + report.erased + passages.erased + passages.withheld === 0 &&
    memories.unchanged + conversations.unchanged > 0;
  return (
    <>
      {hasConversations && (
        <Stats
          items={[
            { label: 'Conversations', value: conversations.added },
            { label: 'Continued', value: conversations.updated },
            { label: 'Unchanged', value: conversations.unchanged },
            { label: 'New passages', value: passages.added },
          ]}
        />
      )}
      {needsColumn(report) && (
        <Callout title="Which column holds the text?">The others are kept as extra data.</Callout>
      )}
      {hasMemories && !needsColumn(report) && (
        <Stats
          items={[
            { label: hasConversations ? 'New memories' : 'New', value: memories.added - report.placeholders },
            { label: 'Updated', value: memories.updated },
            { label: 'Unchanged', value: memories.unchanged - leftErased },
            { label: 'Relationships', value: linked },
          ]}
        />
      )}
      {passages.withheld > 0 && <Callout>{describeWithheld(passages.withheld)}</Callout>}
      {isAllHeld && (
        <Callout tone="success" title="Nothing new">
          Loci has taken all of this in already.
        </Callout>
      )}
      {titles.length > 0 && (
        <ul
          className="plain-list import-titles"
          aria-label={hasConversations ? 'To import' : 'Memories to import'}
        >
          {titles.map(({ title, change }, index) => (
            <li key={index} className="row">
              <span className="grow truncate">{title}</span>
              {change === 'updated' && <Badge>Updated</Badge>}
            </li>
          ))}
          {unlisted > 0 && <li className="muted">and {unlisted.toLocaleString('en')} more</li>}
        </ul>
      )}
      {children}
      {report.total_problems > 0 && !needsColumn(report) && <Problems report={report} />}
      <FilesLeftOut report={report} />
    </>
  );
}
