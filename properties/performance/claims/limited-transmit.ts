import { MEASURES, type Paper } from './claim.js';
import { alone, type SetUp } from './trials.js';

const ONE_LOSS_IN_THREE: SetUp = {
  initialWindow: 3,
  forward: [{ type: 'drop', segments: [1] }],
  receiveWindow: 20,
  duration: '3s',
};

export const limitedTransmit: Paper = {
  id: 'limited-transmit',
  citation:
    'Allman, Balakrishnan and Floyd, "Enhancing TCP\'s Loss Recovery Using Early Duplicate Acknowledgment Response" (2000)',
  headline: {
    says: 'Limited Transmit leaves no timeouts when a window of three loses a segment',
    claims: ['timeouts-with'],
  },
  leftOut: [
    {
      names: /^timeouts-without$/,
      why: 'The timeout without Limited Transmit is the baseline of `limited-transmit/timeouts-with`.',
    },
  ],
  claims: [
    {
      id: 'limited-transmit/timeouts-with',
      where: 'sections 1 and 2',
      says: 'The timeouts when one segment is lost from a window of three, with Limited Transmit',
      kind: 'figure',
      unit: '',
      published: 0,
      subject: alone('limited-transmit+reno', ONE_LOSS_IN_THREE, MEASURES.timeouts),
      baseline: alone('reno', ONE_LOSS_IN_THREE, MEASURES.timeouts),
      assumed: [
        'The window is the first, the lost segment leads it, and more data waits.',
        "The sender is the draft's Reno. NewReno's check on `recover` leaves a connection's very first segment to the timer.",
      ],
    },
  ],
};
