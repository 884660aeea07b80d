import { perform, toNumber, toSwitch, type CommandGroup } from '../command';

interface LearningOptions {
  rollout?: number;
  retention?: number;
  reset?: boolean;
}

export const learningCommands: CommandGroup = {
  register(program) {
    program
      .command('insights')
      .description('show what Loci has learned from use, and whether it helps')
      .option('--days <count>', 'how far back to look; default: 30', toNumber)
      .action(({ days }: { days?: number }) =>
        perform(async (run) => {
          const json = await run('get_insights', {
            days,
            utc_offset_minutes: -new Date().getTimezoneOffset(),
          });
          return { json, text: (await import('../insights-text')).describeInsights(json) };
        }),
      );

    program
      .command('learning')
      .description('show or change how Loci learns from use')
      .argument('[state]', 'on or off', toSwitch)
      .option('--rollout <percent>', 'the share of sessions that get what was learned', toNumber)
      .option('--retention <days>', 'how long calls stay in the log', toNumber)
      .option('--reset', 'forget the call log and all that was learned; memories stay')
      .action((enabled: boolean | undefined, { rollout, retention, reset }: LearningOptions) =>
        perform(async (run) => {
          const change = { enabled, rollout_percent: rollout, retention_days: retention };
          const settings = await run('set_learning_settings', change);
          const forgotten = reset ? await run('reset_learning', {}) : undefined;
          const { describeLearning } = await import('../insights-text');
          return { json: { ...settings, ...forgotten }, text: describeLearning(settings, forgotten) };
        }),
      );
  },
};
