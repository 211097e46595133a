/** The plot reads its colours from here too. They are Okabe and Ito's, which stay apart under colour blindness. */
export const STYLE = `
:root { color-scheme: light dark; --ink: #1f2328; --paper: #fff; --faint: #57606a; --rule: #d0d7de; --grid: #eceef1; --glow: #ffe9c7;
  --alarm: #c1121f; --acked: #009e73; --window: #a8afb8; --sack: #56b4e9; --dsack: #cc79a7;
  --needed: #0072b2; --spurious: #e69f00; --unknown: #8c959f;
  --receiver: #cc79a7; --application: #e3cf3a; --recovery: #d55e00; --network: #9ccbe8 }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e6edf3; --paper: #161b22; --faint: #9ea7b3; --rule: #3d444d; --grid: #252c36; --glow: #54350f;
    --alarm: #ff8b8b; --window: #6b7480; --needed: #58a6ff; --application: #b9a82c; --network: #2f6285 }
}
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper); max-width: 76rem; margin: 1.5rem auto; padding: 0 1rem }
h1, h2 { overflow-wrap: anywhere }
h1 { font-size: 1.4rem }
h2 { font-size: 1.15rem; margin: 2rem 0 .5rem; border-top: 1px solid var(--rule); padding-top: 1rem }
p { margin: .2rem 0 }
a { color: var(--needed) }
summary, button, .list tbody tr { cursor: pointer }
button, select, input { font: inherit }
.account { font-weight: 600; margin-bottom: .5rem }
.alarm { border-left: 4px solid var(--alarm); padding: .3rem .8rem; margin: 1rem 0 }
.controls { display: flex; flex-wrap: wrap; gap: .3rem .6rem; align-items: center; margin: .8rem 0 .3rem; font-size: 14px }
.hint, .rows { color: var(--faint) }
.plot { height: 480px; overflow: hidden; user-select: none }
.tip { position: fixed; z-index: 2; max-width: 26rem; padding: .3rem .6rem; pointer-events: none; font-size: 13px; white-space: pre-line;
  background: var(--paper); border: 1px solid var(--faint); border-radius: 4px }
.table { overflow: auto; margin: .6rem 0 }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: .15rem 1rem .15rem .3rem; border-bottom: 1px solid var(--grid); vertical-align: top }
th { white-space: nowrap }
.list { position: relative; max-height: 17rem; border: 1px solid var(--rule) }
.list table { width: 100% }
.list th { position: sticky; top: 0; background: var(--paper) }
.list [aria-current] { background: var(--glow) }
.list td:nth-child(5) { white-space: nowrap }
.list td:nth-child(5)::before { content: "● "; color: var(--dot) }
`;
