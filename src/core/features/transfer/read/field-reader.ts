import { isObject } from '../../../../shared/is-object';
import { hasTooManyValues } from '../../../../shared/json-size';
import { MAX_JSON_LENGTH, MAX_LABEL_LENGTH, MAX_LIST_ITEMS } from '../../../../shared/limits';
import { isNestedTooDeeply } from '../../../../shared/parse-input';
import type { Place } from '../draft';
import { parseJson, type Fields } from './json-records';
import { quoted, type Reading } from './reading';

/** `Created At`, `createdAt` and `created_at` are one name. */
export const plainName = (key: string): string => key.toLowerCase().replace(/[\s_\-\uFEFF]+/g, '');

const NOTHING = /^(|-|n\/a|#n\/a|na|nan|null|none|nil)$/i;
const YES = /^(true|yes|y|1|x|on)$/i;
const NO = /^(false|no|n|0|off)$/i;

const isNothing = (value: unknown): boolean =>
  typeof value === 'string' ? NOTHING.test(value.trim()) : value === null || value === undefined;

/** JSON that a database column or a CSV cell holds as text. */
export function decoded(value: unknown): unknown {
  const parsed =
    typeof value === 'string' && /^\s*[[{]/.test(value) && !hasTooManyValues(value)
      ? parseJson(value)
      : undefined;
  return parsed === undefined || isNestedTooDeeply(parsed) ? value : parsed;
}

function toNumber(value: unknown): number {
  if (typeof value !== 'string' || value.length > MAX_LABEL_LENGTH)
    return typeof value === 'number' ? value : NaN;
  const text = value
    .normalize('NFKC')
    .trim()
    .replace(/^(\d*),(\d+)/, '$1.$2');
  if (!text) return NaN;
  return text.endsWith('%') ? Number(`${text.slice(0, -1).trim()}e-2`) : Number(text);
}

function toList(value: unknown): unknown {
  if (typeof value !== 'string') return typeof value === 'number' ? [value] : value;
  const items = value.replace(/^\s*\[(.*)\]\s*$/s, '$1').split(/[,;|\n]|\s(?=#)/);
  return items.map((item) => item.trim().replace(/^(["'])(.*)\1$/, '$2'));
}

/** Drops the properties that are undefined. */
export const defined = <Shape extends object>(shape: {
  [Key in keyof Shape]: Shape[Key] | undefined;
}): Shape => Object.fromEntries(Object.entries(shape).filter(([, value]) => value !== undefined)) as Shape;

/**
 * Takes typed values out of a record by any of their names. What is never taken, or does not fit, is the
 * `rest`, which goes to `meta`.
 */
export class FieldReader {
  private readonly keys = new Map<string, string>();
  private readonly taken = new Set<string>();

  constructor(
    private readonly fields: Fields,
    readonly place: Place,
    readonly reading: Reading,
    /** Merging can take a list or a map past its limit, and what Loci wrote it must read. */
    private readonly isUnlimited = false,
  ) {
    for (const key of Object.keys(fields)) {
      const name = plainName(key);
      if (!this.keys.has(name) || key === key.toLowerCase()) this.keys.set(name, key);
    }
  }

  /** `convert` answers undefined for a value that does not fit. Without `wanted`, that goes untold. */
  take<Value>(
    names: readonly string[],
    convert: (value: unknown) => Value | undefined,
    wanted?: string | (() => string),
  ): Value | undefined {
    for (const name of names) {
      const key = this.keys.get(name);
      if (key === undefined || this.taken.has(key)) continue;
      const written = this.fields[key];
      const value = written === null || written === undefined ? undefined : convert(written);
      const isBlank = value === undefined && isNothing(written);
      if (value !== undefined || isBlank) this.taken.add(key);
      if (value !== undefined) return value;
      if (isBlank || !wanted) continue;
      const fault = typeof wanted === 'string' ? `is not ${wanted}` : wanted();
      this.reading.warn(this.place, `\`${key}\` ${fault}: ${quoted(written)} was kept as extra data.`);
    }
    return undefined;
  }

  text(names: readonly string[], maxLength = MAX_LABEL_LENGTH): string | undefined {
    const convert = (value: unknown): string | undefined => {
      const text = typeof value === 'number' || typeof value === 'boolean' ? String(value) : value;
      return typeof text === 'string' && text.length <= maxLength ? text : undefined;
    };
    return this.take(
      names,
      convert,
      () => `is not text of up to ${maxLength.toLocaleString('en')} characters`,
    );
  }

  number(names: readonly string[], max: number): number | undefined {
    const convert = (value: unknown): number | undefined => {
      const number = toNumber(value);
      return number >= 0 && number <= max ? number : undefined;
    };
    return this.take(names, convert, `a number from 0 to ${max}`);
  }

  count(names: readonly string[]): number | undefined {
    const convert = (value: unknown): number | undefined => {
      const isGrouped = typeof value === 'string' && /^[1-9]\d{0,2}([,.'\s]\d{3})+$/.test(value.trim());
      const number = isGrouped ? Number(value.replace(/\D/g, '')) : toNumber(value);
      return Number.isSafeInteger(number) && number >= 0 ? number : undefined;
    };
    return this.take(names, convert, 'a whole number');
  }

  flag(names: readonly string[]): boolean | undefined {
    const convert = (value: unknown): boolean | undefined => {
      const text = typeof value === 'object' ? '' : `${value as string}`.trim();
      return YES.test(text) || (NO.test(text) ? false : undefined);
    };
    return this.take(names, convert, 'true or false');
  }

  time(names: readonly string[]): string | undefined {
    let time: string | null = null;
    return this.take(
      names,
      (value) => ((time = this.reading.dates.read(value)) === 'ambiguous' ? undefined : (time ?? undefined)),
      () =>
        time === 'ambiguous'
          ? 'may be day first or month first (choose the date order, --date-order dmy or mdy, and import again)'
          : 'is not a date with a year, month and day',
    );
  }

  list(names: readonly string[]): string[] | undefined {
    const convert = (value: unknown): string[] | undefined => {
      const items = toList(decoded(value));
      if (!Array.isArray(items) || (items.length > MAX_LIST_ITEMS && !this.isUnlimited)) return undefined;
      const texts = items
        .filter((item) => item !== null)
        .map((item: unknown) => (isObject(item) && Object.keys(item).join() === 'name' ? item.name : item))
        .map((item: unknown) => (typeof item === 'object' ? null : `${item as string}`));
      return texts.every((text): text is string => text !== null && text.length <= MAX_LABEL_LENGTH)
        ? texts.filter(Boolean)
        : undefined;
    };
    return this.take(names, convert, `a list of up to ${MAX_LIST_ITEMS} short texts`);
  }

  /** One of `choices`, in any spelling. Another value is the file's own business, and stays in the rest. */
  choice<Choice extends string>(names: readonly string[], choices: readonly Choice[]): Choice | undefined {
    return this.take(names, (value) => {
      const name =
        typeof value === 'string'
          ? plainName(value.slice(0, MAX_LABEL_LENGTH).normalize('NFKC')).replace(/\.$/, '')
          : undefined;
      return choices.find((choice) => choice.replace('_', '') === name);
    });
  }

  object(names: readonly string[]): Fields | undefined {
    return this.take(names, (value) => {
      const object = decoded(value);
      return isObject(object) ? object : undefined;
    });
  }

  discard(names: readonly string[]): void {
    for (const name of names) this.take([name], () => true);
  }

  /** What was not taken. */
  left(): Fields {
    return Object.fromEntries(Object.entries(this.fields).filter(([key]) => !this.taken.has(key)));
  }

  /** What was not taken, with `own` on top. The largest values give way where all would be over the limit. */
  rest(own: Fields = {}): Fields {
    const left = Object.entries(this.left());
    const entries = [
      ...left.map(([key, value]) => [Object.hasOwn(own, key) ? `_${key}` : key, value] as const),
      ...Object.entries(own),
    ];
    const sizeOf = (entry: unknown): number => JSON.stringify(entry).length;
    if (entries.length === 0 || this.isUnlimited || sizeOf(Object.fromEntries(entries)) <= MAX_JSON_LENGTH)
      return Object.fromEntries(entries);
    let room = MAX_JSON_LENGTH;
    const sized = entries.map((entry) => ({ entry, size: sizeOf(entry) })).sort((a, b) => a.size - b.size);
    const fitting = sized.filter(({ size }) => (room -= size) >= 0).map(({ entry }) => entry);
    const dropped = sized.slice(fitting.length).map(({ entry }) => entry[0]);
    this.reading.warn(
      this.place,
      `Its extra data is over the limit of ${MAX_JSON_LENGTH.toLocaleString('en')} characters, so ${quoted(dropped.join(', '))} was left out.`,
    );
    return Object.fromEntries(fitting);
  }
}
