import { replay, variantOf } from 'ackspec';
import { machineOf } from 'ackspec/machines';
import { expect, test, vi } from 'vitest';
import { createActor } from 'xstate';

test('the third duplicate ACK starts a fast recovery', () => {
  const host = { beginFastRecovery: vi.fn(), retransmit: vi.fn(), setCwnd: vi.fn() };
  const actor = createActor(machineOf('reno').statechart).start();
  for (const dupAcks of [1, 2, 3]) {
    const tcb = { dupAcks, dupThresh: 3, sndUna: 4000, ssthresh: 5000, smss: 1000 };
    actor.send({ type: 'ack', world: { tcb, ack: { isDuplicate: true, ackedBytes: 0 }, host } });
  }
  expect(actor.getSnapshot().value).toBe('fastRecovery');
  expect(host.retransmit).toHaveBeenCalledWith(4000);
});

test('a Reno that resends on the second duplicate is caught', () => {
  const hasty = variantOf(machineOf('reno'), {
    id: 'hasty',
    guards: { isThirdDuplicate: ({ tcb, ack }) => ack.isDuplicate && tcb.dupAcks === 2 },
  });
  const scenario = 'ackspec scenario 1\nprofile hasty\nwrite 12000\nlose segment 5';
  expect(replay(scenario, { extension: { machines: [hasty] } }).ok).toBe(false);
});
