/** An import says who will see it, and sends a team no credential unless the person chooses so. */
import { expect, test } from 'vitest';
import { DIARY, everythingOn, startTeam, syncAll, TEAM, textsOn } from '../laws/support';
import { writeTree } from './support';

const TOKEN = `ghp_${'a1B2'.repeat(9)}`;
const NOTES = { 'Deploy.md': `---\nkey: ${TOKEN}\n---\nUse ${TOKEN} for it`, 'Plain.md': 'Nothing here' };

test('credentials are named by their file, and masked by default only where a team would get them', async () => {
  const { ann, bob } = await startTeam();
  const path = writeTree(NOTES);
  const places = (masked: boolean) => [{ file: 'Deploy.md', kinds: ['GitHub token'], masked }];
  expect(await ann.run('import_memories', { path, workspace: DIARY })).toMatchObject({
    scopes: [{ workspace: DIARY, teams: [] }],
    credentials: { found: 2, masked: 0, places: places(false) },
  });
  expect(await ann.run('import_memories', { path, workspace: TEAM })).toMatchObject({
    scopes: [{ workspace: TEAM, teams: [expect.any(String)], count: 2 }],
    credentials: { masked: 2, places: places(true) },
  });
  await syncAll(ann, bob);
  expect(await textsOn(ann, DIARY)).toContain(`Use ${TOKEN} for it`);
  expect(await textsOn(bob)).toEqual(['Nothing here', 'Use [masked GitHub token] for it']);
  expect(await everythingOn(bob)).not.toContain(TOKEN);
  const chosen = await ann.run('import_memories', {
    path,
    workspace: TEAM,
    mask_credentials: false,
    dry_run: true,
  });
  expect(chosen.credentials.masked).toBe(0);
});

test('a private import into a team’s workspace reaches no colleague, with its placeholders', async () => {
  const { ann, bob } = await startTeam();
  const file =
    '{"type":"entity","name":"Ida","observations":["Owes me"]}\n{"type":"relation","from":"Ida","to":"Zanzibar","relationType":"fled to"}';
  const path = `${writeTree({ file })}/file`;
  expect((await ann.run('import_memories', { path, workspace: TEAM, private: true })).scopes).toMatchObject([
    { private: true, teams: [] },
  ]);
  await syncAll(ann, bob);
  expect(await textsOn(ann, TEAM)).toContain('- Owes me');
  expect(await everythingOn(bob)).not.toMatch(/Ida|Zanzibar|fled/);
});
