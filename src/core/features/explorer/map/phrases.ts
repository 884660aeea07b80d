/** The words and pairs of words in a memory that could name its subject. */
import { defaultWorkspaceName, PERSONAL } from '../../../../shared/scopes';
import { toIndexedText } from '../../../search/words';
import type { MemoryText, Vocabulary } from './texts';

const MAX_PHRASE_LENGTH = 26;
const list = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

/** Common in any subject, so they name none: small talk, light verbs and adjectives, and the keywords of code. */
const VAGUE =
  list(`able above absolutely actually add added adds after again ago all allow allows almost along already always
  amazing another anything anyway appreciate around ask asked available avoid away awesome back bad beautiful because before
  behind believe below best better bet between big bit bring btw bye call called came cannot care catch certain check come comes
  coming congrats cool couple create created creates current day days def default definitely different done down due during
  each easy either else enjoy enough ensure especially etc even ever every everyone everything example except excited existing
  false fantastic far feel feeling feels felt few find first follow following found full fun get gets getting give given gives
  glad goes going gone gonna good got gotta great guess half handle happen happy hard hear hello help helped helps here hey
  high hope huge idea important include includes including incredible inside instead isn just keep keeping keeps kind know
  large last lately later least less let lets like likes little long look looked looking looks lot lots love loved lovely loves
  low made main make makes making many may maybe mean means might moment more most much must need needed needs never new next
  nice none nor not nothing now null off often okay old once one ones only onto other others out over own param part per
  please possible prefer prefers pretty proud provide provides put quite rather ready real really recently remember require
  required requires return returned returns right run running runs said same say says see seeing seems seen self set sets share
  sharing show shows simple since small something sometimes soon sorry sound sounds special specific start started stay still
  stuff super sure take takes taking talk tell thank thanks thing things think though thought three through time times today
  together told too took totally tough true try trying two under unless until upon use used uses using very via wait wanna want
  wanted wants way ways week well went whether while whole within without won wonderful work worked working works wow yay
  yeah year yep yes yesterday yet yours yourself themselves itself himself herself myself ourselves don doesn didn`);

/** What follows one of these is mostly a noun. */
const BEFORE_NOUN = list(
  'a an the my our your his her their its this of for in on with about from at by each every all',
);
const NO_NOUN = /.{3}(?:ly|ed|ful|ous)$/;

const WORD = /[\p{L}\p{N}][\p{L}\p{M}\p{N}]*(?:[-.][\p{L}\p{N}]+)*(?:\+\+|#|['’]\p{L}+)?/gu;
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
const ADDRESS = /\b\w+:\/\/\S+|\S+@\S+/g;
const segmenter = new Intl.Segmenter(undefined, { granularity: 'word' });

export interface Phrase {
  /** Its stems, the same for all of its forms. */
  key: string;
  written: string;
  /** From 0 to 1. */
  nounness: number;
  /** A tag, a named entity or a project: someone has called it that. */
  isLabel: boolean;
}

function wordsIn(text: string): { word: string; index: number }[] {
  if (!UNSPACED.test(text)) return Array.from(text.matchAll(WORD), ({ 0: word, index }) => ({ word, index }));
  return [...segmenter.segment(text)].flatMap(({ segment, index, isWordLike }) =>
    isWordLike ? { word: segment, index } : [],
  );
}

const folded = (word: string): string =>
  (/^\w+$/.test(word) ? word : toIndexedText(word).trim()).toLowerCase();

export function phrasesIn(memory: MemoryText, { isFiller, stemOf }: Vocabulary): Phrase[] {
  const text = memory.text.replace(ADDRESS, ',');
  const words = wordsIn(text).map(({ word: whole, index }, at, all) => {
    const word = whole.replace(/['’]s$/, '');
    const lower = word.toLowerCase();
    const previous = all[at - 1];
    const isShort = word.length < (/^[a-z]+$/.test(lower) && word !== word.toUpperCase() ? 3 : 2);
    const isNoise =
      isShort || /['’]|^\d|\d{3}|^\p{sc=Hiragana}+$/u.test(word) || word.length > MAX_PHRASE_LENGTH;
    const plain = UNSPACED.test(word) ? word : folded(lower);
    return {
      word,
      lower,
      stem: isNoise || VAGUE.has(lower) || isFiller(plain) ? undefined : stemOf(plain),
      followsOn: !!previous && /^[ _]$/.test(text.slice(previous.index + previous.word.length, index)),
    };
  });

  const phrases = words.flatMap(({ word, lower, stem, followsOn }, at): Phrase[] => {
    if (stem === undefined) return [];
    const before = followsOn ? words[at - 1] : undefined;
    const after = words[at + 1]?.followsOn ? words[at + 1] : undefined;
    const isIntroduced =
      !!before && (BEFORE_NOUN.has(before.lower) || before.stem !== undefined || /^\p{Lu}/u.test(word));
    const takesObject = !!after && /^(?:a|an|the|my|your|it|me|you|them|us|this)$/.test(after.lower);
    const nounness =
      NO_NOUN.test(lower) || takesObject ? 0 : isIntroduced ? 1 : before?.lower === 'to' ? 0.1 : 0.5;
    const single = { key: stem, written: word, nounness, isLabel: false };
    const pair = `${before?.word} ${word}`;
    return before?.stem === undefined || before.stem === stem || pair.length > MAX_PHRASE_LENGTH
      ? [single]
      : [single, { ...single, key: `${before.stem} ${stem}`, written: pair }];
  });

  const project =
    memory.workspace === null || memory.workspace === PERSONAL ? [] : defaultWorkspaceName(memory.workspace);
  const labels = [memory.tags, memory.entities, project].flat().flatMap((label): Phrase[] => {
    const key = label
      .split(/[\s_]+/)
      .map((word) => stemOf(folded(word)))
      .join(' ');
    return label.length > MAX_PHRASE_LENGTH || !/\p{L}/u.test(label)
      ? []
      : [{ key, written: label.replaceAll('_', ' '), nounness: 1, isLabel: true }];
  });
  return [...labels, ...phrases];
}
