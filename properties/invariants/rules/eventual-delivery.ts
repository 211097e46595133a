import { formatCount } from '../../../spec/units.js';
import { wireSeq } from '../ledger/pieces.js';
import { defineProperty } from '../property.js';

export const eventualDelivery = defineProperty({
  id: 'eventual-delivery',
  says: 'Once faults stop, everything arrives.',
  level: 'must',
  clauses: [
    'rfc9293/3.8/deliver',
    'rfc9293/3.8.6.1/probe',
    'rfc2018/8/keep',
    'rfc2018/5/timeout',
    'rfc6298/5.1',
  ],
  needs: ['writes'],
  start: () => ({}),
  end(_, complete, context) {
    const { ledger } = context;
    if (!complete) return;
    context.exercised();
    if (ledger.una >= ledger.written) return;
    const stalled = `The sender stopped at ${wireSeq(ledger, ledger.una)}, with ${formatCount(ledger.written - ledger.una, 'byte')} to go`;
    if (ledger.edge <= ledger.una)
      context.violation('unprobed', 'rfc9293/3.8.6.1/probe', `${stalled} behind a closed window.`);
    else context.violation('stalled', 'rfc9293/3.8/deliver', `${stalled}, though the network had recovered.`);
  },
});
