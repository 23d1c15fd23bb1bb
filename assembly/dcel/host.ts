// What src/dcel/cell-kernel.ts provides.

/** Positive if the three points turn left, in exact arithmetic. */
export declare function exactTurn(ax: f64, ay: f64, bx: f64, by: f64, cx: f64, cy: f64): f64;

/** The host copies the array, as the next result of the running call. */
export declare function giveInts(address: usize, length: i32): void;
export declare function giveDoubles(address: usize, length: i32): void;
