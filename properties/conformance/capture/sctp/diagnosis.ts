import { rangeAt } from '../../../../spec/ranges.js';
import { MISSES_FOR_LOSS } from '../../../../spec/sctp.js';
import { seqAdd, seqAfter, seqBefore, seqMax, seqReaches } from '../../../../spec/sequence.js';
import type { AckEvent, SendEvent } from '../../../../spec/trace.js';
import { MILLISECOND_US } from '../../../../spec/units.js';
import type { FlowReport, Trigger } from '../report.js';
import {
  type Copy,
  episodeOf,
  type History,
  type PathTiming,
  type Resend,
  retransmissionOf,
} from './history.js';
import { Turns } from './turns.js';

/** A packet that leaves this soon after a SACK was let out by it. */
const PROMPT_US = MILLISECOND_US;

type Findings = Pick<
  FlowReport,
  'segments' | 'bytes' | 'minRttUs' | 'lostUs' | 'retransmissions' | 'episodes'
>;

/** Works out, from one direction's DATA and SACK chunks, what caused each retransmission and whether it was needed. */
export class SctpDiagnosis {
  hasSacks = false;
  /** Some TSN was sent unseen. */
  hasGaps = false;
  /** By TSN: the chunks that no SACK has reported, and all that were resent. */
  private readonly outstanding = new Map<number, History>();
  private readonly reported = new Map<number, History>();
  private readonly resent = new Map<number, History>();
  private readonly episodes: Resend[][] = [];
  private readonly paths: PathTiming[] = [];
  private readonly turns: Turns;
  private window = Number.POSITIVE_INFINITY;
  private segments = 0;
  private bytes = 0;
  private una: number;
  private recoveryPoint: number;
  private lastSackUs = Number.NEGATIVE_INFINITY;
  private timeoutUs = Number.NEGATIVE_INFINITY;

  constructor(
    private nextTsn: number,
    private readonly handshakeUs: number | undefined,
  ) {
    this.turns = new Turns(handshakeUs);
    this.una = nextTsn;
    this.recoveryPoint = nextTsn;
  }

  onSend({ chunks = [], timeUs, frame = 0, path = 0, seq, length }: SendEvent): void {
    const copies: Copy[] = [];
    let trigger: Trigger | undefined;
    this.segments++;
    for (const chunk of chunks) {
      const history = this.historyOf(chunk.tsn, timeUs, frame);
      if (history.copies === 0) this.bytes += chunk.length;
      else {
        trigger ??= this.triggerOf(history, timeUs);
        copies.push({ history, number: history.copies + 1, followsHole: history.misses > 0 });
        history.wasMissed ||= history.misses > 0;
        history.isFastRetransmitted ||= trigger === 'duplicate-acks';
        this.resent.set(chunk.tsn, history);
      }
      Object.assign(history, {
        copies: history.copies + 1,
        lastSentUs: timeUs,
        lastPath: path,
        lastPacket: this.segments,
        misses: 0,
      });
    }
    if (trigger === undefined) return;
    if (trigger === 'timeout') this.timeoutUs = timeUs;
    if (this.episodes.length === 0 || seqReaches(this.una, this.recoveryPoint)) {
      this.episodes.push([]);
      this.recoveryPoint = this.nextTsn;
    }
    this.episodes.at(-1)?.push({ frame, timeUs, seq, length, trigger, copies });
  }

  onSack({ ack, sack, window, duplicates = [], timeUs, frame = 0 }: AckEvent): void {
    const edge = sack.at(-1)?.[1] ?? ack;
    this.hasSacks = true;
    this.window = window;
    this.hasGaps ||= seqAfter(edge, this.nextTsn);
    this.lastSackUs = timeUs;
    this.una = seqMax(this.una, ack);
    for (const tsn of duplicates) this.resent.get(tsn)?.duplicateFrames.push(frame);
    const fresh = new Map<number, History>();
    for (const [tsn, history] of this.outstanding) {
      if (seqReaches(tsn, edge)) break;
      if (seqBefore(tsn, ack) || rangeAt(sack, tsn) !== undefined) fresh.set(tsn, history);
      else history.misses++;
    }
    const answered = this.turns.onSack([...fresh.values()], timeUs, sack.length > 0, duplicates.length > 0);
    for (const [tsn, history] of fresh) this.acknowledge(tsn, history, timeUs, frame, answered.has(history));
    for (const tsn of this.reported.keys()) {
      if (seqReaches(tsn, this.una)) break;
      this.reported.delete(tsn);
    }
  }

  finish(): Findings {
    const { segments, bytes } = this;
    const measured = this.paths.flatMap(({ minRttUs }) => minRttUs ?? []);
    const minRttUs = measured.length === 0 ? null : Math.min(...measured);
    const episodes = this.episodes.map((resends) => episodeOf(resends, minRttUs));
    const lostUs = episodes.reduce((sum, episode) => sum + episode.lostUs, 0);
    return {
      segments,
      bytes,
      minRttUs,
      lostUs,
      retransmissions: this.episodes.flat().map(retransmissionOf),
      episodes,
    };
  }

  private historyOf(tsn: number, timeUs: number, frame: number): History {
    const known = this.outstanding.get(tsn) ?? this.reported.get(tsn) ?? this.resent.get(tsn);
    if (known !== undefined) return known;
    const isAcked = seqBefore(tsn, this.una) && this.hasSacks;
    const history: History = {
      firstSentUs: timeUs,
      copies: Number(isAcked),
      lastSentUs: timeUs,
      lastPath: 0,
      lastPacket: 0,
      misses: 0,
      wasMissed: false,
      metClosedWindow: this.window === 0,
      isFastRetransmitted: false,
      ack: isAcked ? { timeUs, frame, copies: 1, afterUs: 0, path: { samples: 0 }, isAnswer: false } : null,
      duplicateFrames: [],
    };
    if (isAcked) return history;
    this.hasGaps ||= tsn !== this.nextTsn;
    this.nextTsn = seqMax(this.nextTsn, seqAdd(tsn, 1));
    this.outstanding.set(tsn, history);
    return history;
  }

  private triggerOf({ misses, isFastRetransmitted, lastSentUs }: History, timeUs: number): Trigger {
    const isPrompt = timeUs - this.lastSackUs <= PROMPT_US;
    if (lastSentUs < this.timeoutUs && (isPrompt || timeUs - this.timeoutUs <= PROMPT_US))
      return 'after-timeout';
    if (misses >= MISSES_FOR_LOSS && (isPrompt || !isFastRetransmitted)) return 'duplicate-acks';
    if (lastSentUs < this.timeoutUs) return 'after-timeout';
    return isPrompt ? 'unknown' : 'timeout';
  }

  private acknowledge(tsn: number, history: History, timeUs: number, frame: number, isAnswer: boolean): void {
    const { copies, lastPath, lastSentUs } = history;
    const path = this.paths[lastPath] ?? { samples: 0, handshakeUs: this.handshakeUs };
    const afterUs = timeUs - lastSentUs;
    this.paths[lastPath] = path;
    history.ack = { timeUs, frame, copies, afterUs, path, isAnswer };
    if (copies === 1)
      Object.assign(path, {
        minRttUs: Math.min(path.minRttUs ?? afterUs, afterUs),
        samples: path.samples + 1,
      });
    this.outstanding.delete(tsn);
    if (seqReaches(tsn, this.una)) this.reported.set(tsn, history);
  }
}
