import { expect, test } from 'vitest';
import { HELP } from '../../cli/help.js';
import { ackspec } from '../support/cli.js';
import { expectSession, PAGES, readPage, runCommands, SESSIONS, userFolder } from '../support/sessions.js';

const sessions = SESSIONS.filter(({ needsStacks }) => !needsStacks);

test.each(sessions.map((session) => [session.page, session.commands[0], session]))(
  '%s: %s',
  (_page, _command, session) => expectSession(session, userFolder()),
);

const ONE_LINERS = [
  ...Object.values(HELP).flatMap(({ examples }) => Object.keys(examples)),
  ...readPage('README.md').match(/(?<=\| `ackspec ).*(?=` \|)/g),
];

test.each([...new Set(ONE_LINERS)])('from --help or the README: %s', (line) => {
  const commands = ['ackspec replay spike.scenario --pcap spike.pcap > /dev/null', `ackspec ${line}`];
  const { status, stdout } = runCommands(commands, userFolder());
  expect(status, stdout).toBe(0);
});

// Some commands cannot run here: they need root, hours, or a file of the reader's.
test.each(Object.keys(HELP))('each flag that the manual gives to %s exists', (name) => {
  const known = ackspec([name, '--help']).stdout.match(/(?<=^ {2}(?:-\w, )?)--[\w-]+/gm);
  const uses = PAGES.flatMap(
    (page) => readPage(page).match(new RegExp(`ackspec ${name} [^\`|\n]*`, 'g')) ?? [],
  );
  const flags = uses.flatMap((use) => use.replace(/".*?"|'.*?'/g, '').match(/(?<= )--[\w-]+/g) ?? []);
  expect(flags.filter((flag) => !known.includes(flag))).toEqual([]);
});
