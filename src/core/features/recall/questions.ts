/** Some questions ask for a kind of memory, and share no word with their answer. */
import type { Store } from '../../kernel/store';
import { defineService } from '../../platform/services';
import { modelsFolder } from '../../search/models/catalog';
import { installedModels, modelProcess } from '../../search/models/local-models';
import { keywordsOf } from '../../search/words';
import type { NamedTime } from './dates';
import { tryModel } from './meaning';
import type { Topic } from './topics';

interface Question {
  topic: Topic;
  asks: RegExp;
  /** The words that it may be put in. Any other names a subject. */
  words: string;
  why: string;
  /** What a question in another language is compared with. */
  examples: string[];
}

const OPEN = 'open|unresolved|unsolved|unfixed|outstanding|remaining|remain|pending|known|left|still';
const FAULTS = 'bugs?|problems?|errors?|issues?';

const QUESTIONS: Question[] = [
  {
    topic: 'problems',
    asks: new RegExp(
      `\\b(?:${OPEN})\\b.*\\b(?:${FAULTS})\\b|\\b(?:${FAULTS})\\b.*\\b(?:${OPEN}|not (?:yet )?(?:fixed|solved))\\b|^(?:what|which|any) (?:bugs|problems)\\b|\\bis (?:still )?broken\\W*$`,
      'i',
    ),
    words: `${OPEN}|${FAULTS}|fix(?:ed)?|solved|broken|need`,
    why: 'an open problem',
    examples: ['Which bugs are open?', 'Which problems are still unsolved?'],
  },
  {
    topic: 'overdue',
    asks: /\b(?:overdue|past due)\b/i,
    words: 'overdue|past|due|tasks?',
    why: 'overdue',
    examples: ['What is overdue?'],
  },
  {
    topic: 'work',
    asks: /\b(?:(?:left|still|needs?|have|remains?) to (?:do|be done)|needs doing|to-?dos?|(?:open|pending|outstanding|remaining|unfinished|my|our) (?:tasks?|work|items)|tasks\b.*\b(?:open|left|pending|remain)|(?:what['’]s|what is|anything) (?:still )?(?:left|open|next|pending|outstanding|remaining|unfinished)\b(?! (?:week|month))|what remains|(?:work on|do) next\b(?! (?:week|month)))/i,
    words: `${OPEN}|needs?|done|todos?|dos|tasks?|work|items|unfinished|next|remains`,
    why: 'open work',
    examples: ['What is left to do?', 'Which tasks are open?'],
  },
  {
    topic: 'upcoming',
    asks: /\b(?:coming up|upcoming|due|deadlines?|scheduled?|planned|plans|appointments?|calendar|agenda|happening)\b|\b(?:next (?:week|month|\w+day)|tomorrow)\b/i,
    words:
      'coming|up|upcoming|due|deadlines?|scheduled?|planned|plans|appointments?|calendar|agenda|happen(?:s|ing)?|soon|events?|dates?|going|need|next',
    why: 'coming up',
    examples: [
      'What is coming up next week?',
      'What is planned for next week?',
      'Which appointments are coming up?',
    ],
  },
  {
    topic: 'preferences',
    asks: /\b(?:preferences|(?:do|does) (?:I|the user) (?:prefer|like))\b/i,
    words: 'preferences?|prefers?|likes?|personal|general|done',
    why: 'a preference',
    examples: ['What are my preferences?'],
  },
  {
    topic: 'rules',
    asks: /\b(?:rules|conventions|guidelines)\b/i,
    words: 'rules|conventions|guidelines|apply|follow|ground|standing',
    why: 'a rule',
    examples: ['Which rules apply?'],
  },
  {
    topic: 'person',
    asks: /\babout (?:me|myself|the user)\b|\bwho am I\b|\b(?:my|user) profile\b/i,
    words: 'myself|profile|learn(?:ed|t)|facts|information|personal',
    why: 'about you',
    examples: ['What do you know about me?'],
  },
  {
    topic: 'recent',
    asks: /\b(?:(?:I|we)\b.*\b(?:work(?:ing|ed)? on|talk(?:ing|ed)? about|discuss(?:ing|ed)?|doing|leave off|left off|stop(?:ped)?)|where (?:were we|was I)|what (?:did (?:I|we) do|happened|changed)|recent (?:work|activity|changes))\b/i,
    words:
      '(?:work|talk|discuss)(?:ing|ed)?|leave|left|off|stop(?:ped)?|happened|changed|changes|recent(?:ly)?|lately|last|time|session|activity|before|earlier',
    why: 'recent work',
    examples: ['What was I working on?', 'Where did we leave off?'],
  },
];

const SAYS_NOTHING =
  'know|remember|tell|show|list|give|please|all|every(?:thing)?|anything|something|things?|stuff|here|project|repo(?:sitory)?|current(?:ly)?|right|now|still|yet|not|else|user|got|far';

export interface Asked extends Pick<Question, 'topic' | 'why'> {
  /** What is left of the query: "billing" of "which bugs are open in billing?". */
  subject: string;
}

export function readQuestion(query: string, times: readonly NamedTime[]): Asked | undefined {
  const asked = QUESTIONS.filter(({ asks }) => asks.test(query.slice(0, 300))).map(
    ({ topic, why, words }) => {
      const isOwn = new RegExp(`^(?:${words}|${SAYS_NOTHING})$`);
      const undated = times.reduce((text, { phrase }) => text.replace(phrase, ' '), query);
      return {
        topic,
        why,
        subject: keywordsOf(undated)
          .filter((word) => !isOwn.test(word))
          .join(' '),
      };
    },
  );
  return asked.find(({ subject }) => !subject) ?? asked[0];
}

const SAME_QUESTION_COSINE = 0.78;
const MAX_QUESTION_LENGTH = 80;

const exampleVectors = defineService(() => new Map<string, Float32Array>());

/** The multilingual model knows a translation of one of the examples. */
export async function readForeignQuestion(store: Store, query: string): Promise<Asked | undefined> {
  const { embedder } = installedModels(store);
  if (!embedder || embedder.latinOnly || query.length > MAX_QUESTION_LENGTH) return undefined;
  const known = exampleVectors(store);
  const missing = QUESTIONS.flatMap(({ examples }) => examples).filter((example) => !known.has(example));
  const request = { root: modelsFolder(store.environment), model: embedder, texts: [query, ...missing] };
  const [asked, ...others] = (await tryModel(store, () => modelProcess(store).ask('embed', request))) ?? [];
  if (!asked) return undefined;
  for (const [at, { vector }] of others.entries()) known.set(missing[at] as string, vector);
  const cosine = (example: string): number =>
    known.get(example)?.reduce((total, value, at) => total + value * (asked.vector[at] as number), 0) ?? 0;
  const [best] = QUESTIONS.map(({ topic, why, examples }) => ({
    topic,
    why,
    subject: '',
    cosine: Math.max(...examples.map(cosine)),
  })).sort((a, b) => b.cosine - a.cosine);
  return best && best.cosine >= SAME_QUESTION_COSINE ? best : undefined;
}
