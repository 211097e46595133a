import type { Examples } from '../example.js';

/** Scenario lines that make segments arrive. `3@110` is the third segment, at 110 ms. */
function arrivals(list: string): string {
  return list
    .split(' ')
    .map((each) => each.split('@').map(Number) as [number, number])
    .map(([segment, atMs]) => `send ${(segment - 1) * 1000}-${segment * 1000 - 1} at ${atMs - 50}ms`)
    .join('; ');
}

/** Six arrivals, 10 ms apart, that each get their ACK at once. The last stride, 5, becomes the threshold. */
const LEARN = '1@100 3@110 4@120 5@130 6@140 2@150';

export const dupackWithholding: Examples = {
  'dupack-withholding': [
    {
      name: 'late-then-lost',
      clauses: [
        'dupack-withholding/3.2.2/crossed',
        'dupack-withholding/3.2.2/retransmission',
        'dupack-withholding/3.2.2/timeout',
        'dupack-withholding/3.2.3/first-two',
        'dupack-withholding/3.2.3/pace',
        'dupack-withholding/3.2.3/sequential',
      ],
      scenario: arrivals(
        `${LEARN} 8@160 9@170 10@180 11@190 7@200 12@210 14@240 15@250 16@260 17@270 18@280 19@290 20@300 13@400 22@410 23@420 24@430 25@530`,
      ),
      facts: [
        '100ms-150ms: replies 1000 1000 1000 1000 1000 6000; replies-at 100 110 120 130 140 150',
        // Two duplicates go. Five ACKs then share the 40 ms of the gap, and that of 12 waits behind them.
        '160ms-239ms: replies 6000 6000 7000 8000 9000 10000 11000 12000; replies-at 160 170 200 208 216 224 232 232',
        // The sixth arrival crosses the threshold. Four duplicates share 50 ms.
        '240ms-400ms: replies 12000 12000 12000 12000 12000 12000 12000 20000; replies-at 240 250 290 302.5 315 327.5 327.5 400',
        // That gap outlasted a round trip, so the threshold is still 5. The mean time between arrivals was 12.5 at
        // 240 ms and 22.23 at 400, and is 18.194 at 430. Five times that is 90.97.
        '401ms-1s: replies-at 410 420 520.97..520.98 530',
      ],
    },
    {
      name: 'second-gap',
      clauses: [
        'dupack-withholding/3.2.2/threshold',
        'dupack-withholding/4.2/resolved',
        'dupack-withholding/4.2/keep-order',
      ],
      scenario: arrivals(`${LEARN} 8@160 9@170 7@180 11@200 13@210 14@220 1@230 10@240 15@250 16@270 17@280`),
      facts: [
        '160ms-199ms: replies 6000 6000 7000 8000 9000; replies-at 160 170 180 186.66..186.67 193.33..193.34',
        // The short strides leave the threshold at 5. An old segment gets its ACK; two new ones share 40 ms.
        '200ms-259ms: replies 9000 9000 9000 10000; replies-at 200 210 230 240',
        // The count starts again for 12. The mean time between arrivals is 11.585 at 280 ms.
        '260ms-1s: replies 11000 11000 11000 11000; replies-at 260 260 270 337.92..337.93',
      ],
    },
    {
      name: 'longer-stride',
      clauses: ['dupack-withholding/3.2.2/stride', 'dupack-withholding/3.2.2/timeout'],
      scenario: arrivals(`${LEARN} 13@160 7@170 9@180 10@190 11@200 8@280 14@290 15@300 16@310`),
      facts: [
        // One arrival with a stride of 7. The third duplicate for 8 then waits for 7 * 10 ms.
        '160ms-279ms: replies 6000 7000 7000 7000 7000; replies-at 160 170 180 190 270',
        // That for 12 waits for 7 * 15.862 ms.
        '280ms-1s: replies 11000 11000 11000 11000; replies-at 280 290 300 421.03..421.04',
      ],
    },
    {
      name: 'history',
      clauses: ['dupack-withholding/3.2.2/threshold'],
      scenario: arrivals(`${LEARN} 8@160 9@170 7@180 11@200 12@210 13@220 14@230 10@240`),
      // Strides of 2 and 3 have come since, but four arrivals still do not cross the threshold.
      facts: ['200ms-1s: replies 9000 9000 10000 11000 12000 13000 14000'],
    },
    {
      name: 'next-gap-starts-at-once',
      clauses: ['dupack-withholding/4.2/resolved', 'dupack-withholding/3.2.3/sequential'],
      scenario: arrivals('1@100 3@110 4@120 6@130 2@140 7@160 5@180 9@210 11@220 8@230 12@250 10@270'),
      // The counts for 5 and for 10 begin as 2 and 8 arrive. So each has two ACKs that share 40 ms.
      facts: [
        '180ms-200ms: replies 6000 7000; replies-at 180 200',
        '270ms-1s: replies 11000 12000; replies-at 270 290',
      ],
    },
    {
      name: 'discard-as-the-gap-fills',
      clauses: ['dupack-withholding/4.2/resolved'],
      scenario: `${arrivals(`${LEARN} 8@160 9@170 10@180 7@190`)}; renege retransmission 2`,
      facts: ['180ms-1s: replies 6000 7000; replies-at 190 190'],
    },
    {
      name: 'discard-while-withholding',
      clauses: ['dupack-withholding/4.2/resolved'],
      scenario: `${arrivals(`${LEARN} 8@160 9@170 10@180 11@190 12@200 7@210`)}; renege segment 9`,
      // As 11 arrives, the duplicate for 10 is released, and a new count sends its first two.
      facts: ['160ms-1s: replies 6000 6000 6000 6000 6000 7000; replies-at 160 170 190 190 200 210'],
    },
    {
      name: 'discard-after-the-threshold',
      clauses: ['dupack-withholding/4.2/resolved'],
      scenario: `${arrivals(`${LEARN} 8@160 9@170 10@180 11@190 12@200 13@210 14@260 15@270 16@280`)}; renege segment 12`,
      // As 14 arrives, a new count begins. Its third duplicate waits for 5 * 13.828 ms.
      facts: ['160ms-1s: replies-at 160 170 210 222.5 235 247.5 260 270 349.14..349.15'],
    },
  ],
};
