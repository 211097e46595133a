import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { linkToSection } from '../../cli/report/html/source-links.js';
import { deadLinks } from '../../docs/site/links.js';
import { navigationOf } from '../../docs/site/navigation.js';
import { toggled, withoutFaults, withProfile } from '../../docs/site/playground/edit.js';
import { flightsOf } from '../../docs/site/playground/flights.js';
import { record } from '../../properties/search/replay.js';
import { parseScenario } from '../../spec/scenario/parse.js';
import { scratchFolder } from '../support/cli.js';

const scenario = (...lines) => ['ackspec scenario 1', 'write 3000', ...lines].join('\n');

test('a link to no file or to no place is dead, and so is a script from the network', () => {
  const folder = scratchFolder();
  const alive = ['../b.html', '../b.html#here', '../b.html#scenario=x', 'https://example.org/'];
  const dead = ['b.html', '../b.html#there', '#here', '../', '../../'];
  const links = [...alive, ...dead].map((link) => `<a class="x" href="${link}">`);
  mkdirSync(join(folder, 'inner'));
  writeFileSync(join(folder, 'inner/a.html'), `${links}<script src="https://example.org/x.js"></script>`);
  writeFileSync(join(folder, 'b.html'), '<h1 id="here">');
  expect(deadLinks(folder)).toEqual(
    [...dead, 'https://example.org/x.js'].map((link) => `inner/a.html: ${link}`),
  );
});

test.each([
  ['lose segment 1', 'lose segment 3', ['lose segment 1', 'lose segment 3']],
  ['lose segment 1-3', 'lose segment 2', ['lose segment 1', 'lose segment 3']],
  ['lose segment 2', 'lose ack 2', ['lose segment 2', 'lose ack 2']],
  ['lose segment 2', 'lose segment 2 copy 2', ['lose segment 2', 'lose segment 2 copy 2']],
  ['lose retransmission 1', 'lose segment 2 copy 2', []],
  ['stall ack 2 for 1s', 'stall ack 2 for 2s', []],
])('with "%s", a click for "%s" leaves %j', (before, click, after) => {
  const [rule] = parseScenario(scenario(click)).rules;
  expect(toggled(scenario(before), rule, rule.copy - 1)).toBe(scenario(...after));
});

test('an edit leaves comments, a name and a transcript as they are', () => {
  const [rule] = parseScenario(scenario('lose segment 2')).rules;
  const text = (...lines) => scenario('name lose #1', '# lose ack 1', ...lines, '', '----', 'lose this');
  expect(toggled(text(), rule)).toBe(text('lose segment 2'));
  expect(toggled(text('lose ack 2', ' LOSE segments 1-3  # why'), rule)).toBe(
    text('lose ack 2', 'lose segment 1  # why', 'lose segment 3'),
  );
  expect(withoutFaults(text('lose ack 2', 'lose segment 1#why'))).toBe(text('#why'));
  expect(withProfile(text('profile reno # why'), 'rack #')).toBe(text('profile rack # why'));
  expect(withProfile('# why\nackspec scenario 1\nwrite 1', 'rack')).toBe(
    '# why\nackspec scenario 1\nprofile rack\nwrite 1',
  );
});

const RFCS = 'https://www.rfc-editor.org/rfc/';
const DRAFTS = 'https://datatracker.ietf.org/doc/html/';

test.each([
  ['rfc9999/4.2.1/name', 'RFC 9999: New', `${RFCS}rfc9999.html#section-4.2.1`],
  ['rfc9999/3/A.1', 'RFC 9999: New', `${RFCS}rfc9999.html#section-3`],
  ['rfc9999/A.1/name', 'RFC 9999: New', `${RFCS}rfc9999.html#appendix-A.1`],
  ['rfc6298/5.5', 'RFC 6298: Rules with numbers', `${RFCS}rfc6298.html#section-5`],
  ['rfc9999/abstract/name', 'RFC 9999: New', `${RFCS}rfc9999.html`],
  ['ts2/3.3/unit', 'TS2 (draft-demizu-tcp-ts2-01)', `${DRAFTS}draft-demizu-tcp-ts2-01#section-3.3`],
  ['rfc9999/4/name', 'RFC 9999, as in draft-ietf-new-04', `${DRAFTS}draft-ietf-new-04#section-4`],
  ['bbr/4/name', 'BBR (draft-ietf-ccwg-bbr-2026-08)', `${DRAFTS}draft-ietf-ccwg-bbr`],
  ['paper/III.A/name', 'Author: A Paper (Internet-Draft)', undefined],
])('%s of "%s" leads to %s', (id, title, url) => {
  expect(linkToSection({ id }, [{ id: id.split('/')[0], title }])?.url).toBe(url);
});

test('the sidebar follows the contents, and loses no page that they leave out', () => {
  const contents =
    '# Manual\n[b](b.md)\n## One\n- [The `a`](a.md), [again](a.md), [out](https://example.org/)\n## Two\n[Home](../README.md#use)';
  const children = [{ text: 'x', path: 'a/x.html' }];
  const pages = [
    { text: 'B', path: 'b.html' },
    { text: 'A', path: 'a.html', children },
  ];
  expect(navigationOf(contents, pages)).toEqual([
    { text: 'One' },
    { text: 'The a', path: 'a.html', children },
    { text: 'Two' },
    { text: 'Home', path: 'index.html#use' },
    { text: 'More' },
    pages[0],
  ]);
});

test('each packet of the ladder arrives when the network delivers it', () => {
  const run = record(scenario('lose segment 1', 'lose ack 1', 'delay ack 2 by 30ms'));
  const flights = flightsOf(run).map(({ label, arrived }) => [label, run.trace[arrived]?.timeUs]);
  expect(flights).toEqual([
    ['segment 1', undefined],
    ['segment 2', 50_000],
    ['segment 3', 51_000],
    ['ack 0', undefined],
    ['ack 0', 131_000],
    ['segment 1 copy 2', 1_050_000],
    ['ack 3000', 1_100_000],
  ]);
});
