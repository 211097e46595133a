import { expect, test } from 'vitest';
import { limitOf } from '../../../properties/invariants/limits.js';
import { subjectOf, tryScenario } from '../../../properties/search/trial.js';
import { parseScenario } from '../../../spec/scenario/parse.js';
import { seeded } from '../../support/faults.js';

const SPIKE = 'write 40000; stall segment 13 for 1.2s';
const LOST_COPY = 'write 50000; lose segment 13-28; lose segment 26 copy 2';
const FAST_TIMEOUT =
  'write 60000; rtt 400ms; lose segment 13; stall segment 14 for 1s; lose segment 13 copy 2';
const TWO_LOSSES = 'write 90000; lose segment 13; lose segment 60';
const REORDERED = 'write 90000; delay segment 13 by 14.5ms; delay segment 30 by 10.5ms';

const without = (name) => ({ actions: { [name]: () => {} } });
const forced = (name, value) => ({ guards: { [name]: () => value } });

const FAULTS = [
  ['undo-follows-flag/not-restored', 'eifel-flag', without('swapWindow'), SPIKE],
  ['undo-follows-flag/mismarked', 'eifel-flag', without('clearXmit'), SPIKE],
  [
    'undo-follows-flag/unconfirmed',
    'eifel-flag',
    without('takeBack'),
    'write 60000; lose segment 13; forget-flag ack 28',
  ],
  ['flag-needs-agreement/marked', 'eifel-flag[synAck=both]', forced('peerAgreed', true), SPIKE],
  ['flag-echoed/wrong-echo', 'eifel-flag-receiver', without('clearEcho'), SPIKE],
  ['small-advance-means-loss/ignored', 'ack-heuristic', without('allowFastRetransmit'), LOST_COPY],
  ['own-echo-means-loss/ignored', 'timestamp-heuristic', without('allowFastRetransmit'), LOST_COPY],
  ['fast-timeout-keeps-half/not-half', 'fast-timeout', without('storeWindow'), FAST_TIMEOUT],
  ['lost-retransmission-resent/left-to-timer', 'loss-retransmission', without('resendFirst'), FAST_TIMEOUT],
  ['rebate-bounded/too-slow', 'tax-rebate', without('increase'), TWO_LOSSES],
  ['acks-keep-order/went-back', 'dupack-withholding', without('withhold'), REORDERED],
  ['withholds-known-reordering/not-withheld', 'dupack-withholding', without('learnStrides'), REORDERED],
  ['proxy-keeps-only-copies/kept-new', 'std-proxy', forced('wasOutstanding', true), SPIKE],
  ['proxy-filters-go-back/passed', 'std-proxy', forced('wasOutstanding', false), SPIKE],
  ['discards-just-the-stale/stale-delivered', 'lpd', without('discard'), SPIKE],
  ['discards-just-the-stale/wrong-lifetime', 'lpd-sender', without('stampRto'), SPIKE],
];

function violated(subject, lines) {
  const scenario = parseScenario(`ackspec scenario 1\n${lines.replaceAll(';', '\n')}`);
  return tryScenario(subject, scenario)
    .findings.filter((finding) => !limitOf(finding, subject.profile.limits))
    .map(({ property, kind }) => `${property}/${kind}`);
}

test.each(FAULTS)('%s shows a fault in %s', (way, profile, fault, lines) => {
  expect(violated(subjectOf(profile), lines)).toEqual([]);
  expect(violated(seeded(profile, profile.replace(/\[.*/, ''), fault), lines)).toContain(way);
});
