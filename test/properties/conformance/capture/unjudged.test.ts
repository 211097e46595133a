import { describe, expect, test } from 'vitest';
import { replayPcap } from '../../../../cli/report/replay-files.js';
import { conclusionOf } from '../../../../cli/report/validation-tables.js';
import { validate } from '../../../../properties/conformance/capture/validate.js';
import { join, pcap, tunnel } from '../../../support/captures/containers.js';
import { captureOf, ONE_LOSS, packetsOf } from '../../../support/captures/dialogue.js';

const packets = packetsOf(ONE_LOSS);
const times = (count, bytes) => Array(count).fill({ timeUs: packets[0].timeUs, bytes });
const udp = (ports) => tunnel(17, join(ports, Buffer.alloc(40)));
const ESP = tunnel(50, Buffer.alloc(40));
const SCTP = replayPcap('ackspec scenario 1\nprofile sctp\nwrite 5000\n');
const OPEN = { type: 'open', version: 1, timeUs: 0, seq: 0, mss: 1000, window: 9000 };
const logOf = (...events) => Buffer.from(events.map((event) => JSON.stringify(event)).join('\n'));

test.each([
  ['holds no packets', pcap([])],
  ['ends inside its first packet', pcap(packets).subarray(0, 50)],
  ['21 link type 187', pcap(packets, { linkType: 187 })],
  ['21 TCP header cut by the snap length; capture again', pcap(packets, { snapBytes: 30 })],
  ['5 ICMP, 1 ESP', pcap([...times(5, tunnel(1, Buffer.alloc(8))), ...times(1, ESP)])],
  ['2 encrypted 802.11', pcap(times(2, join('0841', Buffer.alloc(60))), { linkType: 105 })],
  ['3 UDP', pcap(times(3, udp('ca6c ca6c')))],
])('a capture with nothing decoded is refused: %s', async (cause, file) => {
  await expect(validate(file)).rejects.toThrow(cause);
});

test.each([
  ['no flow carried data', pcap(packets.slice(0, 3))],
  ['no flow carried data', pcap(times(3, udp('c000 0035')))],
  ['no flow carried data', logOf(OPEN)],
  ['the handshake was not captured', pcap(packets.slice(3))],
  ['not captured in full', pcap(packets, { snapBytes: 40 })],
  ['22 of 43 packets could not be decoded', pcap([...times(22, ESP), ...packets])],
])('too little judged is no pass: %s (%#)', async (cause, file) => {
  const plain = await validate(file);
  expect([plain.ok, conclusionOf(plain)]).toEqual([
    false,
    expect.stringMatching(`^inconclusive: .*${cause}`),
  ]);
  for (const options of [{ strict: true }, { profile: 'linux' }])
    expect(await validate(file, options)).toMatchObject({ ok: false, reason: plain.reason });
});

test('a judged flow passes beside other traffic, and when it alone is asked about', async () => {
  const beside = (count, bytes) => pcap([...times(count, bytes), ...packets]);
  const conclusion = async (file, flow) => conclusionOf(await validate(file, { strict: true, flow }));
  const ok = 'ok: 0 violations in 1 judged flow';
  expect(await conclusion(beside(99, udp('ca6c ca6c')))).toBe(ok);
  expect(await conclusion(beside(2, ESP))).toBe(`${ok}; 2 packets could not be decoded`);
  expect(await conclusion(beside(99, ESP), '1')).toBe(`${ok}; 99 packets could not be decoded`);
});

test('a flow of the other transport earns a profile no pass', async () => {
  const file = Buffer.concat([captureOf(ONE_LOSS, { handshake: false }), SCTP.subarray(24)]);
  expect([
    (await validate(file, { strict: true })).ok,
    (await validate(file, { profile: 'linux' })).ok,
  ]).toEqual([true, false]);
});

test.each([
  ['sack-recovery', false],
  ['newreno+limited-transmit', true],
  ['linux', true],
])('without SACK, a clean flow passes as %s: %s', async (profile, ok) => {
  expect((await validate(captureOf('0 > 0\n100 < 1', { sack: false }), { profile })).ok).toBe(ok);
  expect((await validate(captureOf('0 > 0\n100 < 1'), { profile })).ok).toBe(true);
});

test.each(['window', 'writes'])('a log that knows %s and has none is refused, not accused', async (kind) => {
  const log = logOf({ ...OPEN, knows: [kind] }, { type: 'send', timeUs: 0, seq: 0, length: 1 });
  await expect(validate(log, { profile: 'reno' })).rejects.toThrow('opened in line 1 sends, but has no');
});

test('a log that nobody answers is judged, and one that only leaves out its ACKs is not', async () => {
  const violations = async (...events) =>
    (await validate(logOf({ ...OPEN, knows: ['writes', 'timers'] }, ...events))).flows[0].results
      .filter(({ verdict }) => verdict === 'violated')
      .map(({ property }) => property);
  const write = { type: 'write', timeUs: 0, bytes: 20_000 };
  const send = (timeUs, seq = 0) => ({ type: 'send', timeUs, seq, length: 1000 });
  const timeouts = (...seconds) =>
    seconds.flatMap((at) => [{ type: 'timer', timeUs: at * 1e6 }, send(at * 1e6)]);
  expect(await violations(write, { type: 'end', timeUs: 9, complete: true })).toEqual(['eventual-delivery']);
  expect(await violations(write, send(0), ...timeouts(1, 2, 3, 4, 5))).toEqual(['timer-backoff']);
  expect(await violations(write, send(0), ...timeouts(1, 3, 7, 15))).toEqual([]);
  expect(
    await violations(write, ...Array.from({ length: 20 }, (_, at) => send(at * 1e5, at * 1000))),
  ).toEqual([]);
});

describe("a receiver's capture", () => {
  const SENT = '0 > 0\n1000 > 0\n1100 < 1';
  const ARRIVED = '1050 > 0 id 4\n1050 < 1';
  const far = { toSenderMs: 100, toReceiverMs: 0.05 };

  describe.each([0, 77_000, -77_000])('with its clock %i ms off', (startMs) => {
    const [atSender, atReceiver] = [captureOf(SENT), captureOf(ARRIVED, { ...far, startMs })];
    test.each([
      ['the wrong way round', atReceiver, atSender],
      ['the same place', atSender, captureOf(SENT, { startMs })],
      ['the same place', atReceiver, captureOf(ARRIVED, far)],
      ['the same place', ...[0, startMs].map((at) => captureOf(ONE_LOSS, { handshake: false, startMs: at }))],
      [
        'along the path',
        atSender,
        captureOf('25 > 0\n1025 > 0\n1075 < 1', { toSenderMs: 50, toReceiverMs: 50, startMs }),
      ],
      [
        'other traffic',
        captureOf(SENT, { timestamps: true }),
        captureOf('9000 > 0', { ...far, timestamps: true, startMs }),
      ],
      ['other traffic', atSender, captureOf(ARRIVED, { ...far, isn: 1e9, startMs })],
    ])('is refused for %s (%#)', async (cause, first, receiver) => {
      await expect(validate(first, { receiver })).rejects.toThrow(cause);
    });
  });

  test('is refused where it can tell nothing', async () => {
    await expect(validate(SCTP, { receiver: captureOf(ARRIVED, far) })).rejects.toThrow('for flows of TCP');
    await expect(validate(captureOf(SENT), { receiver: logOf(OPEN) })).rejects.toThrow('must be a capture');
  });

  test('says nothing of the data that its own end sent', async () => {
    const first = captureOf(`${SENT}\n2250 < 1 bytes 9\n2250 < 1 bytes 9 id 9`);
    const receiver = captureOf(`${ARRIVED}\n1900 < 1 bytes 9\n2200 < 1 bytes 9 id 9`, far);
    const { flows, warnings } = await validate(first, { receiver });
    expect(flows[0].retransmissions).toMatchObject([{ outcome: 'needed', evidence: 'arrivals' }]);
    expect(flows[1]).toEqual((await validate(first)).flows[1]);
    expect(warnings).toEqual([
      expect.stringContaining('not used for 1 flow with retransmissions, such as flow 2'),
    ]);
  });
});
