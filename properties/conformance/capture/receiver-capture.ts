import { InputError } from '../../../spec/errors.js';
import { looksLikeTrace } from '../../../spec/trace-lines.js';
import { formatCount } from '../../../spec/units.js';
import { TCP_PROTOCOL } from '../../../spec/wire/tcp.js';
import { Flows } from './flows.js';
import type { Input } from './input.js';
import { PacketReader, type Reading, type Transport } from './packets.js';
import { readCapture } from './sources.js';
import { ANY_SENDER } from './standard.js';
import { FarEnd } from './tcp/far-end.js';
import { finderOf, type Place, placeOf, type Sighting } from './tcp/sighting.js';
import { TcpTransport } from './tcp/tcp-transport.js';

/** Why a second capture cannot say what arrived. */
const FAULTS: Readonly<Record<Exclude<Place, 'receiver'> | 'absent', string>> = {
  upstream: 'was taken nearer to the sender than the other capture, so the two are the wrong way round',
  same: 'shows the same place as the other capture, as a copy of it would',
  midway: 'was taken along the path, and what passed there may not have arrived',
  absent: "is of other traffic than the other capture's TCP flows",
};

/** Tells the first capture's flows what arrived, where this capture is of their receiver. If it is of none, it is refused. */
export async function readReceiverCapture(input: Input, flows: Flows): Promise<Reading> {
  if (looksLikeTrace(input.head))
    throw new InputError("the receiver's file must be a capture, and this is text");
  const farEnd = new FarEnd([...flows.waiting.keys()]);
  const own = new Flows({ standard: ANY_SENDER, isWanted: () => true, recorder: undefined, side: 'second' });
  const tcp = new TcpTransport(own);
  const both: Transport = {
    take: (datagram, timeUs, frame) => farEnd.take(datagram, timeUs) ?? tcp.take(datagram, timeUs, frame),
    end: () => tcp.end(),
  };
  const reading = await readCapture(input, new PacketReader(new Map([[TCP_PROTOCOL, both]])));
  const places = placesOf(flows.sightings, own.sightings);
  for (const [fault, cause] of Object.entries(FAULTS)) {
    const unhelped = [...flows.waiting.keys()].filter(
      ({ names }) => (places.get(names.id) ?? 'absent') === fault,
    );
    for (const { diagnosis } of unhelped) diagnosis.arrivals = undefined;
    if (unhelped.length > 0)
      flows.warnings.add(
        `the receiver's capture is not used for ${formatCount(unhelped.length, 'flow')} with retransmissions, such as flow ${unhelped[0]?.names.id}, for which it ${cause}`,
      );
  }
  return reading;
}

/** Where the second capture saw the flows of the first, by their ids. */
function placesOf(first: readonly Sighting[], second: readonly Sighting[]): Map<number, Place> {
  const find = finderOf(second);
  const pairs = first.flatMap((flow) => {
    const twin = find(flow);
    return twin === undefined ? [] : [{ flow, twin, place: placeOf(flow, twin) }];
  });
  // Either order suits one direction of a connection, so the largest flow and those with retransmissions decide.
  const deciding = pairs
    .sort((a, b) => b.flow.bytes - a.flow.bytes)
    .filter(({ flow, twin }, rank) => rank === 0 || flow.hasResends || twin.hasResends);
  const [largest] = deciding.map(({ place }) => place).filter((place) => place !== 'receiver');
  if (!deciding.some(({ place }) => place === 'receiver'))
    throw new InputError(`this is no capture from the receiver's end: it ${FAULTS[largest ?? 'absent']}`);
  return new Map(pairs.map(({ flow, place }) => [flow.names.id, place]));
}
