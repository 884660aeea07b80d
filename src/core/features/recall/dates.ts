/**
 * Reads the stretches of time that an English query names, in the local time zone. `chrono-node` finds moments,
 * looks ahead where a query looks back, and reads neither "in 2024" nor "last June".
 */

const DAY_MS = 86_400_000;
/** Things are often written down some days after they happen. */
const LATE_HALF_LIFE_MS = 4 * DAY_MS;
const EARLY_HALF_LIFE_MS = DAY_MS;
const YEARS_BACK = 5;
const MAX_PHRASES = 4;

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const WEEKDAYS = 'monday tuesday wednesday thursday friday saturday sunday'.split(' ');
const NUMBERS = 'one two three four five six seven eight nine ten'.split(' ');

const MONTH = String.raw`(?<month>jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\b\.?`;
const DAY = String.raw`(?<day>[0-3]?\d)(?:st|nd|rd|th)?\b`;
const YEAR = String.raw`(?<year>(?:19|20)\d\d)`;
const AND_YEAR = String.raw`(?:,? ?(?:of )?${YEAR})`;
const COUNT = String.raw`(?<count>\d{1,3}|a|few|couple of|${NUMBERS.join('|')})`;
const UNIT = '(?<unit>day|week|month|year)';

type Unit = 'day' | 'week' | 'month' | 'year';
type Parts = Partial<Record<'year' | 'month' | 'day' | 'which' | 'count' | 'unit' | 'weekday', string>>;

export interface Period {
  fromMs: number;
  toMs: number;
}

export interface NamedTime {
  /** As the query has it. */
  phrase: string;
  /** The latest first: "in March" may be any March. */
  periods: Period[];
}

/** The start of the day, week, month or year that is `steps` of them from the date's own. */
function startOf(unit: Unit, date: Date, steps: number): number {
  const year = date.getFullYear();
  const month = date.getMonth();
  const day = date.getDate();
  if (unit === 'year') return new Date(year + steps, 0).getTime();
  if (unit === 'month') return new Date(year, month + steps).getTime();
  const days = unit === 'day' ? steps : steps * 7 - ((date.getDay() + 6) % 7);
  return new Date(year, month, day + days).getTime();
}

export const span = (unit: Unit, date: Date, first = 0, last = first): Period => ({
  fromMs: startOf(unit, date, first),
  toMs: startOf(unit, date, last + 1),
});

function calendar({ year, month, day, which }: Parts, now: Date): Period[] {
  const monthIndex = month ? Number(month) - 1 : 0;
  const index = Number.isNaN(monthIndex) ? MONTHS.indexOf(month?.slice(0, 3) ?? '') : monthIndex;
  const inYear = (number: number): Period[] => {
    const date = new Date(number, index, Number(day ?? 1));
    return date.getMonth() === index ? [span(day ? 'day' : month ? 'month' : 'year', date)] : [];
  };
  if (year || which === 'this') return inYear(Number(year ?? now.getFullYear()));
  const past = Array.from({ length: YEARS_BACK }, (_, back) => inYear(now.getFullYear() - back)).flat();
  if (which === 'last') return past.filter(({ toMs }) => toMs <= now.getTime()).slice(0, 1);
  return past.filter(({ fromMs }) => fromMs <= now.getTime());
}

const countOf = ({ count = '1' }: Parts): number =>
  ({ few: 3, 'couple of': 2 })[count] ?? (Number(count) || NUMBERS.indexOf(count) + 1 || 1);

const DAYS_IN: Record<Unit, number> = { day: 1, week: 7, month: 31, year: 366 };

const lately = (parts: Parts, now: Date): Period[] => [
  span('day', now, -countOf(parts) * DAYS_IN[parts.unit as Unit], 0),
];

function lastWeekday({ weekday = '', which }: Parts, now: Date): Period[] {
  const daysBack = (now.getDay() + 6 - WEEKDAYS.indexOf(weekday)) % 7;
  return [span('day', now, -(daysBack || (which === 'last' ? 7 : 0)))];
}

const comingWeekday = ({ weekday = '' }: Parts, now: Date): Period[] => [
  span('day', now, (WEEKDAYS.indexOf(weekday) + 8 - now.getDay()) % 7),
];

/** The more exact first. A bare "may" or "2048" is no date, so those need a word before them. */
const READINGS: [pattern: string, read: (parts: Parts, now: Date) => Period[]][] = [
  [String.raw`${YEAR}[-/](?<month>\d\d)(?:[-/](?<day>\d\d))?`, calendar],
  [`${DAY} (?:of )?${MONTH}${AND_YEAR}?`, calendar],
  [`${MONTH} ${DAY}${AND_YEAR}?`, calendar],
  [`${MONTH}${AND_YEAR}`, calendar],
  [`(?<=\\b(?:in|during|since|from|of|early|late|mid) )${MONTH}`, calendar],
  [`(?<which>last|this(?! may)) ${MONTH}`, calendar],
  [`(?<=\\b(?:in|during|since|from) )${YEAR}`, calendar],
  [`${COUNT} ${UNIT}s? ago`, (parts, now) => [span(parts.unit as Unit, now, -countOf(parts))]],
  [`(?:past|last) ${COUNT} ${UNIT}s?`, lately],
  [`past ${UNIT}`, lately],
  [
    '(?<which>last|this) (?<unit>week|month|year)',
    ({ which, unit }, now) => [span(unit as Unit, now, which === 'last' ? -1 : 0)],
  ],
  [`(?<which>last|on) (?<weekday>${WEEKDAYS.join('|')})`, lastWeekday],
  ['next (?<unit>week|month|year)', ({ unit }, now) => [span(unit as Unit, now, 1)]],
  [
    `(?:next|coming) ${COUNT} ${UNIT}s?`,
    (parts, now) => [span('day', now, 0, countOf(parts) * DAYS_IN[parts.unit as Unit])],
  ],
  [`(?:next|this) (?<weekday>${WEEKDAYS.join('|')})`, comingWeekday],
  [
    'day (?<which>before yesterday|after tomorrow)',
    ({ which }, now) => [span('day', now, which === 'after tomorrow' ? 2 : -2)],
  ],
  ['tomorrow', (_, now) => [span('day', now, 1)]],
  ['yesterday|last night', (_, now) => [span('day', now, -1)]],
  ['today|this (?:morning|afternoon|evening)', (_, now) => [span('day', now)]],
];

export function namedTimes(query: string, nowMs: number): NamedTime[] {
  const times: NamedTime[] = [];
  let rest = query.replace(/\s+/g, ' ');
  for (const [pattern, read] of READINGS) {
    const expression = new RegExp(String.raw`\b(?:${pattern})(?![\w])`, 'gi');
    for (const { 0: phrase, groups = {}, index } of rest.matchAll(expression)) {
      const parts = Object.entries(groups).map(([name, value]) => [name, value?.toLowerCase()]);
      const periods = read(Object.fromEntries(parts) as Parts, new Date(nowMs));
      const [latest] = periods;
      if (!latest) continue;
      const isOpen = /\bsince $/i.test(rest.slice(0, index));
      times.push({ phrase, periods: isOpen ? [{ fromMs: latest.fromMs, toMs: nowMs + 1 }] : periods });
      rest = rest.slice(0, index) + '·'.repeat(phrase.length) + rest.slice(index + phrase.length);
    }
  }
  return times.slice(0, MAX_PHRASES);
}

/** 1 inside the period, and falling with the distance from it. */
export function closeness({ fromMs, toMs }: Period, atMs: number): number {
  if (atMs < fromMs) return 0.5 ** ((fromMs - atMs) / EARLY_HALF_LIFE_MS);
  return 0.5 ** (Math.max(0, atMs - toMs) / LATE_HALF_LIFE_MS);
}
