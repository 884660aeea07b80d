/** JSON records: which program wrote them, and their items. */
import { LociError } from '../../../../shared/errors';
import type { Columns, ImportFormat } from '../../../../shared/operations/transfer';
import { readExported } from '../../conversations/chat-exports';
import { LOCI_FORMAT_VERSION, type Item } from '../draft';
import { withChosenColumns } from './columns';
import { cortexGraphItem, isCortexGraph } from './cortexgraph';
import { documentHeader, jsonRecords, type Fields, type JsonRecord } from './json-records';
import { isMemoryGraph, memoryGraphItem } from './memorygraph';
import { unwrapped } from './nested-text';
import { isOfficial, officialItem } from './official';
import { isLink, plainItem } from './plain';
import { Reading } from './reading';
import { isRecall, recallItem } from './recall';
import type { TextFile } from './text-file';

const SAMPLE_RECORDS = 20;

export type JsonFormat = Exclude<ImportFormat, 'markdown' | 'csv' | 'conversations'>;

const PEER_READERS: Record<
  Exclude<JsonFormat, 'jsonl'>,
  (record: JsonRecord, reading: Reading) => Item | undefined
> = {
  loci: plainItem,
  official: officialItem,
  memorygraph: memoryGraphItem,
  cortexgraph: cortexGraphItem,
  recall: recallItem,
};

/** Of no program that Loci knows, so each record is taken for what it looks like. */
function* looseItems(record: JsonRecord, chosen: Columns, reading: Reading): Generator<Item | undefined> {
  const { fields } = record;
  if (isOfficial(fields) && !chosen.content) return yield officialItem(record, reading);
  const draft = 'mapping' in fields || 'chat_messages' in fields ? readExported(fields) : undefined;
  if (draft?.turns.length) return yield { kind: 'conversation', draft, place: record.place };
  const isWhole = isLink(record) || (chosen.content !== undefined && chosen.content in fields);
  const held = isWhole ? [fields] : unwrapped(fields);
  reading.tally.records += held.length - 1;
  for (const each of held) {
    // As mem0 calls them.
    const hasCategories = Array.isArray(each.categories) && !('tags' in each);
    const columns = hasCategories ? { tags: 'categories', ...chosen } : chosen;
    yield plainItem({ ...record, fields: withChosenColumns(each, columns) }, reading);
  }
}

export function* jsonItems(
  files: TextFile[],
  format: JsonFormat,
  reading: Reading,
  chosen: Columns = {},
): Generator<Item | undefined> {
  for (const file of files) {
    for (const record of jsonRecords(file, reading)) {
      if (format === 'jsonl') yield* looseItems(record, chosen, reading);
      else yield PEER_READERS[format](record, reading);
    }
  }
}

export function jsonFormat(file: TextFile, head: string): JsonFormat {
  const header = documentHeader(head) ?? {};
  if (header.generator === 'loci') {
    if (!(Number(header.format_version) > LOCI_FORMAT_VERSION)) return 'loci';
    throw new LociError({
      code: 'FORMAT_TOO_NEW',
      message: 'A newer release of Loci wrote this export.',
      remediation: 'Update Loci, and import it again.',
      context: { file: file.path },
    });
  }
  const sample: Fields[] = [];
  for (const { fields } of jsonRecords(file, new Reading()))
    if (sample.push(fields) === SAMPLE_RECORDS) break;
  const [first = {}] = sample;
  const mostly = (test: (fields: Fields) => boolean): boolean =>
    sample.filter(test).length * 2 >= Math.max(1, sample.length);
  if (isMemoryGraph(header, first)) return 'memorygraph';
  if (isRecall(header, first)) return 'recall';
  if (mostly(isOfficial) && !sample.some((fields) => 'content' in fields)) return 'official';
  return mostly(isCortexGraph) ? 'cortexgraph' : 'jsonl';
}
