import type { explorerOperations } from '../../../shared/operations/explorer';
import type { Feature } from '../../kernel/call';
import { clause } from '../../platform/db/sql';
import { forgetOnMap } from './map/forget';

export const explorerFeature: Feature<typeof explorerOperations> = {
  handlers: {
    get_graph: async (call, input) => (await import('./graph')).getGraph(call, input),
    get_graph_changes: async (call, input) => (await import('./graph')).getGraphChanges(call, input),
    save_positions: async (call, input) => (await import('./positions')).savePositions(call, input),
    update_map: async (call, input) => (await import('./map/arrange')).updateMap(call, input),
    rearrange_map: async (call) => (await import('./map/arrange')).rearrangeMap(call),
    list_topics: async (call, input) => (await import('./map/topics')).listTopics(call, input),
    list_inferred_links: async (call, input) =>
      (await import('./map/inferred')).listInferredLinks(call, input),
    explain_inferred_link: async (call, input) =>
      (await import('./map/inferred')).explainInferredLink(call, input),
    list_outdated: async (call, input) => (await import('./time')).listOutdated(call, input),
    get_timeline: async (call) => (await import('./time')).getTimeline(call),
    explain_call: async (call, input) => (await import('./explain-call')).explainCall(call, input),
  },
  onErase: (db, { row }) => forgetOnMap(db, clause('row = ?', row)),
};
