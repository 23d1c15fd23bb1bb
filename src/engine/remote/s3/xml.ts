// S3's answers are flat and regular, and only a few of their elements matter here.

const ENTITIES: Readonly<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
};

/** The text of every element of that name. */
export function elementTexts(xml: string, name: string): string[] {
  return Array.from(xml.matchAll(new RegExp(`<${name}>([^<]*)</${name}>`, 'g')), ([, text]) =>
    text.replace(/&(#x[0-9a-f]{1,5}|#\d{1,6}|\w+);/gi, (whole, entity: string) =>
      entity[0] === '#'
        ? String.fromCodePoint(Number(`0${entity.slice(1)}`))
        : (ENTITIES[entity] ?? whole),
    ),
  );
}

export function escapeXml(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export const LONGEST_XML: number = 2 ** 25;
