/** An import's report, for the terminal. */
import { LEFT_OUT_REASONS } from '../shared/note-files';
import { IMPORT_FORMAT_NAMES, type ImportProblem, type ImportReport } from '../shared/operations/transfer';
import { plural } from '../shared/plural';
import {
  describeCredentials,
  describeResembled,
  describeScope,
  placeInWords,
  someOf,
} from '../shared/transfer-words';
import { table } from './output';

const MAX_LINES_SHOWN = 20;
const MAX_NAMES_SHOWN = 4;
const MAX_SCOPES_SHOWN = 5;

const figures = (counts: Record<string, number>): string =>
  Object.entries(counts)
    .map(([name, count]) => `${count.toLocaleString('en')} ${name}`)
    .join(', ');

const andMore = (lines: string[], total: number): string[] =>
  total > lines.length
    ? [...lines, `… and ${(total - lines.length).toLocaleString('en')} more; --json lists them.`]
    : lines;

function summary(report: ImportReport): string {
  const {
    memories,
    placeholders,
    relationships,
    relationships_updated,
    conversations,
    scopes,
    missing_notes,
  } = report;
  const total = (counts: Record<string, number>): number => Object.values(counts).reduce((a, b) => a + b);
  const hasConversations = report.format === 'conversations' || total(conversations) > 0;
  const hasMemories = !hasConversations || total(memories) > 0;
  const skipped = report.total_lines - report.valid_lines;
  const places = scopes
    .slice(0, MAX_SCOPES_SHOWN)
    .map(
      (scope) => describeScope(scope) + (scopes.length > 1 ? ` (${scope.count.toLocaleString('en')})` : ''),
    );
  const columns = Object.entries(report.table?.columns ?? {}).map(
    ([field, heading]) => `${field}=${heading}`,
  );
  const rows = [
    ['Format', IMPORT_FORMAT_NAMES[report.format]],
    ...andMore(places, scopes.length).map((place, at) => [at ? '' : 'Scope', place]),
    columns.length > 0 && ['Columns', columns.join(', ')],
    (report.files_read > 1 || report.left_out.length > 0) && [
      'Files read',
      report.files_read.toLocaleString('en'),
    ],
    hasConversations && ['Conversations', figures(conversations)],
    hasConversations && ['Passages', figures({ added: report.passages.added })],
    hasMemories && ['Memories', figures({ ...memories, added: memories.added - placeholders })],
    hasMemories && [
      'Relationships',
      figures({ ...relationships, ...(relationships_updated > 0 && { updated: relationships_updated }) }),
    ],
    missing_notes.count > 0 && [
      'Unwritten notes',
      `${someOf(missing_notes.names, missing_notes.count, MAX_NAMES_SHOWN)}: linked to, and no memories`,
    ],
    skipped > 0 && ['Left out', `${skipped.toLocaleString('en')} of ${plural(report.total_lines, 'record')}`],
  ];
  return table(rows.filter((row) => row !== false));
}

const leftOutFiles = ({ left_out }: ImportReport): string[] =>
  left_out.length === 0
    ? []
    : [
        'Files left out:',
        ...left_out.map(
          ({ reason, count, files }) =>
            `  ${LEFT_OUT_REASONS[reason]} (${count.toLocaleString('en')}): ${someOf(files, count, MAX_NAMES_SHOWN)}`,
        ),
      ];

function credentialLines({ credentials }: ImportReport): string[] {
  if (credentials.found === 0) return [];
  const { places } = credentials;
  const shown = places
    .slice(0, MAX_LINES_SHOWN)
    .map((place) => `  ${placeInWords(place)}: ${place.kinds.join(', ')}`);
  const choice = credentials.masked ? '--no-mask keeps them' : '--mask masks them';
  return [`It holds ${describeCredentials(credentials)} (${choice}):`, ...andMore(shown, places.length)];
}

export const problemLine = (problem: ImportProblem): string =>
  `${placeInWords(problem)}: ${problem.skipped ? 'Left out. ' : ''}${problem.cause}${problem.excerpt ? `\n  ${problem.excerpt}` : ''}`;

function problemLines({ problems, total_problems }: ImportReport): string[] {
  const shown = problems
    .toSorted((a, b) => Number(b.skipped) - Number(a.skipped))
    .slice(0, MAX_LINES_SHOWN)
    .map(problemLine);
  return andMore(shown, total_problems);
}

export function describeImport(report: ImportReport, includesErased: boolean): string {
  const { dry_run, import_id, passages, resembles } = report;
  return [
    summary(report),
    ...[leftOutFiles, credentialLines, problemLines].map((lines) => lines(report).join('\n')),
    resembles &&
      (resembles.same_source
        ? `It is taken for a newer version of ${describeResembled(resembles.name)}. If it is something else, ${dry_run ? '' : 'undo this and '}add --no-same-source.`
        : `It resembles ${describeResembled(resembles.name)}, whose memories stay as they are. If it is a newer version of that, ${dry_run ? '' : 'undo this and '}add --same-source.`),
    report.erased > 0 &&
      !includesErased &&
      `To bring back ${plural(report.erased, 'memory')} that you deleted permanently, add --include-erased.`,
    passages.erased > 0 &&
      !includesErased &&
      `To bring back ${plural(passages.erased, 'message')} that you deleted permanently, add --include-erased.`,
    passages.withheld > 0 &&
      `Left out ${plural(passages.withheld, 'message')}: said during a pause, in an excluded project, or longer ago than conversations are kept.`,
    dry_run
      ? 'This was a dry run. Nothing was changed.'
      : import_id && `To take it back: loci imports undo ${import_id}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}
