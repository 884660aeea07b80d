/** Reads the days that a text names, relative to the day on which it was written. */
import * as chrono from 'chrono-node';
import { type NamedTime, type Period, namedTimes, span } from './dates';

const MAX_READ_LENGTH = 5_000;
const MAX_DATES = 8;
const PARSERS: Record<string, { parse: typeof chrono.parse } | undefined> = {
  de: chrono.de,
  es: chrono.es,
  fi: chrono.fi,
  fr: chrono.fr,
  it: chrono.it,
  ja: chrono.ja,
  nl: chrono.nl,
  pt: chrono.pt,
  ru: chrono.ru,
  sv: chrono.sv,
  uk: chrono.uk,
  vi: chrono.vi,
  zh: chrono.zh,
};
/** The parser is slow, and takes "sat", "now", "1.2" and "in 5 minutes" for dates. */
const ENGLISH_DATE =
  /\b(?:\w+day|tomorrow|tonight|night|weeks?|weekend|months?|days|jan(?:uary)?|feb(?:ruary)?|march|april|june|july|aug(?:ust)?|sept?(?:ember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?|(?:mar|apr|may|jun|jul)\.? \d|\d(?:st|nd|rd|th)? (?:of )?(?:mar|apr|may|jun|jul)|\d{4}-\d\d-\d\d)/i;
const CODE = /```[^]*?```|`[^`\n]*`/g;
const RECURRING = /\b(?:every|each|per|jede[nr]?|cada|chaque)\s+(?:\w+\s+)?$/i;
const DURATION = /^(?:for|within|after)\b|^\d+ \w+$|^(?:the|a) (?:day|week|month)$/i;
const PAST_TENSE =
  /\b(?:was|were|had|did|went|met|got|took|last|\w{2,}(?<!schedul|mov|plann|book|postpon|push|expect|ne)ed)\b/i;
const FUTURE = /\b(?:is|are|will|due|expires?|by|until|deadline|next)\b/i;
const WEEK = /week|woche|seman|semaine|settiman|недел|周|週/i;

function periodOf({ start, end, text, refDate }: chrono.ParsedResult, isPast: boolean): Period | undefined {
  // On a 31st the parser's next month may be the one after, and in the small hours its last night is today.
  if (/^(?:(?:next|last) month|last night)$/i.test(text))
    return namedTimes(text, refDate.getTime())[0]?.periods[0];
  // The parser takes the nearest such weekday.
  if (isPast && !start.isCertain('day') && /^on \w+day/i.test(text) && start.date() > refDate)
    return span('day', start.date(), -7);
  const namesDay = start.isCertain('day') || start.isCertain('weekday');
  if (WEEK.test(text) && !start.isCertain('weekday') && !/\d|^in\b|\bago$/i.test(text))
    return span('week', start.date());
  if (!namesDay) return start.isCertain('month') ? span('month', start.date()) : undefined;
  return { ...span('day', start.date()), toMs: span('day', (end ?? start).date()).toMs };
}

/** A weekday or a day without a year is the coming one, unless its sentence tells of the past. */
export function datesIn(whole: string, writtenMs: (phrase: string) => number, language = 'en'): NamedTime[] {
  const text = whole.slice(0, MAX_READ_LENGTH).replace(CODE, ' ');
  const parser = PARSERS[language];
  const sentences = text
    .split(/(?<=[!?。]|\p{L}{4}\.)\s+|\n/u)
    .filter((each) => parser ?? ENGLISH_DATE.test(each));
  const read = (sentence: string, atMs: number): chrono.ParsedResult[] =>
    (parser ?? chrono).parse(sentence, new Date(atMs), {
      forwardDate:
        !parser &&
        !PAST_TENSE.test(sentence) &&
        (FUTURE.test(sentence) || !/\d/.test(sentence) || /day\b/i.test(sentence)),
    });
  return sentences
    .flatMap((sentence) =>
      read(sentence, writtenMs(sentence)).flatMap((found): NamedTime[] => {
        const isDate = parser
          ? found.text.length > 1 && !found.start.isCertain('millisecond')
          : ENGLISH_DATE.test(found.text) && !DURATION.test(found.text);
        const period =
          isDate &&
          !RECURRING.test(sentence.slice(0, found.index)) &&
          periodOf(found, PAST_TENSE.test(sentence));
        return period ? [{ phrase: found.text, periods: [period] }] : [];
      }),
    )
    .slice(0, MAX_DATES);
}
