import type { Frame } from './frame.js';
import type { Datagram } from './ip.js';
import { NO_PACKET } from './pcapng.js';
import { CUT, ofLink, type Wrapping } from './wrappings.js';

/** A file seldom has more than one link type. */
let lastLinkType = 1;
let lastLink = ofLink(lastLinkType);

/** Finds and decodes a frame's innermost IP packet. Returns why it could not, or nothing. */
export function decodeFrame(frame: Frame, datagram: Datagram): string | undefined {
  const { linkType, end } = frame;
  if (linkType !== lastLinkType) {
    lastLinkType = linkType;
    lastLink = linkType === NO_PACKET ? 'record that is no packet' : ofLink(linkType);
  }
  datagram.view = frame.view;
  datagram.start = frame.start;
  datagram.wireEnd = frame.wireEnd;
  datagram.tap = frame.interfaceId;
  datagram.vlans = 0;
  datagram.linkEnd = undefined;
  let next: Wrapping | string | undefined = lastLink;
  while (typeof next === 'object') {
    const at = datagram.start;
    datagram.start = at + next.bytes;
    if (datagram.start > end) return CUT;
    const isHeader = next.bytes > 0;
    next = next.inside(datagram, at, end);
    // It was no tunnel after all, but plain UDP.
    if (next === undefined && isHeader) datagram.start = at;
  }
  return next;
}
