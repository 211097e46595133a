import { dotOf } from '../../models/diagram/dot.js';
import { figureOf } from '../../models/diagram/figure.js';
import { jsonOf } from '../../models/diagram/json.js';
import { mermaidOf } from '../../models/diagram/mermaid.js';
import { svgOf } from '../../models/diagram/svg.js';
import { xstateOf } from '../../models/diagram/xstate.js';
import { resolveProfile } from '../../models/profile.js';
import { catalogueWith, type Extension, loadExtension } from '../../properties/extension/extension.js';
import { unknownName } from '../../spec/errors.js';

/** How to draw. */
export interface DiagramOptions {
  /** SVG when absent. `xstate` is a module that Stately's editor imports. */
  readonly format?: 'svg' | 'mermaid' | 'dot' | 'json' | 'xstate' | undefined;
  /** Takes a machine's id for the profile of that id, and so draws the machines beside it too. */
  readonly profile?: boolean | undefined;
  /** Your own machines, or the URL of their module. */
  readonly extension?: Extension | string | undefined;
}

const WRITERS = { svg: svgOf, mermaid: mermaidOf, dot: dotOf };

/** The state diagram of a machine, or of every machine in a profile, read from the objects that run. */
export async function diagram(name: string, options: DiagramOptions = {}): Promise<string> {
  const { format = 'svg' } = options;
  const catalogue = catalogueWith(await loadExtension(options.extension));
  const wanted = name.trim().toLowerCase();
  const alone = options.profile ? undefined : catalogue.machines.find(({ id }) => id === wanted);
  const profile = alone === undefined ? resolveProfile(name, catalogue) : undefined;
  const machines = alone === undefined ? (profile?.parts ?? []).map(({ machine }) => machine) : [alone];
  if (format === 'json') return jsonOf(machines, profile?.id);
  if (format === 'xstate') return xstateOf(machines);
  if (!Object.hasOwn(WRITERS, format))
    throw unknownName('format', format, [...Object.keys(WRITERS), 'json', 'xstate']);
  return WRITERS[format](machines.map(figureOf));
}
