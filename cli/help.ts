// What `--help` says beyond each flag's own line: where a command stands, its examples, and its page.
import type { Command } from 'commander';

interface Help {
  /** Its heading in the list of commands. */
  readonly group: string;
  /** Its line in that list. */
  readonly summary: string;
  /** Command lines, each with what it does. They run in `docs/examples`. */
  readonly examples: Readonly<Record<string, string>>;
  /** Under `docs/`. */
  readonly page: string;
  /** Headings for its flags. The rest stand under "Options". */
  readonly flags?: Readonly<Record<string, string>>;
}

const JOBS = 'Start with:';
const MORE = 'Further commands:';
const OUTPUT = '--strict --verbose --json --junit --html --pcap --plot --csv --per-seed --save';
const STACK = '--exec --module --packets --role --linux --congestion --sysctl --timeout';

export const HELP: Readonly<Record<string, Help>> = {
  check: {
    group: JOBS,
    summary: 'check an algorithm against a hostile network',
    examples: {
      'check f-rto': 'one algorithm, against every class of fault',
      'check sack-recovery+eifel --network loss,spike': 'two together, against these faults alone',
      'check f-rto --exhaustive --faults 1': 'every run of 8 segments with one fault',
    },
    page: 'checks.md',
    flags: { 'Proofs:': '--exhaustive --segments --faults --max-states --from' },
  },
  test: {
    group: JOBS,
    summary: 'test your own stack against that network',
    examples: {
      'test --module sender.ts': 'a sender in TypeScript or JavaScript',
      'test --exec "python3 sender.py"': 'a program in any language',
    },
    page: 'testing.md',
    flags: { 'What to test:': STACK },
  },
  validate: {
    group: JOBS,
    summary: 'explain a capture: why it was slow, and who broke a rule',
    examples: {
      'validate spike.pcap': 'why it was slow, and which retransmissions were needless',
      'validate spike.pcap --html spike.html': 'the same, with plots',
    },
    page: 'captures.md',
  },
  simulate: {
    group: JOBS,
    summary: 'measure throughput and fairness at a bottleneck',
    examples: {
      'simulate --flow cubic --flow newreno --rtt 50ms': 'two flows that share a link',
      'simulate --sweep loss=0.1%,1% --plot loss.svg': 'goodput against random loss',
    },
    page: 'simulating.md',
    flags: {
      'The path:': '--rate --rtt --buffer --queue --ecn --mark-above --loss',
      'The flows:': '--flow --size --spread --mss --initial-window --ssthresh --receive-window --ack-delay',
    },
  },
  replay: {
    group: JOBS,
    summary: 'show one scenario or counterexample, packet by packet',
    examples: {
      'replay overtaken.scenario': 'the packets of one run, with cwnd and ssthresh',
      'replay overtaken.scenario --profile eifel': 'another algorithm on the same network',
      'replay spike.scenario --pcap spike.pcap': 'a capture of it, for Wireshark or validate',
    },
    page: 'counterexamples.md',
    flags: { 'To replay against your own stack:': STACK },
  },
  list: {
    group: MORE,
    summary: 'show the algorithms, properties and classes of fault',
    examples: { 'list | grep -i sack': 'all that has to do with SACK' },
    page: 'concepts.md',
  },
  diagram: {
    group: MORE,
    summary: "draw an algorithm's state machine",
    examples: { 'diagram f-rto > f-rto.svg': "F-RTO's states and transitions" },
    page: 'command-line.md',
  },
  claims: {
    group: MORE,
    summary: "rerun a paper's experiments beside its figures",
    examples: { 'claims limited-transmit': "one paper's results" },
    page: 'claims.md',
  },
  mutants: {
    group: MORE,
    summary: 'seed bugs into the models, to see which are caught',
    examples: { 'mutants limited-transmit': "one machine's mutants" },
    page: 'mutants.md',
  },
  merge: {
    group: MORE,
    summary: 'join the reports of a sharded check',
    examples: {},
    page: 'long-searches.md',
  },
};

const CLOSING = `
For a command's flags and examples: ackspec COMMAND --help
Exit status: 0 passed; 1 a rule was broken, or too little could be judged; 2 bad usage or input.`;

/** Adds headings and examples to the help of a program and of its commands. `manual` is the folder of the pages. */
export function addHelp(program: Command, manual: string): void {
  program.configureHelp({ subcommandTerm: (command) => command.name() });
  program.commandsGroup(MORE).helpCommand(true);
  program.addHelpText('after', `${CLOSING}\nThe manual: ${manual}README.md`);
  for (const command of program.commands) {
    const { group, summary, examples, page, flags } = HELP[command.name()] as Help;
    for (const [heading, names] of Object.entries({ ...flags, 'Verdict and output:': OUTPUT }))
      for (const option of command.options)
        if (names.split(' ').includes(option.long ?? '')) option.helpGroup(heading);
    const lines = Object.entries(examples).map(([line, does]) => `  ackspec ${line}\n      ${does}\n`);
    const shown = lines.length === 0 ? '' : `\nExamples:\n${lines.join('')}`;
    command.helpGroup(group).summary(summary).addHelpText('after', `${shown}\nThe manual: ${manual}${page}`);
  }
}
