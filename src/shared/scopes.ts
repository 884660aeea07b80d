/** Stands where a workspace's id does, for life outside work. No project sees it, and no team gets it. */
export const PERSONAL = ':personal';

/** What a client can be confined to, beside workspaces. `project` is whichever one it works in. */
export const SCOPE_WORDS = ['global', 'personal', 'project'] as const;

/** The last part of its id, which is a workspace's name until someone gives it another. */
export const defaultWorkspaceName = (id: string): string =>
  id === PERSONAL ? 'Personal' : (id.split(/[\\/]/).findLast(Boolean) ?? id);

export const inQuotes = (names: readonly string[]): string =>
  new Intl.ListFormat('en').format(names.map((name) => `“${name}”`));

/** Who sees a memory, given the names of the teams' remotes that get it. */
export const describeAudience = (teams: readonly string[], reader: 'you' | 'the user' = 'you'): string =>
  teams.length
    ? `Shared with everyone on the ${teams.length > 1 ? 'teams' : 'team'} ${inQuotes(teams)}.`
    : `Only ${reader} can see it.`;

export const describeTakingBack = (teams: readonly string[]): string =>
  `At the next sync it is removed from ${inQuotes(teams)} and from colleagues’ devices. It may have been read already, and what a colleague wrote in it stays with them.`;
