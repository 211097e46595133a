// Senders written from the RFCs alone. They share no code with the models or the judge, which they are there to measure.
import { claims, connect, step } from './connection.js';
import { FAULTS } from './faults.js';
import { STYLES } from './styles.js';

export { FAULTS, STYLES };

/** A function from message to answer. `style` is a name in STYLES or an object like those, and `fault` a name in FAULTS. */
export function modernSender(style, { fault = undefined, showsWindow = false } = {}) {
  const traits = typeof style === 'string' ? STYLES[style] : style;
  if (!traits) throw new Error(`no style is named ${style}`);
  if (fault !== undefined && !FAULTS[fault]) throw new Error(`no fault is named ${fault}`);
  let c = null;
  return (message) => {
    if (message.type === 'open') c = connect(message, traits, (name) => name === fault);
    const answer = step(c, message);
    if (message.type === 'open') Object.assign(answer, { implements: claims(c), timestamps: c.timestamps });
    if (!showsWindow) return answer;
    const unit = traits.countsPackets && c.state !== 'fast' ? c.mss : 1;
    return { ...answer, cwnd: Math.floor(c.cwnd / unit) * unit, ssthresh: c.ssthresh };
  };
}
