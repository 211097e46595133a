import type { Arbitrary } from 'fast-check';
import { resolveProfile } from '../../../../models/profile.js';
import { InputError } from '../../../../spec/errors.js';
import type { NetworkClass } from '../../../../spec/network-classes.js';
import type { Scenario } from '../../../../spec/scenario/scenario.js';
import { seqDiff } from '../../../../spec/sequence.js';
import { ownPropertiesFor } from '../../../invariants/index.js';
import { FOREIGN } from '../../../invariants/latitude.js';
import type { Standard } from '../claims.js';
import { PacketReader } from '../conditions.js';
import type { Conversation } from '../converse.js';
import { type Judgement, type Play, premisesOf, type Role } from '../role.js';
import { converseWithReceiver } from './converse.js';
import { duplicateReports } from './duplicate-reports.js';
import { Arrivals, simplerArrivals } from './scenarios.js';

/** The receiver of a whole stack, held to the properties of our own. */
export class TcpReceiver implements Role {
  readonly id = 'receiver';
  readonly properties = [...ownPropertiesFor(['honest-receiver', 'receiver-duties']), duplicateReports];
  readonly claims = new Set<string>();
  readonly converse = converseWithReceiver;
  readonly simpler = simplerArrivals;
  private readonly profile = resolveProfile(this.id);

  constructor(profile: string | undefined) {
    if (profile !== undefined) throw new InputError('--profile is for a sender, and not for --role receiver');
  }

  standardOf(): Standard {
    const { profile, properties } = this;
    return {
      profile,
      properties,
      laws: profile.laws,
      limits: [],
      latitude: FOREIGN,
      parts: [],
      assumesWindow: false,
    };
  }

  judge({ trace, scenario }: Conversation): Judgement {
    const reader = new PacketReader(this.properties);
    // Each of its findings is about the event at hand, and not about an input to a sender.
    const all = trace.flatMap((event, eventIndex) => {
      const known = reader.findings.length;
      reader.take(event);
      return reader.findings
        .slice(known)
        .map((finding) => ({ ...finding, eventIndex, timeUs: event.timeUs }));
    });
    // Every second segment is owed an ACK only where all are full, and wholly new or wholly old.
    const { seq: first, mss, sends } = scenario;
    const areWhole = sends.every(({ seq, length }) => length === mss && seqDiff(seq, first) % mss === 0);
    const findings = all.filter(
      ({ kind, clause }) => areWhole || kind !== 'late' || clause.id !== 'rfc5681/4.2/delayed-ack',
    );
    return { findings, premises: premisesOf(this.properties, reader.premises, () => true), undos: 0 };
  }

  async adversary(_: Play, network: readonly NetworkClass[] | null): Promise<Arbitrary<Scenario>> {
    if (network !== null) throw new InputError('--network is for a sender, and not for --role receiver');
    return new Arrivals();
  }
}
