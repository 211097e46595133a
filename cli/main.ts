#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { complain, NO_VERDICT, runToExit } from './exit.js';
import { refuseRepeats } from './options.js';

const COMMANDS: Readonly<Record<string, () => Promise<(program: Command) => void>>> = {
  list: async () => (await import('./commands/list.js')).registerList,
  check: async () => (await import('./commands/check.js')).registerCheck,
  merge: async () => (await import('./commands/merge.js')).registerMerge,
  mutants: async () => (await import('./commands/mutants.js')).registerMutants,
  replay: async () => (await import('./commands/replay.js')).registerReplay,
  simulate: async () => (await import('./commands/simulate.js')).registerSimulate,
  claims: async () => (await import('./commands/claims.js')).registerClaims,
  diagram: async () => (await import('./commands/diagram.js')).registerDiagram,
  validate: async () => (await import('./commands/validate.js')).registerValidate,
  test: async () => (await import('./commands/test.js')).registerTest,
};

async function main(): Promise<number> {
  const { version, description } = createRequire(import.meta.url)('../../package.json');
  const program = new Command('ackspec')
    .description(description)
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text) => complain(text.replace(/^error: /, '')) });

  // Start-up stays short: only the command that is asked for is loaded, and it imports its work only when it runs.
  const asked = process.argv[2] ?? '';
  for (const [name, load] of Object.entries(COMMANDS)) {
    if (name === asked || !Object.hasOwn(COMMANDS, asked)) (await load())(program);
  }
  for (const command of program.commands) refuseRepeats(command);

  try {
    await program.parseAsync();
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? 0 : NO_VERDICT;
  }
  return Number(process.exitCode ?? 0);
}

void runToExit(main);
