import type { todayOperations } from '../../../shared/operations/today';
import type { Feature } from '../../kernel/call';

export const todayFeature: Feature<typeof todayOperations> = {
  handlers: {
    list_news: async (call, input) => (await import('./news')).listNews(call, input),
    count_news: async (call) => (await import('./news')).countNews(call),
    mark_news: async (call, input) => (await import('./news')).markNews(call, input),
    get_agenda: async (call) => (await import('./agenda')).getAgenda(call),
    preview_briefing: async (call, input) =>
      (await import('./preview-briefing')).previewBriefing(call, input),
  },
};
