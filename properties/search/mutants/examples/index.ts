// One line for each file.

export { receiver } from './receiver.js';
export { reno } from './reno.js';
