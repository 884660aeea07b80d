/** Reads the structure out of a relationship's free-text context, by rules. */
import { relationshipContextSchema, type RelationshipContext } from '../../shared/relationship';

type Role = 'components' | 'conditions' | 'evidence' | 'temporal' | 'exceptions' | 'other';

/** A cue gives its role to the words that follow it, up to the next cue or the end of the clause. */
const CUES: [Role, string][] = [
  [
    'evidence',
    '(?:verified|tested|proven|proved|confirmed|validated|demonstrated|shown|observed|measured|reproduced|documented|evidenced|backed|checked|reported|seen|reviewed|benchmarked) (?:by|in|with|through|via|using|during|on|against)|according to|evidence:',
  ],
  [
    'exceptions',
    "except(?: (?:for|when|in|on|if))?|excluding|excludes|with the exception of|without|but not(?: (?:for|in|on|with|when))?|not (?:for|including)|apart from|other than|unless|(?:does not|doesn't|do not|don't) (?:support|cover|handle|include|apply to|work (?:with|in|on|for))",
  ],
  [
    'temporal',
    '(?:implemented|added|introduced|fixed|released|deprecated|removed|changed|shipped|available|resolved) (?:in|since|as of)|since|as of|starting (?:from|with|in)|until|prior to',
  ],
  [
    'conditions',
    '(?:only (?:works?|applies|runs?|happens|occurs|valid|active|enabled)|(?:works?|applies|runs?|happens|occurs|valid|active|enabled) only) (?:in|on|with|when|if|for|under|during|after|to)|only (?:in|on|with|when|if|for|under|during|after)|requires?|requiring|needs?|depends on|depending on|provided(?: that)?|as long as|assuming|in case of|whenever|when|if',
  ],
  [
    'components',
    'implements?|implementing|supports?|affects?|covers?|handles?|fixes|solves|resolves|addresses|replaces|extends|provides|applies to|used (?:in|by|for)|(?:limited|restricted) to',
  ],
  ['other', 'but|because|however|although|though|which|so that'],
];
const ANY_CUE = new RegExp(`(?<![\\w-])(?:${CUES.map(([, cue]) => `(${cue})`).join('|')})(?![\\w-])`, 'gi');

const SCOPES: [RelationshipContext['scope'], RegExp][] = [
  [
    'partial',
    /\b(partial(ly)?|partly|in part|incomplete(ly)?|limited|restricted to|mostly|some of|a subset|not (fully|completely|entirely))\b/i,
  ],
  ['full', /\b(fully|full|complete(ly)?|entire(ly)?|wholly|totally|in all cases|always)\b/i],
  ['conditional', /\b(conditional(ly)?|only|if|when(ever)?|unless|provided|as long as|depend(s|ing) on)\b/i],
];

const MONTH =
  '(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t(?:ember)?)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)';
const VERSION_OR_DATE = new RegExp(
  `\\b(?:v\\d+(?:\\.\\d+)*(?:-\\w+)?|(?:version|release) \\d+(?:\\.\\d+)*|\\d+\\.\\d+\\.\\d+|\\d{4}-\\d\\d(?:-\\d\\d)?|(?:\\d{1,2} )?${MONTH}\\.? (?:\\d{1,2},? )?\\d{4}|[QH][1-4] \\d{4}|(?<=\\b(?:in|from|after|before) )(?:19|20)\\d\\d)\\b`,
  'i',
);
const PLACE = /\b(?:in|on) (?:the )?(production|staging|development|CI)\b/gi;
/** A comma before a year belongs to a date. */
const CLAUSE_END = /[;()\n]|[.!?](?=\s|$)|,(?! ?\d{4}\b)|\s[-–—]+\s/;
const LEADING_FILLER = /^(?:(?:the|a|an|and|or|only|that)\s+|[\s:]+)+/i;
const TRAILING_FILLER =
  /(?:^|\s)(?:and|or|only|is|was|are|were|it|this|as|also|environments?|fully|partially|completely)$/i;

function tidy(phrase: string): string {
  let text = phrase.trim().replace(LEADING_FILLER, '');
  while (TRAILING_FILLER.test(text)) text = text.replace(TRAILING_FILLER, '').trimEnd();
  return text;
}

function* cuedPhrases(text: string): Generator<[Role, string]> {
  const cues = [...text.matchAll(ANY_CUE)];
  for (const [index, cue] of cues.entries()) {
    const role = CUES[cue.slice(1).findIndex(Boolean)]?.[0] ?? 'other';
    const rest = text.slice(cue.index + cue[0].length, cues[index + 1]?.index);
    // "A, B and C" is one list; any other comma ends the phrase.
    const list = /^(?:[^,;.()\n]{1,30}, )+(?:[^,;.()\n]{1,30} )?(?:and|or) [^,;.()\n]+/.exec(rest)?.[0];
    const phrase = list ?? rest.split(CLAUSE_END, 1)[0] ?? '';
    for (const item of role === 'temporal' ? [phrase] : phrase.split(/,? (?:and|or) |, /)) {
      if (tidy(item)) yield [role, tidy(item)];
    }
  }
}

const emptyContext = (text: string): RelationshipContext => ({
  text,
  scope: null,
  components: [],
  conditions: [],
  evidence: [],
  temporal: null,
  exceptions: [],
});

function readAsStructure(text: string): RelationshipContext | undefined {
  if (!/^\s*\{/.test(text)) return undefined;
  try {
    const given = relationshipContextSchema.partial().parse(JSON.parse(text));
    return Object.keys(given).length ? { ...emptyContext(''), ...given } : undefined;
  } catch {
    // It only looked like the structure.
    return undefined;
  }
}

export function extractContext(text: string): RelationshipContext {
  const given = text ? readAsStructure(text) : emptyContext('');
  if (given) return given;

  const context = emptyContext(text);
  const words = text.replace(/[^\S\n]+/g, ' ');
  context.scope = SCOPES.find(([, pattern]) => pattern.test(words))?.[0] ?? null;
  for (const [role, phrase] of cuedPhrases(words)) {
    if (role === 'temporal') context.temporal ??= VERSION_OR_DATE.exec(phrase)?.[0] ?? phrase;
    else if (role !== 'other' && !context[role].includes(phrase)) context[role].push(phrase);
  }
  context.temporal ??= VERSION_OR_DATE.exec(words)?.[0] ?? null;
  const placed = [...context.conditions, ...context.evidence, ...context.exceptions].join('\n');
  for (const [, place = ''] of words.matchAll(PLACE))
    if (!placed.includes(place)) context.conditions.push(place);
  return context;
}
