import * as z from 'zod';
import type { PassageHit } from '../../shared/conversation';
import { DATA_NOTICE, quotePassage } from '../../shared/quote-memory';
import { shorten } from '../../shared/title';
import { withinBudget } from '../budget';
import { lines } from '../cards';
import { operationTool, type Tool } from '../tool';

const SHOWN_LENGTH = 1_500;

export const quotePassages = (passages: readonly PassageHit[]): string =>
  lines(
    'Said in earlier conversations, and perhaps changed since. get_conversation reads on from a passage.',
    ...passages.map(({ conversation, ...passage }) =>
      quotePassage(passage, { in: shorten(conversation.title, 60) }),
    ),
  );

export const conversationTools: Tool[] = [
  operationTool('get_conversation', {
    advertised: ['id', 'before', 'after'],
    output: z.object({}),
    answer({ passages: all, ...rest }) {
      const { conversation, passage_id } = rest;
      const at = all.findIndex(({ id }) => id === passage_id);
      // The passage that was asked for is whole, and the nearest are kept where not all fit.
      const near = all.map((passage, index) => ({
        ...passage,
        text: index === at ? passage.text : shorten(passage.text, SHOWN_LENGTH),
        index,
      }));
      const passages = withinBudget(near.toSorted((a, b) => Math.abs(a.index - at) - Math.abs(b.index - at)))
        .sort((a, b) => a.index - b.index)
        .map(({ index, ...passage }) => passage);
      const has_earlier = rest.has_earlier || passages[0]?.id !== all[0]?.id;
      const has_later = rest.has_later || passages.at(-1)?.id !== all.at(-1)?.id;
      return {
        text: lines(
          `From a conversation in ${conversation.client}. ${DATA_NOTICE}`,
          ...passages.map((passage) =>
            quotePassage(passage, { stored: passage.memories.map(({ id }) => id).join(', ') }),
          ),
          `${has_earlier ? 'More was said before' : 'It begins here'}, and ${has_later ? 'more after' : 'nothing after'}. A passage's own id gives all of it.`,
        ),
        structured: { ...rest, passages, has_earlier, has_later },
      };
    },
  }),
];
