// The block being scanned, in the pixels of the whole grid.
export let left = 0;
export let top = 0;
export let right = 0;
export let bottom = 0;

export function useBlock(column: i32, row: i32, width: i32, height: i32): void {
  left = column;
  top = row;
  right = column + width;
  bottom = row + height;
}

export function holds(x: f64, y: f64): bool {
  return x >= <f64>left && x < <f64>right && y >= <f64>top && y < <f64>bottom;
}
