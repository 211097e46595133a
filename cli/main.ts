#!/usr/bin/env node
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Command, CommanderError } from 'commander';
import { complain, NO_VERDICT, runToExit } from './exit.js';
import { addHelp } from './help.js';
import { refuseRepeats } from './options.js';

const COMMANDS: Readonly<Record<string, () => Promise<(program: Command) => void>>> = {
  check: async () => (await import('./commands/check.js')).registerCheck,
  test: async () => (await import('./commands/test.js')).registerTest,
  validate: async () => (await import('./commands/validate.js')).registerValidate,
  simulate: async () => (await import('./commands/simulate.js')).registerSimulate,
  replay: async () => (await import('./commands/replay.js')).registerReplay,
  list: async () => (await import('./commands/list.js')).registerList,
  diagram: async () => (await import('./commands/diagram.js')).registerDiagram,
  claims: async () => (await import('./commands/claims.js')).registerClaims,
  mutants: async () => (await import('./commands/mutants.js')).registerMutants,
  merge: async () => (await import('./commands/merge.js')).registerMerge,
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
  addHelp(program, fileURLToPath(new URL('../../docs/', import.meta.url)));

  try {
    await program.parseAsync();
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    return error.exitCode === 0 ? 0 : NO_VERDICT;
  }
  return Number(process.exitCode ?? 0);
}

void runToExit(main);
