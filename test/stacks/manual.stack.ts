import { test } from 'vitest';
import { expectSession, ROOT, SESSIONS } from '../support/sessions.js';

const sessions = SESSIONS.filter(({ needsStacks }) => needsStacks);

test.each(sessions.map((session) => [session.page, session.commands[0], session]))(
  '%s: %s',
  (_page, _command, session) => expectSession(session, ROOT),
);
