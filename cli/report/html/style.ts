/** For a page that stands alone. */
export const PAGE_STYLE = `
:root { color-scheme: light dark }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 100rem; margin: 1rem auto; padding: 0 1rem;
  color: light-dark(#1f2328, #e6edf3); background: light-dark(#fff, #161b22) }
h1 { font-size: 1.4rem; margin: 0; overflow-wrap: anywhere }
h2 { font-size: 1.1rem }
pre { overflow-x: auto }
a { color: light-dark(#0b5cad, #79b8ff) }
`;

/** For the markup of a run and its verdicts, on any page. */
export const RUN_STYLE = `
:root { --paper: light-dark(#fff, #161b22); --rule: light-dark(#d0d7de, #3d444d); --faint: light-dark(#57606a, #9ea7b3);
  --lit: light-dark(#b54700, #ffab57); --glow: light-dark(#ffe2bd, #54350f); --alarm: light-dark(#c1121f, #ff8b8b) }
.tally { margin: .4rem 0; overflow-wrap: anywhere }
.finding { border-left: 4px solid var(--alarm); padding: .1rem .7rem; margin: .5rem 0; color: inherit; background: none }
.tally.failed b { color: var(--alarm) }
.finding:is(.limit, .warning) { border-color: var(--lit) }
.finding small, .taken small { display: block; color: var(--faint) }

.run { container-type: inline-size; outline: none; background: var(--paper); border: 1px solid var(--rule); border-radius: 6px }
.controls { position: sticky; top: 0; z-index: 1; background: var(--paper); border-radius: 6px;
  display: flex; flex-wrap: wrap; gap: .4rem; align-items: center; padding: .5rem }
.controls button, .controls select { font: inherit; padding: .2rem .6rem; cursor: pointer }
.panes { display: grid; grid-template: "steps" "taken" "machines" "plot" / minmax(0, 1fr); gap: .5rem; padding: .5rem }
@container (min-width: 48rem) {
  .panes { grid-template: "steps machines" auto "taken machines" 1fr "plot plot" / minmax(0, 4fr) minmax(0, 5fr) }
  .run .steps { max-height: 26rem }
  .machine svg { max-height: max(88vh, 40rem) }
}
@container (min-width: 76rem) {
  .panes { grid-template: "plot machines" auto "steps machines" auto "taken machines" 1fr / minmax(0, 1fr) minmax(0, 1fr) }
  .run .steps { max-height: 15rem }
}

.steps { grid-area: steps; position: relative; overflow: auto; max-height: 13rem; border: 1px solid var(--rule) }
.run .steps table { display: table; width: 100%; margin: 0; border-collapse: collapse; font: 12px/1.4 ui-monospace, monospace }
.run .steps :is(td, th) { padding: .15rem .4rem; border: 0; text-align: left; vertical-align: top; white-space: pre-wrap }
.run .steps th { position: sticky; top: 0; background: var(--paper); color: var(--faint) }
.run .steps tr { background: none; border-bottom: 1px solid var(--rule); cursor: pointer }
.run .steps tr[aria-current] { background: var(--glow) }
.steps i, .steps strong { color: var(--alarm); font-style: normal }
.steps .far { display: none; color: var(--faint) }
.with-far .steps .far { display: table-row }
.run .taken { grid-area: taken; min-height: 7rem; margin: 0; padding: 0; list-style: none; font-size: 14px }
.run .taken li { margin-bottom: .4rem; padding-left: .5rem; border-left: 3px solid var(--lit) }
.taken:empty::before { content: "This machine takes no transition in this step."; color: var(--faint) }

.diagram a { text-decoration: underline }
.diagram .unlinked { fill: var(--faint) }
.machines { grid-area: machines; overflow: auto }
.machine svg { display: block; margin: auto; max-width: 100%; min-width: 26rem; height: auto }
.run .machine .lit[data-state] > :first-child { fill: var(--glow); stroke: var(--lit); stroke-width: 3 }
.run .machine .lit.edge > * { stroke: var(--lit); stroke-width: 2.5 }
.run .machine .lit.edge > polygon, .run .machine .lit[data-transitions] > text { fill: var(--lit) }
.run .machine .node:not([data-state]):has(.lit) > :first-child { stroke: var(--lit) }

.plot { grid-area: plot; overflow-x: auto }
.plot svg { display: block; margin: auto; min-width: 36rem; max-width: 60rem; fill: light-dark(#30363d, #e6edf3) }
.plot .cursor { stroke: var(--lit); stroke-width: 2; opacity: .7 }
.plot rect[fill="#fff"] { fill: var(--paper) }
.plot [stroke="#e6e8eb"] { stroke: light-dark(#e6e8eb, #2a313c) }
.plot :is([stroke="#30363d"], [stroke="#000000"]) { stroke: light-dark(#1f2328, #e6edf3) }
.plot [stroke="#0072b2"] { stroke: light-dark(#0072b2, #58a6ff) }
.plot [stroke="#c1121f"] { stroke: var(--alarm) }
.plot [fill="#c1121f"] { fill: var(--alarm) }
`;
