import { parse, type Options } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import { isObject } from '../../../../shared/is-object';
import type { Columns } from '../../../../shared/operations/transfer';
import type { Item, Place } from '../draft';
import { unguardCell } from '../spreadsheet';
import { columnsAmong, listHeadings, withChosenColumns } from './columns';
import { decoded, plainName } from './field-reader';
import type { Fields } from './json-records';
import { hasEnds, readLink } from './link-fields';
import { isOfficial, officialItem } from './official';
import { plainItem } from './plain';
import type { Reading } from './reading';
import { CODE_FENCE, LINE_END, MAX_RECORD_LENGTH, type TextFile } from './text-file';
import { CONTENT_NAMES, TITLE_NAMES } from './text-names';

const DELIMITERS = [',', ';', '\t', '|'];
const MAX_LINES_ABOVE = 30;
const FEED_LENGTH = 64 * 1024;
const TEXT_NAMES = new Set([...CONTENT_NAMES, ...TITLE_NAMES, 'observations']);
const OTHER_NAMES =
  /^(id|tags?|type|entitytype|summary|importance|date|(created|updated)(at)?|session|source|from|to|target)$/;

const TOTAL =
  /^(?:(?:grand |sub-? ?)?totals?(?: g[eé]n[eé]ral)?|sum|summe|gesamt(?:summe|ergebnis)?|totale|totaal|suma|итого|合計|合计|总计|합계)(?: ?\(.{0,30}\))?:?$/iu;
const FIGURE = /^[^\p{L}]*(?:\p{L}{1,7}\.?)?$/u;
/** Enough for any table. Without a limit, a line of commas would fill the heap. */
const MAX_CELLS = 20_000;

const LENIENT: Options = { relax_quotes: true, relax_column_count: true, record_delimiter: '\n' };

export interface CsvHeader {
  delimiter: string;
  line: number;
  names: string[];
  /** How many of the names are familiar. With none that holds text, the person has to choose. */
  known: number;
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return parseAtOnce(line, { ...LENIENT, delimiter, ltrim: true })[0] ?? [];
  } catch {
    return [];
  }
}

const widthOf = ({ names }: Pick<CsvHeader, 'names'>): number => names.filter(Boolean).length;

const candidateHeaders = (head: string): CsvHeader[] =>
  head.split(LINE_END, MAX_LINES_ABOVE).flatMap((line, index) =>
    DELIMITERS.map((delimiter) => {
      const names = cellsOf(line.slice(0, 10_000), delimiter).map((name) => name.trim());
      const known = [...new Set(names.map(plainName))].filter(
        (name) => TEXT_NAMES.has(name) || OTHER_NAMES.test(name),
      );
      return { delimiter, line: index + 1, names, known: known.length };
    }),
  );

const isUsable = (names: readonly string[]): boolean =>
  names.some((name) => TEXT_NAMES.has(plainName(name))) ||
  hasEnds(Object.fromEntries(names.map((name) => [name, ''])));

/** The line near the top that names the most known columns. Titles and notes above it are passed over. */
export function findCsvHeader(head: string): CsvHeader | undefined {
  const candidates = candidateHeaders(head);
  const scoreOf = (header: CsvHeader): number => header.known + (widthOf(header) > 1 ? 0.5 : 0);
  const [best] = candidates.filter(({ names }) => isUsable(names)).sort((a, b) => scoreOf(b) - scoreOf(a));
  if (!best || best.known > 1) return best;
  // A cell that says "Note" makes no header of its row.
  const isAbove = (other: CsvHeader): boolean =>
    other.line < best.line &&
    other.delimiter === best.delimiter &&
    widthOf(other) > 1 &&
    widthOf(other) === best.names.length;
  return candidates.some(isAbove) ? undefined : best;
}

/** For unfamiliar headings: the line that has the chosen ones, else the first full line of the table's usual width. */
export function guessCsvHeader(head: string, chosen: Columns): CsvHeader | undefined {
  const candidates = candidateHeaders(head).filter((header) => widthOf(header) > 0);
  const wanted = Object.values(chosen).map(plainName);
  const named = candidates.filter(
    ({ names }) => wanted.length > 0 && wanted.every((name) => names.map(plainName).includes(name)),
  );
  const likeLines = ({ delimiter, names }: CsvHeader): number =>
    names.length > 1
      ? candidates.filter((other) => other.delimiter === delimiter && other.names.length === names.length)
          .length
      : 0;
  const [first] = named.sort((a, b) => a.line - b.line || widthOf(b) - widthOf(a));
  return (
    first ??
    findCsvHeader(head) ??
    candidates.sort((a, b) => likeLines(b) - likeLines(a) || widthOf(b) - widthOf(a))[0]
  );
}

/** A spreadsheet's sum: its label, and nothing but figures after that. */
function isTotalRow(cells: readonly string[]): boolean {
  const [label = '', ...others] = cells.map((cell) => cell.trim()).filter(Boolean);
  return (
    cells.length > 1 &&
    TOTAL.test(label) &&
    others.every((cell) => /^\P{L}*$/u.test(cell) || (/\d/.test(cell) && FIGURE.test(cell)))
  );
}

/** A quote that never closes costs its own row: reading starts again on the next line. */
async function* rowsOf(
  file: TextFile,
  header: CsvHeader,
  reading: Reading,
): AsyncGenerator<{ cells: string[]; line: number }> {
  for (let after = header.line, isRead = false; !isRead;) {
    const start = after;
    const rows: { cells: string[]; line: number }[] = [];
    const parser = parse({
      ...LENIENT,
      // With one column, a comma is part of the text.
      delimiter: header.names.length > 1 ? header.delimiter : '\0',
      trim: true,
      max_record_size: MAX_RECORD_LENGTH,
      ignore_last_delimiters: MAX_CELLS,
      on_record(cells, { lines }) {
        rows.push({ cells, line: after + 1 });
        after = start + lines;
        return null;
      },
    });
    const failed = new Promise<false>((resolve) => parser.on('error', () => resolve(false)));
    const feed = (text: string): Promise<boolean> =>
      new Promise((resolve) => parser.write(text, (error) => resolve(!error)));
    let line = 0;
    let text = '';
    let isSound = true;
    for (const written of file.lines()) {
      if (++line <= start || (text += `${written}\n`).length < FEED_LENGTH) continue;
      isSound = await feed(text);
      text = '';
      yield* rows.splice(0);
      if (!isSound) break;
    }
    isRead =
      isSound &&
      (await Promise.race([
        failed,
        new Promise<true>((resolve) => parser.on('finish', () => resolve(true)).end(text)),
      ]));
    yield* rows.splice(0);
    if (isRead) return;
    reading.tally.records++;
    reading.skip(
      { ...file.place, line: ++after },
      'A quote in this row is not closed, or the row is cut off.',
    );
  }
}

function uniqueNames(names: string[]): string[] {
  return names.map((name, index) =>
    !name || names.indexOf(name) < index ? `${name || 'column'} ${index + 1}` : name,
  );
}

/** The `relationships` column of Loci's own CSV. */
function* outgoingLinks(
  fields: Fields,
  links: Fields[],
  place: Place,
  reading: Reading,
): Generator<Item | undefined> {
  for (const link of links) {
    const draft = readLink({ from_memory_id: fields.id, ...link }, 'id', place, reading);
    yield draft && { kind: 'link', draft, place };
  }
}

export async function* csvItems(
  file: TextFile,
  header: CsvHeader,
  chosen: Columns,
  reading: Reading,
): AsyncGenerator<Item | undefined> {
  const names = uniqueNames(header.names);
  const columns = columnsAmong(names, chosen);
  reading.table = { headings: names, columns };
  if (!columns.content && !columns.title && !isUsable(names)) {
    return reading.skipFile(
      { ...file.place, line: header.line },
      `No column is known to hold the text. Choose one of ${listHeadings(names)} (--column content=NAME).`,
    );
  }
  const recordsBefore = reading.tally.records;
  const hasContent = 'content' in chosen || names.some((name) => plainName(name) === 'content');
  const isExported = names.includes('relationships') && names.includes('use_count');
  for await (const { cells, line } of rowsOf(file, header, reading)) {
    const isHeaderAgain = header.names.every(
      (name, index) => cells[index]?.replace('\uFEFF', '').trim() === name,
    );
    if (
      isHeaderAgain ||
      (cells.length === 1 && CODE_FENCE.test(cells[0] ?? '')) ||
      cells.every((cell) => /^[\s\u001A]*$/.test(cell))
    )
      continue;
    reading.tally.records++;
    const place = { ...file.place, line };
    const text = cells.join(header.delimiter);
    if (!isExported && isTotalRow(cells)) {
      reading.skip(place, 'It is the table’s total, and no record.', text);
      continue;
    }
    if (cells.slice(names.length).some((cell) => cell.trim())) {
      reading.skip(
        place,
        `It has ${cells.length} cells and the header has ${names.length}. Put quotes around a text that holds "${header.delimiter}".`,
        text,
      );
      continue;
    }
    if (cells.length < header.names.findLastIndex(Boolean) + 1)
      reading.warn(
        place,
        `It has only ${cells.length} of the header's ${names.length} cells. The others were taken as empty.`,
      );
    const filled = names.flatMap((name, index) =>
      cells[index]?.trim() ? [[name, unguardCell(cells[index])] as const] : [],
    );
    const { relationships, ...others } = Object.fromEntries(filled);
    const links = decoded(relationships);
    const hasLinks = Array.isArray(links) && links.every(isObject);
    const fields: Fields = {
      ...(isExported && { content: '' }),
      ...(hasLinks ? others : Object.fromEntries(filled)),
    };
    const record = { fields: withChosenColumns(fields, chosen), place, text };
    const item =
      !hasContent && isOfficial(fields)
        ? officialItem(record, reading)
        : plainItem(record, reading, isExported);
    yield item?.kind === 'memory' && isExported ? { ...item, draft: { ...item.draft, isExported } } : item;
    if (hasLinks) yield* outgoingLinks(fields, links, place, reading);
  }
  if (reading.tally.records === recordsBefore)
    reading.warn(
      { ...file.place, line: header.line },
      'The table has a header and no rows, so there is nothing to import.',
    );
}
