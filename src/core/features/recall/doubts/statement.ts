/** A memory's text as the words that a comparison with another goes by. */
import { stemmer } from '@orama/stemmers/english';
import { WORDINGS } from '../../../model/memory/wording';
import { wordsOf } from '../../../search/words';

const MAX_COMPARED_LENGTH = 1_500;
const MAX_SUBJECT_WORDS = 10;

/** Words that say that something has changed, and are no part of the fact. */
const CHANGE =
  /\b(?:(?<!for )now(?:adays)?|t(?:ook|aken) over|no (?:longer|more)|any ?more|instead|from now on|going forward|as of|these days|(?:switch|mov|migrat|chang|upgrad|downgrad|renam|replac|reschedul|postpon|relocat|increas|rais|reduc|lower|bump|updat)ed|dropped|stopped|correction|jetzt|nun|nicht mehr|inzwischen|ahora|ya no|maintenant|désormais|agora|adesso|ora)\b|^update\b|теперь|больше не|现在|改为|改用|不再/gi;
/** What a text says is given up: "from Jest to", "instead of npm", "no longer use Redis". */
const GIVEN_UP =
  /\b(?:(?:(?:switch|mov|migrat|chang|upgrad|downgrad|renam)ed|t(?:ook|aken) over)\b([^.;\n]{0,40}?)\b(?:from|off)|instead of|replace[ds]|dropped|stopped|no longer)\s+(.{1,40}?)(?=\s+(?:to|with|by|for|in|because|and|as|since)\b|[,;:()\n]|\.(?:\s|$)|$)/gi;
const TAKEN_UP =
  /\b(?:switch|mov|migrat|chang|upgrad|downgrad|relocat)ed\b[^.;\n]{0,40}?\bto\s+(\S+(?: v?\d\S*)?)/i;
const UNDECIDED =
  /\b(?:consider(?:ed|ing)|decided against|might|maybe|propos(?:al|ed)|should we|thinking (?:of|about)|plan(?:s|ning)? to)\b/i;
/** Left out of the words, yet a copy must have the same. */
const SIGNS = /[<>=≤≥$€£¥%]|(?<!\w)[-+](?=\d)|\b(?:from|to|before|after|or)\b/gi;
const NAME = /(?<=\p{L},? )(?:\p{Lu}[\p{L}\d]+|\d+)/gu;
const SENTENCE_END = /(?<=[.!?。])\s+(?=\p{Lu})|\n/u;
/** "…for billing" says where a statement holds, and is no value of it. */
const QUALIFIER = /\b(?:for|of)\s+(?:the\s+)?(\S+)/gi;
const INSTRUCTION = /^\W*(?:always |only )?(?:use|indent|deploy|install|format)\b/i;
/** "Always run the tests" has no subject: its verb gives an order. */
const ORDER = /^\W*(?:always|only|please)\s*$/i;
const NEGATION = /\b(?:not|no|never|nicht|kein\w*|nunca|pas)\b|n['’]t\b|不|(?:^|\s)не\s/i;
const VERB_OF_CHANGE = /\s(?:switch|mov|migrat|upgrad|relocat)ed\s/i;
/** Ends the subject: a common verb, or the mark between a term and what is said of it. */
const PREDICATE =
  /\s(?:is|are|was|were|has|have|had|uses?|used|runs?|lives?|goes|go|must|should|will|can|needs?|takes?|listens?|works?|prefers?|likes?|owns?|returns?|expires?|ist|sind|nutzt|läuft|laufen|es|son|usa|est|sont|utilise)\s|\s[-–—=→]\s|:[*\s]|是|使用/i;

export interface Statement {
  /** Stems, in order. */
  words: string[];
  held: ReadonlySet<string>;
  /** What it is about, where that can be told. */
  subject: string[] | undefined;
  announcesChange: boolean;
  givenUp: string[];
  /** What it says has moved: "sessions" of "moved sessions from Redis". */
  moved: string[];
  takenUp: string[];
  /** Its names and numbers, which are what a fact's value usually is. */
  names: string[];
  signs: string;
  isUndecided: boolean;
  /** The word that ends its subject. */
  verb: string;
  qualifiers: string[];
  isInstruction: boolean;
  isNegated: boolean;
  isLong: boolean;
}

/** A memory often has its fact in its first sentence, with a title before it and reasons after. */
export interface Statements {
  whole: Statement;
  content: Statement;
  lead: Statement;
  /** It is worded as a task or a bug, and like one of those types stays open until it is done. */
  isWork: boolean;
}

export function toStatements(
  title: string,
  content: string,
  isStopWord: (word: string) => boolean,
): Statements {
  const own = toStatement(content, isStopWord);
  const [first = ''] = content.trim().split(SENTENCE_END, 1);
  const whole = title ? toStatement(`${title}\n${content}`, isStopWord) : own;
  const lead = first === content.trim() || own.isLong ? own : toStatement(first, isStopWord);
  return {
    whole,
    content: own,
    isWork: [title, first].some((text) => WORDINGS.bug.test(text) || WORDINGS.task.test(text)),
    lead:
      title && !own.isLong
        ? { ...lead, announcesChange: lead.announcesChange || title.search(CHANGE) >= 0 }
        : lead,
  };
}

function toStatement(text: string, isStopWord: (word: string) => boolean): Statement {
  const shown = text.slice(0, MAX_COMPARED_LENGTH);
  const stemsOf = (part: string): string[] =>
    wordsOf(part.replace(CHANGE, ' ')).flatMap((word) => (isStopWord(word) ? [] : stemmer(word)));
  const words = stemsOf(shown);
  const predicateAt = Math.min(...[PREDICATE, VERB_OF_CHANGE].map((end) => shown.search(end) >>> 0));
  const subject =
    predicateAt > shown.length || ORDER.test(shown.slice(0, predicateAt))
      ? undefined
      : stemsOf(shown.slice(0, predicateAt));
  return {
    words,
    held: new Set(words),
    subject: subject && subject.length <= MAX_SUBJECT_WORDS ? subject : undefined,
    announcesChange: shown.search(CHANGE) >= 0,
    moved: [...shown.matchAll(GIVEN_UP)].flatMap(([, what = '']) => stemsOf(what)),
    names: (shown.match(NAME) ?? []).flatMap(stemsOf),
    signs: shown.match(SIGNS)?.join().toLowerCase() ?? '',
    isUndecided: UNDECIDED.test(shown),
    verb: PREDICATE.exec(shown)?.[0].trim().toLowerCase() ?? '',
    givenUp: [...shown.matchAll(GIVEN_UP)].flatMap(([, , what = '']) =>
      stemsOf(what.replace(/^us(?:e|es|ing)\s/, '')),
    ),
    takenUp: stemsOf(TAKEN_UP.exec(shown)?.[1] ?? ''),
    qualifiers: [...shown.matchAll(QUALIFIER)].flatMap(([, what = '']) => stemsOf(what)),
    isInstruction: INSTRUCTION.test(shown),
    isNegated: NEGATION.test(shown),
    isLong: text.length > MAX_COMPARED_LENGTH,
  };
}
