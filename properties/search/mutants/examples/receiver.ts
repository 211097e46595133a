import type { Examples } from '../example.js';

export const receiver: Examples = {
  receiver: [
    {
      name: 'duplicate-below-the-ack',
      clauses: ['rfc2883/4/3'],
      // RFC 2883, 4.1.1.
      scenario: 'options dsack; seq 3000; send 3000-3499; send 3500-3999; send 3000-3499',
      facts: ['reply 1-3: replies 3500 4000 4000; sack - | - | 3000:3500'],
    },
  ],
};
