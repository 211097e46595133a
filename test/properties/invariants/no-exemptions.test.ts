import { expect, test } from 'vitest';
import { setup } from 'xstate';
import { CATALOGUE } from '../../../models/catalogue.js';
import { senderLogic } from '../../../models/host/sender-world.js';
import { cite } from '../../../models/machine/logic.js';
import { resolveProfile } from '../../../models/profile.js';
import { limitOf } from '../../../properties/invariants/limits.js';
import { subjectOf, tryScenario } from '../../../properties/search/trial.js';
import { parseScenario } from '../../../spec/scenario/parse.js';
import { seeded } from '../../support/faults.js';

// No law and no limit of a profile may hide a fault in a machine that is added to it.

const RULE = { id: 'test/1', level: 'may', text: 'A seeded fault.' };

/** A machine of one state, with an action for each event. */
function machineOf(id, actions, fields = {}) {
  const context = { saved: 0 };
  const on = Object.fromEntries(
    Object.keys(actions).map((event) => [event, { actions: event, meta: cite(RULE) }]),
  );
  const statechart = setup(senderLogic({ context, guards: {}, actions })).createMachine({
    id,
    context,
    initial: 'on',
    states: { on: { on } },
  });
  return { id, role: 'add-on', summary: 'For a test.', statechart, ...fields };
}

function failuresOf(subject, lines) {
  const scenario = parseScenario(`ackspec scenario 1\n${lines.replaceAll('; ', '\n')}`);
  return tryScenario(subject, scenario).findings.map(
    (finding) =>
      `${limitOf(finding, subject.profile.limits) ? 'limit' : 'violated'} ${finding.property}/${finding.kind}`,
  );
}

const beside = (profile, machine) =>
  subjectOf(
    resolveProfile(`${profile}+${machine.id}`, { ...CATALOGUE, machines: [...CATALOGUE.machines, machine] }),
  );

const UNDOES_EVERY_TIMEOUT = machineOf('undoes', {
  timeout({ context }) {
    context.saved = 1;
  },
  ack({ context, ack, host }) {
    if (context.saved === 0 || ack.ackedBytes === 0) return;
    context.saved = 0;
    host.signal('spuriousTimeout');
  },
});

test.each([
  ['a fault of an earlier episode', 'write 2000; write 1000 at 30s; delay segment 1 by 5ms; lose segment 3'],
  ['a fault that did not mislead the detector', 'write 2000; lose segment 1; delay segment 2 by 5ms'],
])("F-RTO's limit does not cover a false undo after %s", (_, lines) => {
  expect(failuresOf(beside('f-rto', UNDOES_EVERY_TIMEOUT), lines)).toContain(
    'violated no-false-undo/genuine-loss',
  );
});

const GIVES_BACK = machineOf('gives-back', {
  fastRetransmit({ context, tcb }) {
    context.saved = 2 * tcb.flightSize;
  },
  ack({ context, tcb, host }) {
    if (context.saved === 0 || tcb.lossRecovery !== 'none') return;
    host.setSsthresh(context.saved);
    context.saved = 0;
  },
});

test.each(['newreno', 'caiad', 'hoe', 'vegas', 'astart', 'tcp-ncr'])(
  'under %s, ssthresh cannot be given back after a real loss',
  (profile) => {
    const lines = 'write 50000; lose segment 18';
    expect(failuresOf(subjectOf(profile), lines).join()).not.toContain('violated');
    expect(failuresOf(beside(profile, GIVES_BACK), lines)).toContain('violated no-false-undo/genuine-loss');
  },
);

test('copies of one segment each count against cwnd', () => {
  const holes = Array.from({ length: 7 }, (_, at) => `lose segment ${30 + 2 * at}`).join('; ');
  expect(failuresOf(subjectOf('westwood-br'), `write 62000; ${holes}`)).toContain(
    'limit cwnd-conservation/overfilled',
  );
});

test('a sender may leave slow start early', () => {
  const leaves = machineOf('leaves', {
    ack({ tcb, host }) {
      if (tcb.cwnd >= 9000) host.setSsthresh(Math.min(tcb.ssthresh, tcb.cwnd));
    },
  });
  expect(failuresOf(beside('sack-recovery', leaves), 'write 60000')).toEqual([]);
});

test.each([
  ['once a window', (isNews) => isNews, []],
  ['never', () => false, ['violated no-masked-loss/unheeded-echo']],
  ['on every ACK', () => true, ['violated one-reduction-per-flight/same-flight']],
])('a machine that claims ECN, and cuts %s', (_, cuts, failures) => {
  const ack = ({ context, tcb, ack, host }) => {
    if (!ack.packet.options?.ece || !cuts(tcb.sndUna > context.saved)) return;
    context.saved = tcb.sndMax;
    host.setSsthresh(Math.max(2 * tcb.smss, Math.floor(0.75 * tcb.cwnd)));
    host.setCwnd(tcb.ssthresh);
  };
  const machine = machineOf('marks', { ack }, { laws: { reducesOnEce: true } });
  expect(failuresOf(beside('newreno', machine), 'write 60000; echo-congestion ack 14-20')).toEqual(failures);
});

test("a capped RTO is blamed on the cap, and not on Karn's rule", () => {
  const doubleRto = ({ tcb, host }) => host.setRto(Math.min(2 * tcb.rtoUs, 4e6));
  const lines = 'write 2000; lose segment 1-2; lose retransmission 1-2; lose retransmission 4';
  expect(failuresOf(seeded('rto', 'rto', { actions: { doubleRto } }), lines)).toEqual([
    'violated timer-backoff/no-doubling',
  ]);
});

test('too much sent in recovery is no false undo', () => {
  const inflateByOne = ({ tcb, host }) => host.setCwnd(tcb.cwnd + 3 * tcb.smss);
  const failures = failuresOf(
    seeded('newreno+eifel', 'newreno', { actions: { inflateByOne } }),
    'write 40000; lose segment 12',
  );
  expect(failures).toEqual(['violated cwnd-conservation/over-inflated']);
});
