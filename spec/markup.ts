/** Replaces what XML does not allow even as a reference: controls, halves of surrogate pairs and noncharacters. */
export function legalText(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|[\p{Cs}\p{Noncharacter_Code_Point}]/gu, '\uFFFD');
}

/** Makes text safe inside HTML, SVG and XML, as content or as a quoted attribute. */
export function escapeMarkup(text: string): string {
  return legalText(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
