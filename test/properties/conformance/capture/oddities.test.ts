import { describe, expect, test } from 'vitest';
import { validate } from '../../../../properties/conformance/capture/validate.js';
import { pcap, rewritten, tagged } from '../../../support/captures/containers.js';
import { diagnose, ONE_LOSS, packetsOf } from '../../../support/captures/dialogue.js';

const byTime = (...lists) => lists.flat().sort((a, b) => a.timeUs - b.timeUs);
const labelsOf = ({ flows }) =>
  flows.map(({ retransmissions }) => retransmissions.map(({ trigger, outcome }) => `${trigger} ${outcome}`));
const reasonOf = ({ results }) => results.find(({ property }) => property === 'window-bounds').reason;

describe('none of these is a retransmission or a violation', () => {
  test.each([
    [
      'keep-alives of one byte and of none',
      '0 > 0\n100 < 1\n9000 > 0.999 bytes 1\n9100 < 1 sack 0.999-1\n19000 > 0.999 bytes 0\n19100 < 1',
    ],
    [
      'window probes',
      '0 > 0\n100 < 1 window 0\n1100 > 1 bytes 1\n1200 < 1 window 0\n3100 > 1 bytes 1\n3200 < 1\n3200 > 1\n3300 < 2',
    ],
    ['a FIN that is sent twice', '0 > 0\n100 < 1\n100 > 1 bytes 0 fin\n1100 > 1 bytes 0 fin\n1200 < 1.001'],
    ['an offloaded segment', '0 > 0 bytes 50000\n100 < 2\n101 < 50'],
  ])('%s', async (_, dialogue) => {
    const { found, report, flow } = await diagnose(dialogue);
    expect([found, report.ok, reasonOf(flow)]).toEqual([[], true, undefined]);
  });

  test('an offloaded segment too long for the IP length keeps its size', async () => {
    const { flow } = await diagnose('0 > 0\n100 < 1\n100 > 1 bytes 90000\n200 < 91', {
      scale: 2,
      snapBytes: 96,
    });
    expect(flow).toMatchObject({ segments: 2, bytes: 91_000, notes: [] });
  });
});

describe('every packet captured twice', () => {
  const PROBED = `${ONE_LOSS}\n300 > 10-12\n500 > 11\n590 < 12\n600 < 12 sack 11-12`;
  const WITHOUT_SACK = ONE_LOSS.replace(/ sack \S+/g, '');
  test.each([
    ['with IP ids', PROBED, {}, 0],
    ['a little later', PROBED, {}, 300],
    ['in IPv6, which has none', PROBED, { ipv6: true }, 0],
    ['where duplicate ACKs are alike in every bit', WITHOUT_SACK, { ids: false, sack: false }, 0],
  ])('%s', async (_, dialogue, options, laterUs) => {
    const once = packetsOf(dialogue, options);
    const again = once.map((packet) => ({ ...packet, timeUs: packet.timeUs + laterUs }));
    const [single, doubled] = [await validate(pcap(once)), await validate(pcap(byTime(once, again)))];
    const unnumbered = ({ flows }) =>
      JSON.stringify(flows, (key, value) => (/frame$/i.test(key) ? 0 : value));
    expect(single.flows[0].retransmissions[0].trigger).toBe('duplicate-acks');
    expect(doubled.skipped).toEqual({ 'captured twice': once.length });
    expect(unnumbered(doubled)).toEqual(unnumbered(single));
  });

  test('but a tail probe with the same header, on a short path, is a retransmission', async () => {
    const dialogue = '0 > 0\n0.2 < 1\n1 > 1-3\n1.6 > 2\n1.8 < 1 sack 2-3';
    const { found } = await diagnose(dialogue, { ids: false, toReceiverMs: 0.2, toSenderMs: 0.01 });
    expect(found).toEqual([expect.stringMatching(/^8 /)]);
  });
});

describe('flows are told apart', () => {
  const found = ['duplicate-acks needed'];

  test('when ports are used again', async () => {
    const later = packetsOf(ONE_LOSS, { isn: 6000, startMs: 5000 });
    expect(labelsOf(await validate(pcap([...packetsOf(ONE_LOSS), ...later])))).toEqual([found, found]);
  });

  test('when one address pair is on two VLANs', async () => {
    const [first, second] = [5, 6].map((id) => rewritten(packetsOf(ONE_LOSS, { startMs: id }), tagged(id)));
    const report = await validate(pcap(byTime(first, second), { linkType: 1 }));
    expect(labelsOf(report)).toEqual([found, found]);
    expect(report.flows.map(({ vlans }) => vlans)).toEqual([[5], [6]]);
  });

  test('when both directions carry data, whose packets are no duplicate ACKs', async () => {
    const replies = [0, 1, 2, 1].map((seq, at) => `${101 + 2 * at} < 1 seq ${seq} bytes 1000`);
    const { report } = await diagnose(
      ['0 > 0-3', '100 < 1', ...replies, '1100 > 1', '1200 < 3 seq 3'].join('\n'),
    );
    expect(report.flows).toMatchObject([
      { sender: '192.0.2.1:40000', vantage: 'sender', retransmissions: [{ trigger: 'timeout' }] },
      { sender: '192.0.2.2:80', vantage: 'receiver', retransmissions: [{ outcome: 'spurious' }] },
    ]);
  });

  test('and --flow picks by number, end, address or port', async () => {
    const file = pcap(byTime(packetsOf(ONE_LOSS), packetsOf(ONE_LOSS, { port: 9, startMs: 1 })));
    const idsOf = async (flow) => (await validate(file, { flow })).flows.map(({ id }) => id);
    expect(await Promise.all(['2', '192.0.2.1:40000', '192.0.2.2', ':9'].map(idsOf))).toEqual([
      [2],
      [1],
      [1, 2],
      [2],
    ]);
    await expect(idsOf('3')).rejects.toThrow('no flow matches "3", out of 2 flows');
  });
});

describe('what cannot be shown is inconclusive, with the reason', () => {
  const OVERRUN = '0 > 0\n100 < 1\n100 > 1-63';
  test.each([
    ['handshake was not captured', OVERRUN, { handshake: false }],
    ['captured at the receiver', OVERRUN.replaceAll('100 ', '1 '), { toSenderMs: 100, toReceiverMs: 0.05 }],
    ['captured along the path', OVERRUN, { toSenderMs: 50, toReceiverMs: 50 }],
    ['lacks packets', `${OVERRUN}\n101 > 65`, {}],
    ['lacks packets', `${OVERRUN}\n200 < 65`, {}],
    ['lacks packets', `${OVERRUN} echo 150`, { timestamps: true }],
    ['lacks packets', '0 > 0-6\n100 < 1\n101 > 1\n102 < 1 sack 2-6\n201 < 6', {}],
    ['out of order', `${OVERRUN}\n100.1 < 1 window 62000`, {}],
    ['clock stepped back', `${OVERRUN}\n20 < 4`, {}],
    ['snap length cut TCP options', `${OVERRUN}\n200 < 1 sack 2-3,3.5-4,2-3`, { snapBytes: 56 }],
  ])('%s', async (reason, dialogue, options) => {
    const { report, flow } = await diagnose(dialogue, options);
    expect([report.ok, flow.results.some(({ verdict }) => verdict === 'violated')]).toEqual([false, false]);
    expect(reasonOf(flow)).toContain(reason);
  });

  test('though at the sender those packets are a violation', async () => {
    expect((await diagnose(OVERRUN)).report.ok).toBe(false);
  });
});

describe('retransmissions are still found', () => {
  test('without the handshake', async () => {
    const { found, expected } = await diagnose(ONE_LOSS, { handshake: false });
    expect(found).toEqual(expected);
  });

  test('after data in the SYN', async () => {
    const dialogue = '0 > -0.001 syn bytes 500\n100 < 0\n100 > 0 bytes 500\n200 < 0.5';
    const { flow } = await diagnose(dialogue, { handshake: false });
    expect(flow).toMatchObject({ bytes: 500, retransmissions: [{ frame: 3, seq: 4001 }] });
  });

  test('when the capture missed a packet', async () => {
    const { flow } = await diagnose('0 > 0\n0 > 2\n100 < 3');
    expect(flow).toMatchObject({
      retransmissions: [],
      notes: ['bytes sent but never captured: 1000'],
    });
  });

  test('and time that steps back convicts none of them', async () => {
    const { found } = await diagnose(ONE_LOSS.replace(/109 <(.*)\s+205/, '9 <$1\n105'));
    expect(found).toEqual(['19 duplicate-acks unknown']);
  });

  test('at the receiver, where a late original is none', async () => {
    const place = { toSenderMs: 100, toReceiverMs: 0.05, ids: false };
    const gap = '0 > 0\n0 < 1\n1 > 2\n1 < 1 sack 2-3';
    expect((await diagnose(`${gap}\n5 > 1\n5 < 3`, place)).found).toEqual([]);
    expect((await diagnose(`${gap}\n150 > 1\n150 < 3`, place)).found).toEqual(['8 rack needed arrivals']);
  });
});
