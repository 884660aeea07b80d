import { strict as writtenDates } from 'chrono-node/en';
import type { DateOrder } from '../../../../shared/operations/transfer';
import { DAY_MS, instantOfDay } from '../../../../shared/time';
import { parseInstant } from '../../../../shared/values';

const SPREADSHEET_EPOCH_MS = Date.UTC(1899, 11, 30);
const MAX_DATE_LENGTH = 100;

const NUMBERED = /^(\d{1,4})([./-]) ?(\d{1,2})\2 ?(\d{1,4})(?:\.?,?[ T]+(.+))?$/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:T?(\d\d)(\d\d)(\d\d)?(Z|[+-]\d{4})?)?$/;

/** Unix time in any unit from seconds to nanoseconds, or a spreadsheet's count of days. */
function fromNumber(value: number): string | null {
  const isDayCount = value >= 20_000 && value < 80_000;
  if (!isDayCount && value !== 0 && !(value >= 1e8 && value < 1e20)) return null;
  let ms = isDayCount ? SPREADSHEET_EPOCH_MS + Math.round(value * 86_400) * (DAY_MS / 86_400) : value * 1000;
  while (ms >= 1e14) ms /= 1000;
  return new Date(Math.round(ms)).toISOString();
}

/** Only a date that is whole counts: `yesterday` and `3 May` would mean another day at each import. */
function fromWords(text: string): string | null {
  const [found] = writtenDates.parse(text, { instant: new Date(0), timezone: 0 });
  if (!found || found.end || !/\d{4}|\d-[a-z]{3}-\d/i.test(found.text)) return null;
  if (/\d/.test(text.replace(found.text, ''))) return null;
  const { start } = found;
  if (!start.isCertain('year') || !start.isCertain('day')) return null;
  if (!start.isCertain('hour')) return parseInstant(start.date().toISOString().slice(0, 10));
  return parseInstant(start.date().toISOString());
}

function fromParts(year: string, month: string, day: string, time: string | undefined): string | null {
  const century = year.length > 2 ? '' : Number(year) < 70 ? '20' : '19';
  const date = `${century}${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  if (!time || !parseInstant(date)) return parseInstant(date);
  const zoned = time.replace(/ ?(?:UTC|GMT)$/i, 'Z').replace(/(:\d\d(?:\.\d+)?) ?([+-]\d\d)$/, '$1$2:00');
  return parseInstant(`${date}T${zoned}`) ?? fromWords(`${date.replaceAll('-', '/')} ${time}`);
}

const HAS_TIME = /\d:\d\d|\d ?[ap]m\b|^\d{8}T?\d|^\d{9}|^\d+\.\d+$|e\+?\d+$|^0$/i;
const IS_ZONELESS = /^[^+]*[ T]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?$/i;
/** Org's `<2026-03-01 Sun 09:30>`, and a link to a daily note. */
const BRACKETED = /^(?:<|\[\[?)(\d{4}-\d\d-\d\d)(?: \p{L}+\.?)?( \d\d?:\d\d)?[^\]>]*(?:>|\]\]?)$/u;

/** Reads times as programs and people write them. One without an offset is UTC, and a bare date is that day here too. */
export class DateReader {
  private isLocal = false;
  /** Whether it met a date such as 01/02/2026 with no order to read it in. */
  metAmbiguous = false;
  private readonly provenOrders = new Set<DateOrder>();

  constructor(private readonly order?: DateOrder) {}

  /** The order that the dates so far prove, such as 25/02/2026, if they agree. */
  get provenOrder(): DateOrder | undefined {
    return this.provenOrders.size === 1 ? [...this.provenOrders][0] : undefined;
  }

  /** People write the time of their own clock in a note. */
  asLocal<Result>(work: () => Result): Result {
    this.isLocal = true;
    try {
      return work();
    } finally {
      this.isLocal = false;
    }
  }

  /** An ISO 8601 time, `ambiguous`, or null for what is no date. */
  read(value: unknown): string | null {
    const written = typeof value === 'string' || typeof value === 'number' ? String(value).trim() : '';
    if (written.length > MAX_DATE_LENGTH) return null;
    const text = written.normalize('NFKC').replace(BRACKETED, '$1$2');
    const time = this.readAsUtc(text);
    if (!time || time === 'ambiguous') return time;
    if (!HAS_TIME.test(text) && time.endsWith('T00:00:00.000Z')) return instantOfDay(time.slice(0, 10));
    return this.isLocal && IS_ZONELESS.test(text) ? new Date(time.slice(0, -1)).toISOString() : time;
  }

  private readAsUtc(text: string): string | null {
    const iso = parseInstant(text);
    if (iso) return iso;

    const [, year, month = '', day = '', hours, minutes, seconds = '00', offset = ''] =
      COMPACT.exec(text) ?? [];
    const compact = year && fromParts(year, month, day, hours && `${hours}:${minutes}:${seconds}${offset}`);
    if (compact) return compact;
    if (/^\d+(\.\d+)?(e\+?\d+)?$/i.test(text)) return fromNumber(Number(text));

    const [, first, mark, second = '', third = '', time] = NUMBERED.exec(text) ?? [];
    if (!first) return fromWords(text);
    if (first.length === 4) return fromParts(first, second, third, time);
    const dmy = fromParts(third, second, first, time);
    const mdy = fromParts(third, first, second, time);
    if (dmy === mdy) return dmy;
    if (!dmy || !mdy) {
      this.provenOrders.add(dmy ? 'dmy' : 'mdy');
      return dmy ?? mdy;
    }
    // Nobody who writes dots puts the month first.
    const order = this.order ?? (mark === '.' ? 'dmy' : undefined);
    if (order) return { dmy, mdy }[order];
    this.metAmbiguous = true;
    return 'ambiguous';
  }
}
