import type { Examples } from '../example.js';

// A segment arrives 50 ms after it leaves, and its timestamp is one more than the millisecond in which it left.

export const receiver: Examples = {
  receiver: [
    {
      name: 'when-to-acknowledge',
      clauses: [
        'rfc5681/4.2/delayed-ack',
        'rfc5681/4.2/max-delay',
        'rfc5681/4.2/out-of-order',
        'rfc5681/4.2/fills-gap',
      ],
      scenario: `ack-delay 200ms; send 0-999; send 1000-1999 at 10ms; send 2000-2999 at 20ms; send 3000-3999 at 300ms;
        send 5000-5999 at 310ms; send 6000-6999 at 320ms; send 4000-4999 at 330ms; send 7000-7999 at 340ms;
        send 0-999 at 700ms; send 8000-8999 at 800ms; send 9000-9999 at 810ms; send 10000-10999 at 820ms`,
      facts: [
        'all: replies 2000 3000 4000 4000 7000 8000 8000 10000 11000',
        'all: replies-at 60 270 360 370 380 590 750 860 1070',
      ],
    },
    {
      name: 'rfc2018-case-3',
      clauses: ['rfc2018/4/first-block', 'rfc2018/4/recent-blocks'],
      scenario: `options sack; ack-delay 200ms; seq 5500; send 6000-6499; send 7000-7499; send 8000-8499;
        send 6500-6999; send 5500-5999`,
      facts: [
        'reply 1-3: sack 6000:6500 | 7000:7500 6000:6500 | 8000:8500 7000:7500 6000:6500',
        'reply 4-5: replies 5500 7500; sack 6000:7500 8000:8500 | 8000:8500',
      ],
    },
    {
      name: 'rfc2883-example-1',
      clauses: ['rfc2883/4/3'],
      scenario: 'options dsack; seq 3000; send 3000-3499; send 3500-3999; send 3000-3499',
      facts: ['reply 1-3: replies 3500 4000 4000; sack - | - | 3000:3500'],
    },
    {
      name: 'echoes',
      clauses: ['rfc7323/4.3/2', 'rfc7323/4.3/3'],
      scenario: `options timestamps; ack-delay 200ms; write 1000; write 1000 at 10ms; write 1000 at 20ms;
        write 1000 at 30ms; delay segment 3 by 25ms; write 1000 at 200ms`,
      // RFC 7323, 4.3: (A) the earliest of a pair, (B) the last that advanced, (C) the one that fills the hole.
      facts: ['reply 1-4: echo 1 1 21 201'],
    },
    {
      name: 'echo-of-a-duplicate',
      clauses: ['rfc7323/4.3/2', 'rfc3522/3.3/lost-acks'],
      scenario: 'options timestamps; echo-duplicates yes; write 1000; lose ack 1; write 1000 at 2s',
      facts: ['reply 1-3: echo 1 1001 2001'],
    },
    {
      name: 'reneging',
      clauses: ['rfc2018/8/report'],
      scenario: 'options sack; ack-delay 200ms; write 2000; delay segment 1 by 10ms; renege segment 1',
      // With segment 2 discarded, segment 1 fills no gap.
      facts: ['reply 1-2: at 51 260; replies 0 1000; sack 1000:2000 | -'],
    },
    {
      name: 'piggyback',
      clauses: ['rfc5681/4.2/one-ack'],
      scenario: 'ack-delay 200ms; write 1000; peer-data segment 1 times 1',
      facts: ['all: replies 1000; replies-at 50'],
    },
  ],
};
