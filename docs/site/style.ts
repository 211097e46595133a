/** Sets each row of a table of phrases or verdicts as a block, with the columns' heads as labels. Figures alone scroll instead. */
const rowsAsBlocks = (leastColumns: number): string => `
  .tsd-typography table:has(.prose, [data-head="verdict"], [data-head="property"]):has(th:nth-child(${leastColumns})) {
    thead { display: none }
    tbody { display: block }
    tr { display: flex; flex-wrap: wrap; gap: .15rem 1rem; padding: .5rem; border-top: 1px solid var(--rule) }
    td { position: static; min-width: 0; padding: 0; border: 0; background: none; overflow-wrap: anywhere }
    td:is(.prose, :first-child) { flex-basis: 100% }
    td:empty { display: none }
    td:first-child { font-weight: 600 }
    td:not(:first-child, [data-head=""])::before { content: attr(data-head) ": "; color: var(--faint) }
  }`;

/** A stepper or a wide table needs the room of the page's own menu, and a page with no headings has no use for it. */
const NEEDS_NO_MENU = '.container-main:is(:has(.run, th:nth-child(6)), :not(:has(.col-content :is(h2, h3))))';

/** What the site adds to typedoc's theme. */
export const SITE_STYLE = `
:root { --light-color-background: #fff; --light-color-background-secondary: #f6f7f8;
  --dark-color-background: #161b22; --dark-color-background-secondary: #1d232c }
/* typedoc hides a page until its sidebar is drawn, and a stepper measures itself before that. */
body:has(.run, #playground) { display: block !important }
#tsd-toolbar-links { display: flex; gap: 1.2rem; margin-right: .5rem }
:is(.run, #playground) :is(button, select, input, textarea), #tsd-theme { color: inherit; background: var(--color-background-secondary);
  border: 1px solid var(--rule); border-radius: 4px }

.site-menu nav > a, #tsd-nav-container > li > span > svg { display: none }
#tsd-nav-container { margin: 0; font-size: 15px }
#tsd-nav-container > li > details { margin: 0 }
#tsd-nav-container .tsd-nested-navigation { margin-left: 1rem }
#tsd-nav-container .tsd-nested-navigation > li > details { margin: 0 }
#tsd-nav-container svg[aria-label="Document"] { display: none }
#tsd-nav-container > li > span { display: block; margin: 1rem .25rem .2rem; color: var(--faint); font-size: 13px; font-weight: 600; text-transform: uppercase }
#tsd-nav-container > li:first-child > span { margin-top: 0 }
#tsd-nav-container > li > details > summary { flex-direction: row-reverse; margin: 0 }

#tsd-search-results a { display: block; padding: .4rem .6rem; text-decoration: none }
#tsd-search-results small { display: block; color: var(--faint); overflow-wrap: anywhere }
#tsd-search-results mark { color: inherit; background: var(--glow) }

.col-content { min-width: 0; overflow-wrap: break-word }
.col-content > .tsd-typography { container-type: inline-size }
.tsd-typography table { display: block; max-width: 100%; overflow-x: auto; font-size: 14px }
.tsd-typography :is(td, th) { padding: 5px 8px; vertical-align: top; text-align: left }
.tsd-typography td code { padding: 0; background: none; font-size: .93em }
.tsd-typography table:has(th:nth-child(3)) td.prose { min-width: 9rem; overflow-wrap: anywhere }
.tsd-typography td.brief { white-space: nowrap }
@container (min-width: 36rem) {
  .tsd-typography table:not(:has(th:nth-child(6)):has(.prose)) td:not(.prose):first-child code { white-space: nowrap }
}
.tsd-typography table:has(th:nth-child(4)) td[data-head]:first-child { position: sticky; left: -1px; background: inherit }
.tsd-typography tr:nth-child(odd):has(> [data-head]) { background: var(--color-background) }
.tsd-typography td[data-head="verdict"] { font-weight: 600 }
.tsd-typography tbody tr:has(> td > :target) { background: var(--glow) }
.tsd-typography td > :target { scroll-margin-top: 30vh }
@container (max-width: 36rem) {${rowsAsBlocks(2)}
}
@container (max-width: 43rem) {${rowsAsBlocks(5)}
}
@container (max-width: 51rem) {${rowsAsBlocks(6)}
}

.tsd-typography img { max-width: 100% }
.tsd-typography pre { white-space: pre; overflow-x: auto }
.tsd-typography pre code { font-size: 13px }
.tsd-typography .controls { top: var(--dim-header-height) }
.figure label { display: block; color: var(--faint); font-size: 14px; text-align: right }
.figure svg { display: block; margin: auto; max-width: 100%; height: auto }
.figure:has(:checked) > div { max-height: 80vh; overflow: auto; border: 1px solid var(--rule) }
.figure:has(:checked) svg { max-width: none }

@media (max-width: 769px) {
  .container { padding: 0 .75rem }
  .container .tsd-panel > :is(h1, h2, h3) { margin-inline: 0; padding-inline: 0 }
  .contents-link { display: none }
}
@media (min-width: 770px) {
  .container-main { grid-template-columns: 16rem minmax(0, 1fr) }
}
@media (min-width: 1200px) {
  .container-main { grid-template-columns: 16rem minmax(0, 1fr) 14rem }
}
@media (min-width: 1200px) and (max-width: 1599px) {
  ${NEEDS_NO_MENU} { grid-template: "sidebar content" / 16rem minmax(0, 1fr) }
  ${NEEDS_NO_MENU} .page-menu { display: none }
}
`;
