// The networks on which the docs call the fluid engine valid.
import fc from 'fast-check';

/** `dumbbell` is that of properties/performance/networks, from the source or from the build. */
export const fluidNetworks = (dumbbell) =>
  fc
    .record({
      bdpPackets: fc.integer({ min: 20, max: 40 }),
      rttMs: fc.integer({ min: 40, max: 200 }),
      mss: fc.constantFrom(536, 1000, 1460),
      seed: fc.integer({ min: 1, max: 9999 }),
      profile: fc.constantFrom('reno', 'newreno', 'sack-recovery'),
      count: fc.integer({ min: 1, max: 4 }),
      bdps: fc.constantFrom(0.5, 1, 2),
      loss: fc.constantFrom(0, 0.001, 0.005),
      isRed: fc.boolean(),
    })
    .map(({ profile, count, bdps, loss, isRed, ...pipe }) => {
      const buffer = Math.ceil(bdps * pipe.bdpPackets);
      const red = isRed ? { min: buffer >> 2, max: buffer } : undefined;
      return { ...dumbbell(pipe, 600), flows: [{ profile, count }], ssthresh: 10, buffer, loss, red };
    });
