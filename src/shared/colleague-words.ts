import { authorName } from './author-words';
import type { ColleagueChange } from './operations/review';
import { plural } from './plural';
import { shorten } from './title';

const VERBS: Record<ColleagueChange['action'], string> = {
  added: 'added',
  changed: 'changed',
  trashed: 'trashed',
  restored: 'restored',
  moved: 'moved',
  linked: 'changed the links of',
  deleted: 'permanently deleted',
  took_back: 'took back',
};

/** Who did what, up to the titles. */
export function describeColleagueChange({ author, client, action, is_rule, total }: ColleagueChange): string {
  const who = client ? `${author}’s ${authorName({ client, role: 'client' })}` : author;
  const one = is_rule ? 'a rule' : 'a memory';
  return `${who} ${VERBS[action]} ${total > 1 ? plural(total, 'memory') + (is_rule ? ', a rule among them' : '') : one}`;
}

/** The same with the titles, on one line. */
export function colleagueChangeLine(change: ColleagueChange): string {
  const titles = change.memories.map(({ title }) => `“${shorten(title, 120)}”`).join(', ');
  return `${describeColleagueChange(change)}${titles && `: ${titles}`}`.replace(/\s+/g, ' ');
}
