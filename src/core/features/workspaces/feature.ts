import type { Output } from '../../../shared/operations';
import type { workspaceOperations } from '../../../shared/operations/workspaces';
import { SCOPE_WORDS } from '../../../shared/scopes';
import type { Call, Feature } from '../../kernel/call';
import { readClientScopes, saveClientScopes } from '../../model/workspace/confinement';
import { workspaceName } from '../../model/workspace/identity';

const organise = (): Promise<typeof import('./organise')> => import('./organise');
const offers = (): Promise<typeof import('./offers')> => import('./offers');

function listClientScopes({ store }: Call): Output<'list_client_scopes'> {
  return { clients: [...readClientScopes(store.db)].map(([client, scopes]) => ({ client, scopes })) };
}

export const workspacesFeature: Feature<typeof workspaceOperations> = {
  handlers: {
    list_workspaces: async (call, input) => (await organise()).listWorkspaces(call, input),
    list_workspace_names: ({ store: { db } }) => ({
      names: db
        .column<string>("SELECT id FROM records WHERE kind = 'workspace' AND cells ->> '$.name[1]' NOT NULL")
        .map((id) => ({ id, name: workspaceName(db, id) })),
    }),
    rename_workspace: async (call, input) => (await organise()).renameWorkspace(call, input),
    join_workspaces: async (call, input) => (await organise()).joinWorkspaces(call, input),
    split_workspace: async (call, input) => (await organise()).splitWorkspace(call, input),
    list_scope_offers: async (call) => (await offers()).listOffers(call),
    dismiss_scope_offers: async (call, input) => (await offers()).dismissOffers(call, input),
    list_client_scopes: listClientScopes,
    async set_client_scopes(call, { client, scopes }) {
      const { store } = call;
      const { requireWorkspace } = await organise();
      const isWord = (scope: string): boolean => SCOPE_WORDS.some((word) => word === scope);
      const chosen = scopes?.map((scope) =>
        isWord(scope) ? scope : requireWorkspace(store, scope, { mayBeNew: true }),
      );
      store.db.write(() => saveClientScopes(store.db, client, chosen));
      return listClientScopes(call);
    },
  },
};
