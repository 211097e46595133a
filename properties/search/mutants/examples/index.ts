// One line for each file.

export { cubic } from './cubic.js';
export { eifel } from './eifel.js';
export { fRto } from './f-rto.js';
export { rack } from './rack.js';
export { receiver } from './receiver.js';
export { reno } from './reno.js';
export { sack } from './sack.js';
export { sctp } from './sctp.js';
export { windowAndTimer } from './window-and-timer.js';
