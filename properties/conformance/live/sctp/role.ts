import type { Arbitrary } from 'fast-check';
import { resolveProfile } from '../../../../models/profile.js';
import { InputError } from '../../../../spec/errors.js';
import { mergeLaws } from '../../../../spec/laws.js';
import { ALL_CLASSES, type NetworkClass } from '../../../../spec/network-classes.js';
import { SCENARIO_LIMITS, type Scenario } from '../../../../spec/scenario/scenario.js';
import { PLAIN_USAGE } from '../../../../spec/sctp.js';
import { propertiesFor } from '../../../invariants/index.js';
import { FOREIGN } from '../../../invariants/latitude.js';
import { limitOf } from '../../../invariants/limits.js';
import { SctpJudge } from '../../../invariants/sctp/judge.js';
import { adversary } from '../../../search/adversary.js';
import type { Corpus } from '../../../search/corpus.js';
import { simplerScenarios } from '../../../search/shrink.js';
import type { Standard } from '../claims.js';
import { type Conversation, converse } from '../converse.js';
import type { Line } from '../protocol.js';
import { type Judgement, type Judging, type Play, premisesOf, type Role } from '../role.js';

/** The payload of the largest chunk. Some stacks cannot set it, and this is what WebRTC uses. */
const MSS = 1200;
/** RFC 9260 asks nothing of a sender whose peer lies. */
const HONEST = ALL_CLASSES.filter((name) => name !== 'lying-receiver' && name !== 'mark');
/** Stacks run their timers on a tick. */
const CLOCK = { clockErrorUs: 25_000, coarsenessUs: 25_000 };

/** The scenario as any stack can play it: on one path and one stream, with chunks of the usual size. */
function fitted(scenario: Scenario): Scenario {
  const scaled = (bytes: number): number =>
    Math.min(Math.ceil((bytes * MSS) / scenario.mss), SCENARIO_LIMITS.bytes);
  return {
    ...scenario,
    ...PLAIN_USAGE,
    mss: MSS,
    ssthresh: null,
    options: null,
    // rfc9260, 3.3.3: no smaller window may be offered.
    window: Math.max(1500, scaled(scenario.window)),
    messageBytes: scenario.messageBytes && scaled(scenario.messageBytes),
    writes: scenario.writes.map((write) => ({ ...write, bytes: scaled(write.bytes) })),
    rules: scenario.rules.filter(({ target }) => target !== 'path'),
  };
}

/** Someone else's SCTP sender, held to RFC 9260. */
export class SctpSender implements Role {
  readonly id = 'sctp';
  readonly claims = new Set<string>();
  private readonly profile = resolveProfile(this.id);
  /** RFC 9260, 7.2.1 lets L be above 1, and points to RFC 3465, where it is at most 2. */
  private readonly laws = mergeLaws(this.profile.laws, { slowStartSegmentsPerAck: 2 });
  readonly properties = propertiesFor(this.profile.properties, [], 'sctp');

  constructor(profile: string | undefined) {
    if (resolveProfile(profile ?? this.id).id !== this.id)
      throw new InputError(`a live SCTP sender is held to the profile sctp, and not to ${profile}`);
  }

  converse(line: Line, scenario: Scenario, untilUs: number): Promise<Conversation> {
    return converse(line, scenario, untilUs, 'sctp');
  }

  standardOf(): Standard {
    const { profile, properties } = this;
    const { laws, limits } = profile;
    return { profile, properties, laws, limits, latitude: FOREIGN, parts: [], assumesWindow: false };
  }

  judge({ trace, scenario }: Conversation, { probes }: Judging): Judgement {
    const { profile, properties } = this;
    const judge = new SctpJudge([...properties, ...probes], this.laws, {
      ...FOREIGN,
      ...CLOCK,
      rttUs: scenario.rttUs,
    });
    trace.forEach(judge.take);
    judge.conclude();
    return {
      findings: judge.findings.map((finding) => ({
        ...finding,
        limit: limitOf(finding, profile.limits)?.why,
      })),
      premises: premisesOf(
        properties,
        judge.premises,
        (index) => properties[index]?.needs.every((need) => judge.ledger.knows[need]) === true,
      ),
      undos: 0,
    };
  }

  async adversary(
    _: Play,
    network: readonly NetworkClass[] | null,
    corpus: Corpus,
  ): Promise<Arbitrary<Scenario>> {
    const { minRtoUs } = this.profile.laws;
    const options = { profile: this.id, needs: [], network: network ?? HONEST, minRtoUs, provokedBy: [] };
    return adversary({ ...options, transport: 'sctp' }, corpus).map(fitted);
  }

  simpler(scenario: Scenario): Iterable<Scenario> {
    return [...simplerScenarios(scenario)].filter(({ mss }) => mss === scenario.mss);
  }
}
