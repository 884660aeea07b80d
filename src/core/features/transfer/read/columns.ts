/** The person's choice of which column, or which key of JSON records, is which field. */
import { LociError } from '../../../../shared/errors';
import { COLUMN_FIELDS, type Columns } from '../../../../shared/operations/transfer';
import { plainName } from './field-reader';
import type { Fields } from './json-records';
import { quoted } from './reading';
import { FIELD_NAMES } from './text-names';

const MAX_HEADINGS_NAMED = 30;

export const listHeadings = (headings: readonly string[]): string =>
  headings.slice(0, MAX_HEADINGS_NAMED).map(quoted).join(', ');

const findHeading = (headings: readonly string[], name: string): string | undefined =>
  headings.find((heading) => heading === name) ??
  headings.find((heading) => plainName(heading) === plainName(name));

/** The heading that each field is read from: the chosen one, else one with a familiar name. */
export function columnsAmong(headings: readonly string[], chosen: Columns): Columns {
  const taken = Object.values(chosen).map((name) => {
    const heading = findHeading(headings, name);
    if (heading !== undefined) return heading;
    throw new LociError({
      code: 'INVALID_INPUT',
      message: `The table has no column ${quoted(name)}.`,
      remediation: `Its columns are ${listHeadings(headings)}.`,
      context: { parameter: 'columns' },
    });
  });
  const free = headings.filter((heading) => !taken.includes(heading));
  return Object.fromEntries(
    COLUMN_FIELDS.flatMap((field) => {
      const name = chosen[field];
      const heading = name
        ? findHeading(headings, name)
        : FIELD_NAMES[field].map((known) => findHeading(free, known)).find(Boolean);
      return heading === undefined ? [] : [[field, heading]];
    }),
  );
}

/** What had a chosen field's name already is kept as extra data. */
export function withChosenColumns(fields: Fields, chosen: Columns): Fields {
  const pairs = Object.entries(chosen).map(
    ([field, name]) => [field, findHeading(Object.keys(fields), name)] as const,
  );
  if (pairs.length === 0) return fields;
  const others = Object.entries(fields)
    .filter(([key]) => !pairs.some(([, heading]) => heading === key))
    .map(([key, value]) => [
      pairs.some(([field]) => plainName(field) === plainName(key)) ? `original_${key}` : key,
      value,
    ]);
  const renamed = pairs.flatMap(([field, heading]) =>
    heading === undefined ? [] : [[field, fields[heading]]],
  );
  return Object.fromEntries([...others, ...renamed]) as Fields;
}
