import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openCore } from '../../../test/support/core';
import { expectAgreement, openPair } from '../../../test/support/devices';
import { LociError } from '../../shared/errors';
import type { Run } from '../../shared/operations';
import { Draft, type Unsaved } from './draft';

const UNREACHABLE = new LociError({ code: 'SERVICE_UNAVAILABLE', message: 'Gone.', remediation: 'Wait.' });
type Fault = 'none' | 'request lost' | 'answer lost';

/** A draft on a real store, over a line whose answers can be held back or lost. */
async function openDraft(content: string, core = openCore()) {
  const { id } = await core.add(content, { title: `Notes ${crypto.randomUUID()}` });
  const line = {
    fault: 'none' as Fault,
    held: undefined as Promise<void> | undefined,
    journal: null as Unsaved | null,
  };
  const run = (async (name, input) => {
    if (line.fault === 'request lost') throw UNREACHABLE;
    const output = await core.run(name, input);
    await line.held;
    if (line.fault === 'answer lost') throw UNREACHABLE;
    return output;
  }) as Run;
  const start = (from: string | Unsaved) => {
    const started = new Draft(run, (unsaved) => (line.journal = structuredClone(unsaved)), from);
    onTestFinished(() => started.discard());
    return started;
  };
  const draft = start(id);
  await draft.refresh();

  const claude = core.client();
  const shown = () => draft.state.getState().text!.content;
  return {
    ...core,
    id,
    draft,
    line,
    start,
    claude,
    shown,
    type: (change: (content: string) => string) => draft.edit({ content: change(shown()) }),
    stored: async () =>
      (await core.run('get_memory', { memory_id: id, count_use: false, include_trashed: true })).memory,
    history: async () =>
      (await core.run('get_memory_history', { memory_id: id, limit: 1000 })).revisions.map(
        (revision) => revision.content,
      ),
    claudeEdits: async (change: (content: string) => string) => {
      const { memory } = await claude('get_memory', { memory_id: id });
      await claude('update_memory', { memory_id: id, content: change(memory.content) });
    },
    holdAnswers: () => {
      let release!: () => void;
      line.held = new Promise((resolve) => (release = resolve));
      return release;
    },
  };
}

const nextTurn = () => new Promise(setImmediate);

describe('saving', () => {
  test('a burst of typing is one revision, and leaves the journal empty', async () => {
    const { draft, type, history, line } = await openDraft('Kiln');
    for (const word of [' fires', ' on', ' Monday']) {
      type((text) => text + word);
      expect(line.journal?.edits.content).toContain(word);
      await draft.save();
    }
    expect(await history()).toEqual(['Kiln fires on Monday', 'Kiln']);
    expect(line.journal).toBeNull();
    expect(draft.state.getState().isSaved).toBe(true);
  });

  test('saves by itself after a pause', async () => {
    const { type, stored } = await openDraft('Kiln');
    type(() => 'Kiln 2');
    await expect.poll(async () => (await stored()).content, { timeout: 15_000 }).toBe('Kiln 2');
  });

  test('an emptied title stays empty on screen, and follows the first line in the store', async () => {
    const { draft, stored } = await openDraft('Kiln\nfires');
    draft.edit({ title: '' });
    await draft.save();
    expect([draft.state.getState().text?.title, (await stored()).title]).toEqual(['', 'Kiln']);
  });

  test('a new memory is its own, even while its text equals another’s', async () => {
    const { start, run, add } = await openDraft('x');
    const twin = await add('Kiln');
    const draft = start({ memoryId: 'fresh', revision: null, edits: {} });
    for (const content of ['Kiln', 'Kiln two']) {
      draft.edit({ content });
      await draft.save();
    }
    expect((await run('get_memory', { memory_id: twin.id })).memory.content).toBe('Kiln');
    expect((await run('get_memory_history', { memory_id: 'fresh' })).revisions).toMatchObject([
      { content: 'Kiln two' },
    ]);
  });
});

describe('a text that was saved stays as a version', () => {
  async function saved(content = 'Kiln fires on Monday') {
    const opened = await openDraft('Kiln');
    const write = async (text: string, draft = opened.draft) => {
      draft.edit({ content: text });
      await draft.save();
    };
    await write(content);
    return { ...opened, write };
  }

  test('when the person leaves the editor and comes back', async () => {
    const { draft, write, history } = await saved();
    draft.setFocused(false);
    draft.setFocused(true);
    await write('Kiln fires on Fri');
    await write('Kiln fires on Friday');
    expect(await history()).toEqual(['Kiln fires on Friday', 'Kiln fires on Monday', 'Kiln']);
  });

  test('after a reload, even if a field is changed first', async () => {
    const { start, id, write, history } = await saved();
    const reloaded = start(id);
    await reloaded.refresh();
    reloaded.edit({ pinned: true });
    await reloaded.save();
    await write('Kiln fires on Friday', reloaded);
    expect(await history()).toEqual(['Kiln fires on Friday', 'Kiln fires on Monday', 'Kiln']);
  });

  test.each([
    ['all of a short text', 'Code 4711', 'x'],
    [
      'a sentence of a long one',
      `${'Stays. '.repeat(99)}The spare key is under the blue flower pot.`,
      'Stays. '.repeat(99),
    ],
  ])('when %s is deleted', async (_, content, left) => {
    const { write, history } = await saved(content);
    await write(left);
    expect(await history()).toEqual([left, content, 'Kiln']);
  });

  test('in most part, when it is deleted word by word', async () => {
    const words = Array.from({ length: 30 }, (_, i) => `word${i}`);
    const { write, history } = await saved(words.join(' '));
    for (let left = 29; left > 0; left--) await write(words.slice(0, left).join(' '));
    expect((await history()).join()).toContain(words.slice(0, 26).join(' '));
  });

  test('but not for a slip that is corrected', async () => {
    const { write, history } = await saved('Kiln fires on Mnoday');
    await write('Kiln fires on M');
    await write('Kiln fires on Monday');
    expect(await history()).toEqual(['Kiln fires on Monday', 'Kiln']);
  });
});

describe('fields', () => {
  test('show at once, wait out a lost server, and keep a tag that a client adds meanwhile', async () => {
    const { draft, line, claude, id, stored } = await openDraft('Kiln');
    line.fault = 'request lost';
    draft.editTags(['clay', 'ash']);
    draft.editTags(['clay']);
    draft.edit({ context: { note: 'Ask first' } });
    await draft.save();
    expect(draft.state.getState().memory).toMatchObject({ tags: ['clay'], context: { note: 'Ask first' } });
    await claude('update_memory', { memory_id: id, add_tags: ['fire'] });
    line.fault = 'none';
    await draft.save();
    expect(await stored()).toMatchObject({ tags: ['fire', 'clay'], context: { note: 'Ask first' } });
  });

  test('one that is refused does not hold up the text', async () => {
    const { draft, stored } = await openDraft('Kiln');
    draft.edit({ content: 'Kiln 2', source: 'x'.repeat(2_000) });
    await draft.save();
    expect(await stored()).toMatchObject({ content: 'Kiln 2', source: null });
    expect(draft.state.getState()).toMatchObject({
      isSaved: true,
      refusal: { message: expect.stringContaining('source') },
    });
  });
});

describe('when a client changes the open memory', () => {
  test('unsaved text is not replaced, and the save combines both', async () => {
    const { draft, type, claudeEdits, shown, stored } = await openDraft('one\ntwo\nthree');
    type((text) => text.replace('one', 'ONE'));
    await claudeEdits((text) => text.replace('three', 'THREE'));
    await draft.refresh();
    expect(shown()).toBe('ONE\ntwo\nthree');
    await draft.save();
    expect([shown(), (await stored()).content]).toEqual(['ONE\ntwo\nTHREE', 'ONE\ntwo\nTHREE']);
  });

  test('keys pressed while a merged answer is on its way are kept, and so is the change', async () => {
    const { draft, type, claudeEdits, shown, holdAnswers } = await openDraft('one\ntwo\nthree');
    await claudeEdits((text) => text.replace('three', 'THREE'));
    type((text) => text.replace('one', 'one a'));
    const release = holdAnswers();
    const saving = draft.save();
    await nextTurn();
    type((text) => text.replace('one a', 'one a b'));
    release();
    await saving;
    expect(shown()).toBe('one a b\ntwo\nthree');
    await draft.save();
    expect(shown()).toBe('one a b\ntwo\nTHREE');
  });

  test('a slow read does not bring back older text', async () => {
    const { draft, type, shown, holdAnswers } = await openDraft('one');
    const release = holdAnswers();
    const reading = draft.refresh();
    await nextTurn();
    type(() => 'one two');
    const saving = draft.save();
    release();
    await Promise.all([reading, saving]);
    expect(shown()).toBe('one two');
  });

  test('words that lose to a later edit stay under the cursor, and wait as a conflict', async () => {
    const { draft, type, claude, id, shown, stored, history } = await openDraft('Fire on Monday');
    await claude('get_memory', { memory_id: id });
    draft.setFocused(true);
    type(() => 'Fire on Tuesday');
    await draft.save();
    await claude('update_memory', { memory_id: id, content: 'Fire on Friday' });
    await draft.refresh();
    expect(shown()).toBe('Fire on Tuesday');

    draft.setFocused(false);
    await expect.poll(shown).toBe('Fire on Friday');
    expect((await stored()).conflicted).toBe(true);
    expect(await history()).toContain('Fire on Tuesday');
  });

  test('typing that wins a clash shows the rest of the other edit at once', async () => {
    const { draft, type, claudeEdits, shown } = await openDraft('Fire on Monday');
    draft.setFocused(true);
    type(() => 'Fire on Tuesday');
    await claudeEdits(() => 'Fire on Friday\nBring wood');
    await draft.save();
    expect(shown()).toBe('Fire on Tuesday\nBring wood');
  });

  test('a move to the trash gives way to the typing', async () => {
    const { draft, type, claude, id, stored } = await openDraft('one');
    type(() => 'one two');
    await claude('delete_memory', { memory_id: id });
    await draft.save();
    expect(await stored()).toMatchObject({ content: 'one two', trashed_at: null });
  });

  test('after a permanent deletion the text stays on screen and in the journal', async () => {
    const { draft, type, run, id, shown, line } = await openDraft('one');
    await run('erase_memories', { memory_ids: [id] });
    type(() => 'one two');
    await draft.save();
    expect(draft.state.getState()).toMatchObject({ isSaved: false, failure: { code: 'MEMORY_NOT_FOUND' } });
    expect([shown(), line.journal?.edits.content]).toEqual(['one two', 'one two']);
  });
});

test('a sync in the middle of a burst keeps both devices’ text, with no conflict', async () => {
  const { a, b } = await openPair();
  const { draft, type, id, shown } = await openDraft('one\ntwo\nthree', a);
  type((text) => text.replace('one', 'one a'));
  await draft.save();
  await a.sync();
  await b.sync();
  await b.edit(id, { content: 'one a\ntwo\nTHREE' });
  await b.sync();
  type((text) => text.replace('one a', 'one a b'));
  await draft.save();
  type((text) => text.replace('one a b', 'one a b c'));
  await a.sync();
  await draft.refresh();
  await draft.save();
  await expectAgreement(a, b);
  expect(shown()).toBe('one a b c\ntwo\nTHREE');
  expect(await b.get(id)).toMatchObject({ content: shown(), conflicted: false });
});

describe.each(['request lost', 'answer lost'] as const)('with the %s', (fault) => {
  async function failOnce() {
    const opened = await openDraft('one');
    opened.type(() => 'one two');
    await opened.draft.save();
    opened.line.fault = fault;
    opened.type(() => 'one two three');
    await opened.draft.save();
    expect(opened.draft.state.getState()).toMatchObject({ isSaved: false, failure: { message: 'Gone.' } });
    opened.type(() => 'one two three four');
    opened.line.fault = 'none';
    return opened;
  }

  test('the next save mends it, with no conflict', async () => {
    const { draft, stored } = await failOnce();
    await draft.save();
    expect(await stored()).toMatchObject({ content: 'one two three four', conflicted: false });
    expect(draft.state.getState().failure).toBeUndefined();
  });

  test('another page finishes it from the journal', async () => {
    const { draft, start, line, stored } = await failOnce();
    const resumed = start(line.journal!);
    expect(resumed.state.getState().text).toEqual(draft.state.getState().text);
    await resumed.save();
    expect(await stored()).toMatchObject({ content: 'one two three four', conflicted: false });
  });

  test('a new memory is made once', async () => {
    const { start, line, run } = await openDraft('x');
    const draft = start({ memoryId: 'fresh', revision: null, edits: { content: 'Ki' } });
    line.fault = fault;
    await draft.save();
    line.fault = 'none';
    draft.edit({ content: 'Kiln' });
    await draft.save();
    expect((await run('get_memory_history', { memory_id: 'fresh' })).revisions).toMatchObject([
      { content: 'Kiln' },
    ]);
  });
});

test('in any order of typing, saves, reads, faults and a client’s edits, every word survives', async () => {
  const core = openCore();
  const step = fc.constantFrom(
    'type',
    'type',
    'claude',
    'save',
    'read',
    'wait',
    'none',
    'request lost',
    'answer lost',
  );
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 24 }), async (steps) => {
      const { draft, type, claudeEdits, line, shown, stored, run, id } = await openDraft(
        'top\nmiddle\nend',
        core,
      );
      const words: string[] = [];
      const word = () => words[words.push(`w${words.length}x`) - 1];
      for (const action of steps) {
        if (action === 'type') type((text) => text.replace('top', `top ${word()}`));
        else if (action === 'claude') await claudeEdits((text) => `${text} ${word()}`);
        else if (action === 'save') void draft.save();
        else if (action === 'read') void draft.refresh();
        else if (action === 'wait') await nextTurn();
        else line.fault = action;
      }
      await nextTurn();
      line.fault = 'none';
      await draft.save();
      await draft.refresh();

      const memory = await stored();
      expect(shown()).toBe(memory.content);
      // Only a save whose answer was lost can come to overlap with itself, and then it waits as a conflict.
      expect(memory.conflicted && !steps.includes('answer lost')).toBe(false);
      const { revisions } = await run('get_memory_history', { memory_id: id });
      const heads = revisions.filter((one) => !revisions.some(({ parents }) => parents.includes(one.id)));
      const kept = memory.conflicted ? heads.map(({ content }) => content).join() : memory.content;
      expect(words.filter((one) => !kept.includes(one))).toEqual([]);
    }),
    { seed: 4, numRuns: 60 },
  );
});
