/** What simulated users ask for. The wordings are model-written; `_` stands for a subject. */

export interface Need {
  /** Tools that could serve it. Each user wants one of them, drawn evenly. */
  tools: string[];
  /** The first four are used in training, and the rest only to measure. */
  wordings: string[];
}

export const TRAINING_WORDINGS = 4;

export const NEEDS: Need[] = [
  {
    tools: ['recall_memories', 'search_memories'],
    wordings: [
      'what do we know about _',
      'look up _',
      'anything known on _?',
      'check what we have on _',
      'do we know anything regarding _',
      'look _ up for me',
      'check whether _ is known',
    ],
  },
  {
    tools: ['recall_memories', 'search_memories'],
    wordings: [
      'find notes mentioning _',
      'which notes mention _',
      'search my notes for _',
      'dig out entries about _',
      'find entries that mention _',
      'dig through the notes on _',
      'any notes with _ in them',
    ],
  },
  {
    tools: ['store_memory'],
    wordings: [
      'remember that _ is settled',
      'save this decision on _',
      'note down the rule for _',
      'keep this about _ for later',
      'save the rule on _ for later',
      'remember the decision about _',
      'keep a record of _',
    ],
  },
  {
    tools: ['update_memory', 'store_memory'],
    wordings: [
      '_ has changed',
      'the facts on _ are outdated',
      'correct what we said about _',
      '_ works differently now',
      'what we said on _ is outdated now',
      'the facts about _ changed',
      'we handle _ differently, correct it',
    ],
  },
  {
    tools: ['get_memory', 'get_related_memories', 'recall_memories'],
    wordings: [
      'tell me more about _',
      'go deeper into _',
      'more details on _',
      'expand on _',
      'go into more depth on _',
      'expand the details of _',
      'tell me the deeper story of _',
    ],
  },
  {
    tools: ['get_related_memories', 'recall_memories'],
    wordings: [
      'what caused the trouble with _',
      'what led to _',
      'background behind _',
      'trace the reasons for _',
      'trace what led up to _',
      'the reasons behind the trouble in _',
      'background on what caused _',
    ],
  },
  {
    tools: ['get_briefing', 'get_recent_activity', 'recall_memories'],
    wordings: [
      'catch me up on _',
      'where do things stand with _',
      'status of _',
      'get me up to speed on _',
      'how do things stand on _',
      'current status for _',
      'help me catch up with _',
    ],
  },
  {
    tools: ['create_relationship'],
    wordings: [
      'link this to _',
      'connect the fix with _',
      'this one solves _',
      'tie these together under _',
      'tie the fix to _',
      'connect these two on _',
      'link them together as _',
    ],
  },
  {
    tools: ['delete_memory', 'update_memory'],
    wordings: [
      '_ is obsolete',
      'we dropped _',
      'retire the entry on _',
      'forget _, we stopped using it',
      'retire _, it is obsolete',
      'we stopped _',
      'forget the dropped plan for _',
    ],
  },
];

export const SUBJECTS =
  `invoice rounding, kiln schedule, staging database, login timeout, image cache, release train,
  queue retries, font licence, tax export, backup window, gate code, vendor contract, test runner, dark theme,
  rate limits, onboarding mail, build server, price list, travel policy, webhook signing`.split(/,\s+/);
