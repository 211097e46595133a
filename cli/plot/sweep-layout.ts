// Which swept setting goes where in a figure.
import { InputError } from '../../spec/errors.js';
import type { Experiment, Sweep } from '../../spec/experiment/experiment.js';
import { quantityOf } from '../../spec/experiment/quantities.js';
import { isProfileSweep, settingLabel, sweepsOf } from '../../spec/experiment/sweep.js';

const MAX_PANELS = 48;
/** Values that span this factor get a logarithmic axis. */
const LOGARITHMIC = 20;

export interface Layout {
  readonly along: Sweep;
  /** What has a curve for each value. Without it, each profile has one. */
  readonly curves: Sweep | undefined;
  /** Each combination of these has a column of panels. */
  readonly panels: readonly Sweep[];
}

/** The first setting that is no profile runs along the axis. Algorithms get the curves, or else the second setting does. */
export function layoutOf(experiment: Experiment): Layout | undefined {
  const sweeps = sweepsOf(experiment);
  const along = sweeps.find(({ parameter }) => !isProfileSweep(parameter)) ?? sweeps[0];
  if (along === undefined) return undefined;
  const others = sweeps.filter((sweep) => sweep !== along);
  const isOneProfile = new Set(experiment.flows.map(({ profile }) => profile)).size === 1;
  const curves =
    sweeps.find(({ parameter }) => isProfileSweep(parameter)) ?? (isOneProfile ? others[0] : undefined);
  const panels = others.filter((sweep) => sweep !== curves);
  const count = panels.reduce((product, { values }) => product * values.length, 1);
  if (count > MAX_PANELS)
    throw new InputError(
      `the plot would have ${count} columns of panels, over the limit of ${MAX_PANELS}; sweep fewer values`,
    );
  return { along, curves, panels };
}

const UNITS = { Us: ['ms', 1e3], Bps: ['Mb/s', 1e6], Share: ['%', 0.01], Bytes: ['kB', 1e3] } as const;

/** An axis for a swept setting: to scale where its values are numbers that fit one, and else evenly spaced. */
export function axisOf({ parameter, values }: Sweep): {
  position(value: unknown): number | string;
  encoding: object;
  isNumeric: boolean;
} {
  const quantities = values.map(quantityOf);
  const unit = quantities.map((each) => each?.unit).find(Boolean);
  const [name, scale] = unit === undefined ? [undefined, 1] : UNITS[unit];
  const scaled = (value: unknown): number => +((quantityOf(value)?.value ?? 0) / scale).toPrecision(9);
  const isNumeric = !quantities.includes(undefined);
  const label = settingLabel(parameter);
  if (!isNumeric) {
    const axis = { labelAngle: values.join('').length > 30 ? -30 : 0, labelLimit: 0 };
    return {
      position: String,
      isNumeric,
      encoding: { field: 'x', type: 'nominal', title: label, scale: { domain: values.map(String) }, axis },
    };
  }
  const ticks = [...new Set(values.map(scaled))].sort((a, b) => a - b);
  const [least = 0, second = 0] = ticks;
  const isWide = (ticks.at(-1) as number) >= LOGARITHMIC * (least || second) && ticks.length > 2;
  const type = !isWide ? 'linear' : least > 0 ? 'log' : 'symlog';
  return {
    position: scaled,
    isNumeric,
    encoding: {
      field: 'x',
      type: 'quantitative',
      title: name === undefined ? label : `${label} (${name})`,
      scale: {
        type,
        // Every panel spans all values, also where some have no figure.
        domain: [least, ticks.at(-1)],
        nice: false,
        padding: 10,
        ...(type === 'symlog' && { constant: second / 2 }),
      },
      axis: { values: ticks, format: '~g', labelOverlap: 'greedy', labelSeparation: 3 },
    },
  };
}
