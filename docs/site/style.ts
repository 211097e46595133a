/** What the site adds to typedoc's theme. */
export const SITE_STYLE = `
:root { --light-color-background: #fff; --light-color-background-secondary: #f6f7f8;
  --dark-color-background: #161b22; --dark-color-background-secondary: #1d232c }
.playground-link { display: block; margin: 1rem 0 0; font-weight: bold }
.tsd-typography table { display: block; max-width: 100%; overflow-x: auto; font-size: 15px }
.tsd-typography :is(td, th) { vertical-align: top; text-align: left }
.tsd-typography td code { background: none; font-size: .93em }
.tsd-typography table:has(th:nth-child(3)) td.prose { min-width: 13rem }
@media (min-width: 770px) { .tsd-typography td code { white-space: nowrap } }
@media (max-width: 769px) {
  .container { padding: 0 .75rem }
  .container .tsd-panel > :is(h1, h2, h3) { margin-inline: 0; padding-inline: 0 }
  .tsd-typography table { font-size: 13px }
  .tsd-typography table :is(td, th) { padding: 4px 6px }
}
.tsd-typography img { max-width: 100% }
.tsd-typography pre { white-space: pre; overflow-x: auto }
.tsd-typography pre code { font-size: 13px }
.tsd-typography .controls { top: var(--dim-header-height) }
@media (min-width: 1200px) {
  .container-main { grid-template-columns: 19rem minmax(0, 1fr) 14rem }
}
/* A stepper needs the room of the third column, so that its steps and its diagram stand side by side. So does a matrix. */
@media (min-width: 1200px) and (max-width: 1699px) {
  .container-main:has(.run, th:nth-child(8)) { grid-template: "sidebar content" / 19rem minmax(0, 1fr) }
  .container-main:has(.run, th:nth-child(8)) .page-menu { display: none }
}
.figure { overflow-x: auto }
.figure svg { display: block; margin: auto; max-width: 100%; min-width: min(30rem, var(--width)); height: auto }
.run button, .run select { color: inherit; background: var(--color-background-secondary); border: 1px solid var(--rule); border-radius: 4px }
`;
