/** One captured packet. One instance is filled again for every packet: copy what you keep. */
export class Frame {
  /** Counted from 1, as in Wireshark. */
  number = 0;
  /** Whole microseconds since 1970. */
  timeUs = 0;
  linkType = 0;
  interfaceId = 0;
  view: DataView = new DataView(new ArrayBuffer(0));
  /** The captured bytes. */
  start = 0;
  end = 0;
  /** Where they would end with no snap length. */
  wireEnd = 0;
}

/** Takes each packet of a capture. */
export type FrameSink = (frame: Frame) => void;

/** The parser of one container format. */
export interface Container {
  /**
   * Reads the whole records among the first `end` bytes of `view`, which starts at `fileOffset`.
   * `isLast` says that the file ends there. Returns how many bytes it used.
   */
  read(view: DataView, end: number, fileOffset: number, isLast: boolean): number;
}

/** A longer record is taken for corruption. */
export const MAX_RECORD_BYTES = 16 * 2 ** 20;
