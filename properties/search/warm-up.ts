import { parseScenario } from '../../spec/scenario/parse.js';
import { type Subject, tryScenario } from './trial.js';

/** Its times and sequence numbers outgrow V8's small integers. */
const LATE_RUN = parseScenario(`ackspec scenario 1
seq 4294000000
tsval 4290000000
write 30000 at 2200s
lose segment 6
stall segment 20 for 3s
pause-reading segment 25 for 1s
delay ack 29 by 2200s
lose ack 30-40
`);

/**
 * V8 throws away all optimised code that reads a field when that field first holds a large number, which the adversary
 * brings about for field after field. One run that does so at once, before anything is optimised, spares most of that.
 */
export function warmUp(subject: Subject): void {
  tryScenario(subject, LATE_RUN);
}
