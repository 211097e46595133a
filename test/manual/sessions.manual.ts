import { expect, test } from 'vitest';
import { HELP } from '../../cli/help.js';
import { expectSession, runCommands, SESSIONS, userFolder } from '../support/sessions.js';

const sessions = SESSIONS.filter(({ needsStacks }) => !needsStacks);

test.each(sessions.map((session) => [session.page, session.commands[0], session]))(
  '%s: %s',
  (_page, _command, session) => expectSession(session, userFolder()),
);

test.each(Object.values(HELP).flatMap(({ examples }) => Object.keys(examples)))('--help: %s', (line) => {
  const commands = ['ackspec replay spike.scenario --pcap spike.pcap > /dev/null', `ackspec ${line}`];
  const { status, stdout } = runCommands(commands, userFolder());
  expect(status, stdout).toBe(0);
});
