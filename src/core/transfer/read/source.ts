import type { ImportFormat } from '../../../shared/operations/transfer';
import type { Item } from '../draft';
import { documentHeader, jsonRecords } from './json-records';
import { isOfficial, officialItem } from './official';
import { plainItem } from './plain';
import { Reading } from './reading';
import { TextFile } from './text-file';

export interface Source {
  format: ImportFormat;
  items: Iterable<Item | undefined> | AsyncIterable<Item | undefined>;
}

export function openSource(path: string, reading: Reading, forced?: ImportFormat): Source {
  const file = new TextFile(path, reading);
  const [first] = jsonRecords(file, new Reading());
  const isLoci = documentHeader(file.head())?.generator === 'loci';
  const format = forced ?? (isLoci ? 'loci' : first && isOfficial(first.fields) ? 'official' : 'jsonl');
  function* items(): Generator<Item | undefined> {
    for (const record of jsonRecords(file, reading))
      yield (format === 'official' ? officialItem : plainItem)(record, reading);
  }
  return { format, items: items() };
}
