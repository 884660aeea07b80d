/**
 * The one function that says whether a statement puts an earlier one in doubt. It goes by the two texts and,
 * where there is a model, their likeness in meaning, so that every device comes to the same answer.
 */
import { stemmer } from '@orama/stemmers/english';
import { diffArrays } from 'diff';
import type { Statement, Statements } from './statement';

/** Dice's coefficient of two statements' words, from which the later may be a new version of the earlier. */
const REWORDED = 0.5;
const REWORDED_WITH_SAME_SUBJECT = 0.4;
const REWORDED_IF_LONG = 0.7;
const REVERSED = 0.75;
/** Where the subjects differ: the likeness, or the share of what is said of one, from which they are one renamed. */
const RENAMED = 0.55;
const KEPT_IF_RENAMED = 0.65;
/** Up to this many words, a statement has no words to spare, and each difference counts. */
const SHORT = 9;
/** Said of one subject, these hold of many things at once. */
const ADDITIVE = new Set(
  `like love enjoy hate dislike allergic know knew own visit met meet support want play speak spoke read watch
  bought buy went attend need todo add fix learn collect friend never avoid`
    .split(/\s+/)
    .map(stemmer),
);
/** Too common in statements of fact to show that two have one subject. */
const WEAK = new Set('use run user team project work set default'.split(' ').map(stemmer));

const EMPHASIS = new Set('always just really very'.split(' ').map(stemmer));
/** A thing is kept or runs in one place, so another name after one of these takes the place of the first. */
const EXCLUSIVE = new Set(
  'deploy host store sent written built locate base pin manage serve'.split(' ').map(stemmer),
);

export interface Evidence {
  /** Written at one moment, as in one file: they stand side by side unless one says otherwise. */
  areSimultaneous: boolean;
  /** The cosine of the two, where the earlier is the nearest to the later in meaning, and nearer than chance. */
  cosine?: number | undefined;
}

export interface Judgement {
  kind: 'copy' | 'replaces';
  /** Of several that may replace one statement, or be replaced by it, the highest is the likeliest. */
  score: number;
}

const lacking = (words: readonly string[], { held }: Statement): string[] =>
  words.filter((word) => !held.has(word));

export function likeness(a: Statement, b: Statement): number {
  const shared = a.held.size - lacking([...a.held], b).length;
  return (2 * shared) / (a.held.size + b.held.size || 1);
}

/** The same words, with at most one in another place: "A calls B" is no copy of "B calls A". */
function isCopy(a: Statement, b: Statement): boolean {
  if (a.isLong || b.isLong || a.isNegated !== b.isNegated || a.signs !== b.signs) return false;
  const [ours, theirs] = [a, b].map(({ words }) => words.filter((word) => !EMPHASIS.has(word))) as [
    string[],
    string[],
  ];
  if (ours.length === 0 || lacking(ours, b).length + lacking(theirs, a).length > 0) return false;
  const kept = diffArrays(ours, theirs).reduce(
    (sum, part) => sum + (part.added || part.removed ? 0 : part.count),
    0,
  );
  return kept >= Math.max(ours.length, theirs.length) - 1;
}

export const areShort = (...statements: Statement[]): boolean =>
  statements.every(({ words }) => words.length <= SHORT);

/** The words of each one's subject that the other's lacks. A count in front, as in "7 tables", is a value. */
function subjectDifferences(older: Statement, newer: Statement): [string[], string[]] {
  const areKnown = older.subject && newer.subject;
  const subjectOf = ({ subject = [], words }: Statement): string[] =>
    (areKnown ? subject : words.slice(0, 1)).filter((word, at) => at > 0 || !/^\d+$/.test(word));
  const was = subjectOf(older);
  const is = subjectOf(newer);
  if (!areKnown && !areShort(older, newer)) return [lacking(was, newer), lacking(is, older)];
  return [was.filter((word) => !is.includes(word)), is.filter((word) => !was.includes(word))];
}

/** "Web tests run with…" and "Worker tests run with…" say alike things of different subjects. */
function haveOtherSubjects(older: Statement, newer: Statement): boolean {
  const [dropped, added] = subjectDifferences(older, newer);
  if (dropped.length + added.length === 0) return false;
  const areNamed = !!older.subject?.length && !!newer.subject?.length;
  if (areShort(older, newer)) return areNamed || (lacking(dropped, newer).length > 0 && added.length > 0);
  // In longer ones a subject may be renamed or reworded, and then what is said of it stays.
  if (!areNamed) return dropped.length > 0 && added.length > 0 && likeness(older, newer) < RENAMED;
  const said = ({ words, subject = [] }: Statement): string[] => words.slice(subject.length);
  const kept = (a: Statement, b: Statement): number => 1 - lacking(said(a), b).length / (said(a).length || 1);
  return Math.max(kept(older, newer), kept(newer, older)) < KEPT_IF_RENAMED;
}

/** Whether two short statements give one thing two values, and do not speak of two things or two cases. */
function differInValue(older: Statement, newer: Statement): boolean {
  if (older.words.some((word) => ADDITIVE.has(word) && newer.held.has(word))) return false;
  const wordsOnlyIn = (a: Statement, b: Statement): string[] =>
    lacking(a.words, b).filter((word) => !/\d/.test(word));
  const dropped = wordsOnlyIn(older, newer);
  const added = wordsOnlyIn(newer, older);
  if (dropped.length === 0 || added.length === 0) return true;
  // "Do not use lodash" and "Do not use moment" both hold.
  if (older.isNegated && newer.isNegated) return false;
  // "Use tabs in Go files" and "Use spaces in Python files": a new value is one change, and a new case two.
  if (dropped.length > 1 && added.length > 1) return false;
  if (
    dropped.some((word) => older.qualifiers.includes(word)) &&
    added.some((word) => newer.qualifiers.includes(word))
  )
    return false;
  // One may have, need or prefer many things, unless they are two of a kind: "light mode" and "dark mode".
  if (/^(?:has|have|had|needs?|can|must|should)$/.test(older.verb)) return false;
  if (older.verb.startsWith('prefer') && older.words.at(-1) !== newer.words.at(-1)) return false;
  // "Meeting with Ana" claims nothing that "Meeting with Ben" could contradict.
  return !!older.subject || older.isInstruction;
}

const telling = (words: Iterable<string>): string[] => [...words].filter((word) => !WEAK.has(word));

/** Whether the later says that something changed without naming what it was. Only a model can find that. */
export const needsMeaning = (statement: Statement): boolean =>
  statement.announcesChange &&
  !statement.isUndecided &&
  statement.words.length <= 2 * SHORT &&
  !statement.subject?.length;

/** "The API is deployed on Heroku" and "The API is deployed on Fly.io in Madrid", whatever else they go on to say. */
function namesAnotherValue(older: Statement, newer: Statement): boolean {
  const { subject = [] } = older;
  if (subject.length === 0 || subject.join() !== newer.subject?.join() || !/^\p{L}/u.test(older.verb))
    return false;
  const [was, is] = [older, newer].map(({ words }) => words[subject.length] ?? '') as [string, string];
  const isOneMatter =
    subject.length > 1 ? EXCLUSIVE.has(was) || EXCLUSIVE.has(is) : EXCLUSIVE.has(was) && was === is;
  const firstValue = ({ names }: Statement): string[] =>
    names.filter((name) => !subject.includes(name)).slice(0, 1);
  return (
    isOneMatter &&
    lacking(firstValue(older), newer).length > 0 &&
    lacking(firstValue(newer), older).length > 0
  );
}

/** It has the new value already, and so is not behind. */
const isAware = (older: Statement, { takenUp }: Statement): boolean =>
  takenUp.length > 0 && lacking(takenUp, older).length === 0;

function scoreOfAnnounced(older: Statement, newer: Statement, { cosine }: Evidence): number {
  if (older.words.length > 2 * SHORT || isAware(older, newer)) return 0;
  const alike = likeness(older, newer);
  const givenUp = telling(newer.givenUp);
  const namesOldValue = givenUp.length > 0 && lacking(givenUp, older).length === 0;
  const isOfWhatMoved = newer.moved.length === 0 || lacking(newer.moved, older).length < newer.moved.length;
  if (
    namesOldValue &&
    isOfWhatMoved &&
    areShort(older) &&
    !older.givenUp.some((word) => givenUp.includes(word))
  )
    return 0.6 + alike / 3;
  if (older.subject?.length && newer.subject?.length && subjectDifferences(older, newer).flat().length > 0)
    return 0;

  const shared = telling(older.held).filter((word) => newer.held.has(word));
  const keepsSubject = !!older.subject?.length && lacking(older.subject, newer).length === 0;
  const hasValue = ({ words }: Statement): boolean => words.some((word) => /^\d/.test(word));
  const isSameMatter =
    shared.length >= 2 || (newer.takenUp.length > 0 && hasValue(older) === hasValue(newer));
  if (keepsSubject && isSameMatter && alike >= 0.2) return 0.3 + alike;
  const isState = !older.words.some((word) => ADDITIVE.has(word));
  return cosine && isState && needsMeaning(newer) ? cosine : 0;
}

export function judge(older: Statements, newer: Statements, evidence: Evidence): Judgement | undefined {
  // Under two titles that share no word, one text may be about two things.
  const titleWords = ({ whole, content }: Statements): string[] =>
    whole.words.slice(0, whole.words.length - content.words.length);
  const ours = titleWords(older);
  const theirs = titleWords(newer);
  const areTitledApart = ours.length > 0 && theirs.length > 0 && !ours.some((word) => theirs.includes(word));
  const areTitledAsCases =
    lacking(ours, newer.whole).length > 0 &&
    lacking(theirs, older.whole).length > 0 &&
    areShort(older.content, newer.content) &&
    !older.lead.subject?.length;
  if (!areTitledApart && !areTitledAsCases && isCopy(older.content, newer.content))
    return { kind: 'copy', score: 1 };
  if (older.isWork || newer.isWork || (newer.lead.isUndecided && !older.lead.isUndecided)) return undefined;
  const whole = judgeWording(older.whole, newer.whole, evidence);
  if (whole || (older.lead === older.whole && newer.lead === newer.whole)) return whole;
  // The same first sentence changes nothing, and under titles such as "Web" and "Worker" it lacks its subject.
  if (likeness(older.lead, newer.lead) === 1 || (areTitledAsCases && !newer.lead.announcesChange))
    return undefined;
  return judgeWording(older.lead, newer.lead, evidence);
}

function judgeWording(older: Statement, newer: Statement, evidence: Evidence): Judgement | undefined {
  if (older.words.length === 0 || newer.words.length === 0) return undefined;
  const announces = newer.announcesChange && newer.words.length <= 3 * SHORT;
  if (evidence.areSimultaneous && (!announces || older.announcesChange)) return undefined;

  const alike = likeness(older, newer);
  const isShort = areShort(older, newer);
  const replaces = (score: number): Judgement | undefined =>
    score ? { kind: 'replaces', score } : undefined;
  if (announces) {
    const score = scoreOfAnnounced(older, newer, evidence);
    if (score || evidence.areSimultaneous || (isShort && isAware(older, newer))) return replaces(score);
  }
  if (!older.isLong && !newer.isLong && namesAnotherValue(older, newer))
    return replaces(Math.max(alike, REWORDED));
  if (older.isLong || newer.isLong)
    return replaces(alike >= REWORDED_IF_LONG && !haveOtherSubjects(older, newer) ? alike : 0);

  const keepsAll = lacking(older.words, newer).length <= older.words.length / 8;
  const hasSameSubject = !!older.subject?.length && older.subject.join() === newer.subject?.join();
  const opensAlike =
    older.words.length > 3 && older.words.slice(0, 3).join() === newer.words.slice(0, 3).join();
  const least =
    !isShort && (hasSameSubject || opensAlike || keepsAll) ? REWORDED_WITH_SAME_SUBJECT : REWORDED;
  if (alike < least) return undefined;
  if (haveOtherSubjects(older, newer) || !telling(older.held).some((word) => newer.held.has(word)))
    return undefined;
  const isReversed = older.isNegated !== newer.isNegated && alike >= REVERSED;
  // With the same words, a sign or a direction tells two cases apart.
  if (alike === 1 && !isReversed) return undefined;
  if (isShort && !keepsAll && !isReversed && !differInValue(older, newer)) return undefined;
  return replaces(alike + (hasSameSubject || opensAlike ? 0.15 : 0));
}
