import { lawsOf, type Part } from '../../../models/profile.js';
import type { NetworkClass } from '../../../spec/network-classes.js';
import { fails, type Result, UNJUDGED } from '../../../spec/result.js';
import type { PeerOption } from '../../../spec/scenario/scenario.js';
import { eventualDelivery } from '../../invariants/rules/eventual-delivery.js';
import { spuriousDetected } from '../../invariants/rules/spurious-detected.js';
import { claimedParts, hasLaws, hasOption, isOfSender, ownPropertiesOf } from './claims.js';
import { NEEDS_WINDOW, type Reported, Tally, textOf } from './results.js';
import type { Role } from './role.js';
import type { Run } from './runner.js';

/** What was asked for and not judged: a machine, a class of faults, or the end of a run. */
interface Gap {
  readonly property: string;
  readonly reason: string;
  readonly counterexample?: string;
}

/** What a report says, and whether it is a pass. */
export interface Verdicts {
  readonly ok: boolean;
  /** Why it is none, where that is for want of evidence. */
  readonly reason?: string;
  readonly results: Result[];
  readonly warnings: string[];
}

/** Holds what was asked for against what the runs have shown. A pass needs evidence for all of it. */
export class Evidence {
  readonly tally: Tally;
  /** Runs that did not reach their end, and so count for nothing. */
  cutShort = 0;
  /** The first of them with no excuse, or else the first. */
  private cut: Run | undefined;
  private readonly applied = new Set<string>();
  private readonly offered = new Set<PeerOption>();
  private readonly struck = new Set<NetworkClass>();
  private readonly notes = new Set<string>();

  /** `asked` is the faults that a search must strike with. A replay has one `scenario`, which need not suit the claims. */
  constructor(
    private readonly role: Role,
    private readonly asked: readonly NetworkClass[] | 'scenario',
  ) {
    this.tally = new Tally(role.properties);
  }

  get hasUnexcusedCut(): boolean {
    return this.cut?.cut?.isExcused === false;
  }

  take(run: Run): void {
    const { cut, opening, windowLacks, standard, scenario, trace } = run;
    this.tally.take(run);
    if (windowLacks !== null) this.notes.add(`the window was judged from the packets alone: ${windowLacks}`);
    if (opening.misspelt !== undefined)
      this.notes.add(
        `the answer to "open" has the unknown field ${JSON.stringify(opening.misspelt)}; did you mean "implements"?`,
      );
    if (cut !== null) {
      this.cutShort++;
      if (this.cut === undefined || !(cut.isExcused || this.hasUnexcusedCut)) this.cut = run;
      return;
    }
    for (const { machine } of standard.parts) this.applied.add(machine.id);
    for (const option of scenario.options ?? []) this.offered.add(option);
    for (const event of trace) if (event.type === 'fault') this.struck.add(event.network);
  }

  verdicts(network: string, cases: readonly Reported[], strict: boolean | undefined): Verdicts {
    const profile = this.role.id;
    const judged = this.tally.results(profile, network, cases);
    const isViolated = judged.some((result) => fails(result, strict));
    const [missed, passedOver] = this.tally.runs > 0 ? this.unjudgedMachines() : [[], []];
    // A search that has failed may stop early, and what it then lacks is no news.
    const gaps = [...missed, ...(isViolated ? [] : this.unfinished())];
    const row = {
      profile,
      network,
      level: 'must',
      exercised: 0,
      verdict: 'inconclusive',
      kind: UNJUDGED,
    } as const;
    const isReplaced = ({ property, verdict }: Result): boolean =>
      verdict !== 'violated' && gaps.some((gap) => gap.property === property);
    return {
      ok: !isViolated && gaps.length === 0,
      ...(gaps.length > 0 && { reason: gaps.map(({ reason }) => reason).join('; ') }),
      results: [...judged.filter((each) => !isReplaced(each)), ...gaps.map((gap) => ({ ...row, ...gap }))],
      warnings: [...this.notes, ...passedOver.map(({ reason }) => reason)],
    };
  }

  private unfinished(): Gap[] {
    const { cut, tally, asked, struck } = this;
    const property = eventualDelivery.id;
    if (cut !== undefined && (this.hasUnexcusedCut || tally.runs === 0))
      return [{ property, reason: `a run was cut short: ${cut.cut?.cause}`, counterexample: textOf(cut) }];
    if (asked === 'scenario') return [];
    const delivery = this.role.properties.find(({ id }) => id === property);
    if (delivery !== undefined && !tally.premises.get(delivery))
      return [{ property, reason: 'the sender gave up the connection in every run' }];
    return asked
      .filter((each) => !struck.has(each))
      .map((each) => ({ property: each, reason: `${each} was not judged: no such fault struck in any run` }));
  }

  /** The machines that fail the run for want of evidence, and those that only get a warning. */
  private unjudgedMachines(): [Gap[], Gap[]] {
    const { given, claims } = this.role;
    const isNamed = ({ machine }: Part): boolean => given?.named.includes(machine.id) ?? true;
    const parts =
      given?.parts.filter((part) => isOfSender(part) || isNamed(part)) ?? claimedParts([...claims]);
    const unique = [...new Map(parts.map((part) => [part.machine.id, part])).values()];
    const isAnyJudged =
      given === undefined || unique.some((part) => isNamed(part) && this.lackOf(part) === undefined);
    const [missed, passedOver]: [Gap[], Gap[]] = [[], []];
    for (const part of unique) {
      const { id } = part.machine;
      const lack = this.lackOf(part);
      if (lack === undefined) continue;
      // A claim also says what the sender is allowed, and that is honoured where nothing can be demanded.
      const isAllowance = given === undefined && (!isOfSender(part) || this.applied.has(id));
      const isBeside = this.asked === 'scenario' && isOfSender(part) && !this.isOffered(part) && isAnyJudged;
      const gap = { property: id, reason: `${id} was not judged: ${lack}` };
      (isAllowance || isBeside ? passedOver : missed).push(gap);
    }
    return [missed, passedOver];
  }

  private isOffered({ machine: { needs = [] } }: Part): boolean {
    return needs.every((option) => hasOption([...this.offered], option));
  }

  private lackOf(part: Part): string | undefined {
    const { id, role, needs = [] } = part.machine;
    if (!isOfSender(part)) return `it is a ${role}, and a live test judges the sender`;
    if (!this.applied.has(id)) {
      const options = new Set(needs.map((option) => (option.endsWith('sack') ? 'SACK' : option)));
      const cause = this.isOffered(part) ? 'the sender declines' : 'no scenario offered';
      return `it needs ${[...options].join(' and ')}, which ${cause}`;
    }
    const { premises } = this.tally;
    // A search for a profile must also meet its premises. One scenario need not, and a claim was not asked for.
    const least = this.asked !== 'scenario' && this.role.given !== undefined ? 1 : 0;
    if (hasLaws(part)) {
      const isIdle = lawsOf(part).detection?.length && (premises.get(spuriousDetected) ?? 0) < least;
      return isIdle ? 'no run called for an undo, and none was seen' : undefined;
    }
    const own = ownPropertiesOf([part]);
    if (own.length === 0) return 'none of its rules can be seen from outside';
    if (!own.some((property) => premises.has(property))) return `it ${NEEDS_WINDOW}`;
    return own.some((property) => (premises.get(property) ?? -1) >= least)
      ? undefined
      : 'no run met the premise of its rules';
  }
}
