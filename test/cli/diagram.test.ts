import { describe, expect, test } from 'vitest';
import { setup } from 'xstate';
import { diagram } from '../../cli/report/diagram.js';
import { CATALOGUE } from '../../models/catalogue.js';
import { wordsOf } from '../../models/diagram/words.js';
import { senderLogic } from '../../models/host/sender-world.js';
import { chartOf } from '../../models/machine/chart.js';
import { cite } from '../../models/machine/logic.js';

const marks = (svg, name) =>
  new Set(
    [...svg.matchAll(new RegExp(`data-${name}="([\\d ]+)"`, 'g'))].flatMap(([, all]) => all.split(' ')),
  );

test.each([
  ['awaitingFirstAck', 'awaiting first ACK'],
  ['acksNewData', 'ACKs new data'],
  ['doubleRTOValue', 'double RTO value'],
  ['backOff', 'back off'],
])('%s reads "%s"', (name, words) => expect(wordsOf(name)).toBe(words));

test('every transition of every machine is drawn once', async () => {
  for (const { id, statechart } of CATALOGUE.machines) {
    const drawn = [...(await diagram(id, { format: 'dot' })).matchAll(/<td align="left" id="m0_t(\d+)"/g)];
    expect(drawn.map(([, index]) => Number(index)).sort((a, b) => a - b)).toEqual([
      ...chartOf(statechart).transitions.keys(),
    ]);
  }
});

test('step 3b of F-RTO has its guard, action and clause, and leads back to idle', async () => {
  expect(await diagram('F-RTO', { format: 'mermaid' })).toMatch(
    /s3 --> s0 : 2\. ACK \[ACKs new data\]<br>\/ spurious timeout<br>§2\.1\/3b/,
  );
  expect(JSON.parse(await diagram('f-rto', { format: 'json' })).transitions).toContainEqual(
    expect.objectContaining({ source: 'awaitingSecondAck', actions: ['spuriousTimeout'], target: 'idle' }),
  );
});

test('the picture marks each state and transition for the stepper', async () => {
  const { states, transitions } = JSON.parse(await diagram('reno', { format: 'json' }));
  const svg = await diagram('reno');
  expect(marks(svg, 'transitions').size).toBe(transitions.length);
  for (const index of states.keys()) expect(marks(svg, 'state')).toContain(String(index));
});

test('a profile shows all its machines', async () => {
  const { machines } = JSON.parse(await diagram('f-rto', { format: 'json', profile: true }));
  expect(machines.map(({ id }) => id)).toEqual(expect.arrayContaining(['f-rto', 'eifel-response', 'rto']));
  expect(await diagram('reno+limited-transmit')).toMatch(/aria-label="[^"]* reno, limited-transmit, rto/);
});

test('an unknown name or format is refused', async () => {
  await expect(diagram('f-rot')).rejects.toThrow('did you mean "f-rto"?');
  await expect(diagram('reno', { format: 'png' })).rejects.toThrow('unknown format "png"');
});

describe('markup in a machine stays text', () => {
  const hostile = '<script>"]]>--> \\N;\0\x01\ud800\uffff';
  const clause = { id: `mine/${hostile}`, level: 'must', text: hostile };
  const statechart = setup(senderLogic({ context: {}, guards: {}, actions: {} })).createMachine({
    initial: 'a',
    states: { a: { description: hostile, on: { ack: { target: 'b', meta: cite(clause) } } }, b: {} },
  });
  const extension = { machines: [{ id: 'mine', role: 'add-on', summary: hostile, statechart }] };

  test.each(['svg', 'dot', 'mermaid'])('%s', async (format) => {
    const text = await diagram('mine', { format, extension });
    expect(text).toContain('script');
    expect(text).not.toMatch(/<script|\]\]>|[^\P{Cc}\n]|\p{Cs}|\uffff/u);
  });
});
