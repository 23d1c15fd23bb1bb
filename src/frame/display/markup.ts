/** What XML cannot hold, even as an entity, and what would turn the text around it round. */
const UNSHOWABLE = /[\p{Cc}\p{Cs}\ufffe\uffff\u202a-\u202e\u2066-\u2069]/gu;

/** Text that stays text in HTML and SVG, between tags or inside quotes. */
export function escapeText(text: string): string {
  return text
    .replace(UNSHOWABLE, (character) => (/\s/.test(character) ? ' ' : '\ufffd'))
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export type Attributes = Readonly<Record<string, string | number | undefined>>;

/** An element. Attributes are escaped here; `content` is markup already. */
export function element(name: string, attributes: Attributes, content?: string): string {
  let text = `<${name}`;
  for (const [key, value] of Object.entries(attributes)) {
    if (value === undefined) continue;
    const shown = typeof value === 'number' ? Math.round(value * 100) / 100 : escapeText(value);
    text += ` ${key}="${shown}"`;
  }
  return content === undefined ? `${text}/>` : `${text}>${content}</${name}>`;
}

export function shortened(text: string, most: number): string {
  const characters = [...text.slice(0, 2 * most + 2)];
  return characters.length <= most ? text : `${characters.slice(0, most - 1).join('')}…`;
}
