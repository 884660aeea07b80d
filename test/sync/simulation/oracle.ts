/**
 * The three laws, stated over words alone. Every word is written once, and says by whom and where. The
 * oracle hears what people did and what their screens showed, and knows nothing of records, keys or stamps.
 */
import { fail } from 'node:assert';

/** Those that can be chosen for a remote. */
export const SCOPES = ['global', 'diary', 'mill', 'weir', 'personal'] as const;
export type Choice = (typeof SCOPES)[number];
/** `mymill` is the private side of `mill`. */
export type Scope = Choice | `my${Exclude<Choice, 'personal'>}`;

export const choiceOf = (scope: Scope) => scope.replace(/^my/, '') as Choice;
export const isPrivate = (scope: Scope) => scope === 'personal' || scope.startsWith('my');
/** A device's name without its number is its person's. */
export const personOf = (device: string) => device.replace(/\d$/, '');

export interface Recipient {
  name: string;
  isTeam: boolean;
}

export interface Shown {
  id: string;
  scope: Scope;
  /** Of its text, title, summary, tags and meta. */
  words: string[];
}

/** All that a person finds on a device without opening a history. The trash is among the memories. */
export interface View<Memory extends Shown = Shown, Link = { words: string[] }> {
  memories: Memory[];
  conflicts: { id: string; words: string[] }[];
  links: Link[];
}

interface Word {
  /** The birth of the memory that it was written in. A link's words have none. */
  birth: string | undefined;
  /** Where it was written or published. Each is one scope, or for a link those of both ends. */
  places: Scope[][];
  /** The device that typed it, unless it came in a file. */
  typedOn: string | undefined;
  /** The people who wrote or published it, and the teams that they have sent it to. */
  senders: Set<string>;
  teams: Set<string>;
  /** The devices that wrote it, until someone who saw it took it out. */
  owedTo: Set<string>;
  isTakenOut: boolean;
}

export const wordsIn = (text: string): string[] => [...new Set(text.match(/w\d+_[a-z]+\d_[a-z]+/g))];

export const wordsOf = ({ memories, conflicts, links }: View): Set<string> =>
  new Set([...memories, ...conflicts, ...links].flatMap(({ words }) => words));

export class Oracle {
  private readonly words = new Map<string, Word>();

  /** The device whose person acts now. */
  actingOn = '';

  /** A new word, which is nowhere yet. */
  coin(author: string, where: string, birth?: string): string {
    const word = `w${this.words.size + 1}_${author}_${where}`;
    this.words.set(word, {
      birth,
      typedOn: where === 'file' ? undefined : author,
      senders: new Set(),
      teams: new Set(),
      places: [],
      owedTo: new Set(),
      isTakenOut: false,
    });
    return word;
  }

  birthOf = ({ words }: Pick<Shown, 'words'>): string | undefined =>
    words.map((word) => this.words.get(word)?.birth).find(Boolean);

  wordsBornIn = (birth: string): string[] =>
    [...this.words].flatMap(([word, known]) => (known.birth === birth ? word : []));

  isTypedBy = (word: string, device: string): boolean =>
    personOf(this.words.get(word)?.typedOn ?? '') === personOf(device);

  isOwed = (word: string): boolean => !!this.words.get(word)?.owedTo.size;

  /** A person sends the words to this place, by writing, importing or moving them. */
  send(words: readonly string[], ...place: Scope[]): void {
    for (const word of words) {
      this.words.get(word)?.places.push(place);
      this.words.get(word)?.senders.add(personOf(this.actingOn));
    }
  }

  /** Loci has acknowledged the words to this device. */
  owe(words: readonly string[], device: string): void {
    for (const word of words) if (!this.words.get(word)!.isTakenOut) this.words.get(word)!.owedTo.add(device);
  }

  /** Someone who saw the words removed them. */
  takeOut(words: Iterable<string>): void {
    for (const word of words) Object.assign(this.words.get(word)!, { isTakenOut: true, owedTo: new Set() });
  }

  /** Someone who saw the words took them to another scope, which their writer may not have. What a colleague typed stays with them. */
  handOver(words: readonly string[], device: string): void {
    for (const word of words) {
      const known = this.words.get(word)!;
      const stays = (other: string) => other === known.typedOn && personOf(other) !== personOf(device);
      if (known.owedTo.size) known.owedTo = new Set([device, ...[...known.owedTo].filter(stays)]);
    }
  }

  /** A device erased a copy that it had made alone, which says nothing of another's. */
  takeOutOwnCopy(words: Iterable<string>, device: string): void {
    for (const word of words) this.words.get(word)!.owedTo.delete(device);
  }

  checkSent(device: string, { name, isTeam }: Recipient, text: string, carried: ReadonlySet<Choice>): void {
    for (const word of wordsIn(text)) {
      if (!this.mayBeIn(word, (scope) => carried.has(choiceOf(scope))))
        fail(`law 1: ${device} sent ${word} to ${name}, which carries only [${[...carried].join()}] for it`);
      const known = this.words.get(word);
      if (!isTeam || !known) continue;
      if (!this.mayBeIn(word, (scope) => carried.has(choiceOf(scope)) && !isPrivate(scope)))
        fail(`law 1: ${device} sent the private ${word} to the team ${name}`);
      if (known.senders.has(personOf(device))) known.teams.add(name);
      if (!known.teams.has(name)) fail(`law 1: ${device} passed ${word} from another team on to ${name}`);
    }
  }

  checkView(device: string, view: View): void {
    for (const { id, scope, words: own } of view.memories) {
      const words = [
        ...own,
        ...view.conflicts.flatMap((conflict) => (conflict.id === id ? conflict.words : [])),
      ];
      const birth = this.birthOf({ words });
      for (const word of words) {
        const other = this.words.get(word)?.birth;
        if (other && other !== birth)
          fail(`law 3: on ${device}, ${id} holds words of ${birth} and of ${other}`);
        // A link's words are in a memory only if they were saved from an erasure, in one of their scopes.
        const isPlaced = other ? this.mayBeIn(word, (each) => each === scope || `my${each}` === scope) : true;
        if (!isPlaced) fail(`law 1: on ${device}, ${word} is in ${id} of ${scope}, where nobody sent it`);
      }
    }
    const shown = wordsOf(view);
    for (const [word, { owedTo }] of this.words)
      if (owedTo.has(device) && !shown.has(word))
        fail(`law 2: ${device} has lost ${word}, which nobody who saw it took out`);
  }

  private mayBeIn(word: string, isOpen: (scope: Scope) => boolean): boolean {
    // A title that is made from a text may end in half a word.
    return this.words.get(word)?.places.some((place) => place.every(isOpen)) ?? true;
  }
}
