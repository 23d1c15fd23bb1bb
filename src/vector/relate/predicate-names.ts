export const PREDICATES = [
  'intersects',
  'contains',
  'within',
  'touches',
  'covers',
  'coveredBy',
  'crosses',
  'overlaps',
] as const;

/** How the left geometry must relate to the right, as the Simple Features standard defines it. */
export type Predicate = (typeof PREDICATES)[number];
