/** What the playground adds to the site's style. On a laptop its three parts fill one screen, and each scrolls by itself. */
export const PLAYGROUND_STYLE = `
.container-main:has(#playground) { margin-top: .5rem }
.container-main:has(#playground) :is(.tsd-page-title, .page-menu) { display: none }
.container-main:has(#playground) :is(.col-content, .tsd-panel) { margin-top: 0; padding: 0 }
.container-main:has(#playground) h1 { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%) }
@media (min-width: 770px) {
  .container-main:has(#playground) { display: block; padding: 0 1rem }
  .container-main:has(#playground) .col-sidebar { display: none }
}

#playground { display: grid; grid-template: "setup" "sides" "inspector" / minmax(0, 1fr); gap: .5rem 1rem; font-size: 13px; line-height: 1.4 }
#playground :is(input, select, button) { font: inherit; padding: .15rem .35rem }
#playground [type=radio] { margin: 0; vertical-align: -2px }
#playground p { margin: 0 }
#playground [role=alert] { grid-column: 1 / -1; padding: .2rem .6rem; border-left: 4px solid; color: var(--alarm); overflow-wrap: anywhere }
#playground :is([role=alert], .packets, .verdicts, .counts, #window):empty { display: none }
#setup, .sides { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(16.5rem, 100%), 1fr)); gap: .5rem }
#setup { grid-area: setup }
#setup > div { display: grid; gap: .3rem; align-content: space-between }
#setup > div p { display: flex; flex-wrap: wrap; gap: .2rem .4rem; align-items: center }
#examples { flex: 1; width: 0 }
#scenario { box-sizing: border-box; width: 100%; padding: .3rem; resize: vertical; font: 12px/1.35 ui-monospace, monospace }
#setup fieldset { display: flex; flex-wrap: wrap; gap: .2rem .8rem; align-items: center; margin: 0; padding: .1rem .5rem .3rem; border: 1px solid var(--rule); border-radius: 6px }
#delay, #stall { width: 3.6rem }

.sides { grid-area: sides }
.side { display: flex; flex-direction: column; gap: .25rem; min-height: 0; padding: .3rem; border: 1px solid var(--rule); border-radius: 6px }
.side:has([name=inspected]:checked) { border-color: var(--lit) }
.profile { display: flex; gap: .4rem; align-items: center; white-space: nowrap }
#playground .profile > input { flex: 1; width: 0; font-weight: 600 }
.profiles { width: 4.8rem }
.counts { color: var(--faint); font-size: 12px }
.packets { max-height: 60vh; overflow: auto; border-block: 1px solid var(--rule) }
.verdicts { overflow: auto; overflow-wrap: anywhere }
.verdicts code { padding: 0; background: none; font-size: inherit }
.verdicts .finding { margin: .3rem 0 0 }

.ladder { display: block; margin: auto; max-width: 28rem; font: 11px Helvetica, Arial, sans-serif; fill: currentColor; cursor: pointer }
.ladder path { fill: none; stroke: currentColor }
.ladder > :is(text, path, .failure) { pointer-events: none }
.ladder :is(.time, .ends, .open, .write, .timer) { color: var(--faint) }
.ladder .ack { color: light-dark(#00785a, #4fd0a5) }
.ladder .again { color: var(--lit) }
.ladder .struck { color: var(--alarm); font-weight: bold; stroke-width: 2 }
.ladder .row { fill: transparent; shape-rendering: crispEdges }
.ladder .row.current { fill: var(--glow) }
.ladder .failure { fill: none; stroke: var(--alarm); stroke-width: 2 }
.ladder .reach { stroke-width: 9; stroke-opacity: 0 }
.ladder g { outline: none }
.ladder g:is(:hover, :focus-visible) .reach { stroke-opacity: .3 }

#inspector { grid-area: inspector; display: grid; grid-template: minmax(0, 1fr) auto / minmax(0, 1fr) }
#window { grid-area: auto }
#window svg { font-size: 16px }
#window .other { stroke: var(--faint); stroke-dasharray: 5 4 }
#window .ssthresh { stroke: #cc79a7 }
#window .cwnd { stroke: light-dark(#0072b2, #58a6ff) }
#playground .machines { max-height: 60vh }
#playground .machine svg { zoom: .65; min-width: 0; max-width: none; max-height: none }
#stepper .plot { display: none }
#sequence { margin: 1rem 0 }

@media (min-width: 1100px) and (min-height: 540px) {
  #playground { height: calc(100vh - var(--dim-header-height) - 1rem);
    grid-template: "setup inspector" auto "sides inspector" minmax(0, 1fr) / minmax(35rem, 1fr) minmax(0, 1fr) }
  .sides { grid-template-rows: minmax(0, 1fr) }
  .packets { flex: 1 1 0; max-height: none }
  .verdicts { max-height: 40% }
  #playground .run { display: grid; grid-template: auto minmax(0, 1fr) / minmax(0, 1fr); box-sizing: border-box; height: 100% }
  #playground .controls { position: static; padding: .3rem .5rem 0 }
  #playground .panes { grid-template: "machines machines" minmax(0, 1fr) "steps taken" min(8rem, 17vh) / minmax(0, 4fr) minmax(0, 3fr) }
  #playground :is(.machines, .steps) { max-height: none }
  #playground .taken { min-height: 0; overflow: auto; font-size: 13px }
  #window svg { min-width: 0 }
}
`;
