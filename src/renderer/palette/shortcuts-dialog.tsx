import type { ReactNode } from 'react';
import { allCommands } from '../app/commands';
import { keyNames } from '../app/keys';
import { Dialog, Kbd, showDialog } from '../kit';
import './shortcuts.css';

interface Entry {
  group: string;
  title: string;
  shortcut: string;
}

const entries = (group: string, titles: Record<string, string>): Entry[] =>
  Object.entries(titles).map(([shortcut, title]) => ({ group, title, shortcut }));

/** Keys that are no command, or whose command is there only while a memory is open or selected. */
const ALWAYS_LISTED = [
  ...entries('Memory', {
    e: 'Edit the text',
    'mod+e': 'Write or preview',
    l: 'Link to a memory',
    'shift+h': 'History',
    'mod+backspace': 'Move to the trash',
    escape: 'Leave the field, then close',
  }),
  ...entries('Writing', {
    '[ [': 'Link to a memory',
    'mod+click': 'Open a link',
    'mod+b': 'Bold',
    'mod+i': 'Italic',
  }),
  ...entries('List', {
    'arrowup arrowdown': 'Move',
    enter: 'Open',
    x: 'Select',
    'shift+arrowdown': 'Select a range',
    'shift+f10': 'Show the menu',
    r: 'Restore from the trash',
  }),
  ...entries('Today', {
    y: 'Keep',
    e: 'Correct',
    d: 'Drop',
    x: 'Mark as done',
    r: 'Restore from the trash',
  }),
  ...entries('Selection', {
    'mod+a': 'Select all',
    t: 'Tag',
    m: 'Move to a workspace',
    a: 'Archive',
    delete: 'Move to the trash',
    escape: 'Clear the selection',
  }),
];
const FIRST_GROUPS = ['General', 'Navigate'];

function listed(): Entry[] {
  const commands = allCommands().flatMap(({ group = 'General', title, shortcut }) =>
    shortcut ? { group, title: title.replace(/…$/, ''), shortcut } : [],
  );
  return [...ALWAYS_LISTED, ...commands].filter(
    (entry, index, all) =>
      all.findIndex(
        ({ group, shortcut, title }) =>
          group === entry.group && (shortcut === entry.shortcut || title === entry.title),
      ) === index,
  );
}

export function showShortcuts(): Promise<void> {
  const all = listed();
  const group = (name: string): ReactNode => (
    <section key={name}>
      <h3 className="muted small">{name}</h3>
      <dl>
        {all
          .filter((entry) => entry.group === name)
          .map(({ title, shortcut }) => (
            <div key={shortcut} className="row between">
              <dt>{title}</dt>
              <dd>
                <Kbd shortcut={shortcut} />
                <span className="visually-hidden">{keyNames(shortcut).join(' ')}</span>
              </dd>
            </div>
          ))}
      </dl>
    </section>
  );
  return showDialog((close) => (
    <Dialog
      title="Keyboard shortcuts"
      description="Single keys do nothing while you type in a field."
      size="large"
      onClose={() => close()}
    >
      <div className="shortcuts" role="group" aria-label="Shortcuts" tabIndex={0}>
        {[...new Set([...FIRST_GROUPS, ...all.map((entry) => entry.group)])].map(group)}
      </div>
    </Dialog>
  ));
}
