/** A growing array without bounds checks. Its memory is freed by the next `reset`. */
@final
export class List<T> {
  size: i32 = 0;
  data: usize;
  capacity: i32;

  /** Without `data`, it is empty. With it, it is a view of `capacity` items. */
  constructor(capacity: i32, data: usize = 0) {
    this.capacity = capacity;
    this.data = data != 0 ? data : allocateItems(capacity, sizeof<T>());
    if (data != 0) this.size = capacity;
  }

  @inline
  @operator('[]')
  get(index: i32): T {
    return load<T>(this.data + <usize>index * sizeof<T>());
  }

  @inline
  @operator('[]=')
  set(index: i32, value: T): void {
    store<T>(this.data + <usize>index * sizeof<T>(), value);
  }

  /** Adds `count` items of any value, and returns the index of the first. */
  @inline
  extend(count: i32): i32 {
    const first = this.size;
    if (first + count > this.capacity) this.grow(first + count);
    this.size = first + count;
    return first;
  }

  @inline
  push(value: T): void {
    this.set(this.extend(1), value);
  }

  /** Shell's method, which for the usual handful of items is insertion. */
  sort(): void {
    const size = this.size;
    let gap = 1;
    while (8 * gap < size) gap = 3 * gap + 1;
    for (; gap > 0; gap /= 3) {
      for (let i = gap; i < size; i++) {
        const item = this.get(i);
        let at = i;
        for (; at >= gap && this.get(at - gap) > item; at -= gap) this.set(at, this.get(at - gap));
        this.set(at, item);
      }
    }
  }

  private grow(needed: i32): void {
    this.capacity = max(needed, 2 * this.capacity);
    const larger = allocateItems(this.capacity, sizeof<T>());
    memory.copy(larger, this.data, <usize>this.size * sizeof<T>());
    this.data = larger;
  }
}

function allocateItems(count: i32, size: usize): usize {
  // A size that wrapped round must trap, not hand out too little.
  if (<u64>count * <u64>size >= 1 << 30) unreachable();
  return heap.alloc(<usize>count * size);
}

/** A list in which every byte is `byte`. */
export function filledList<T>(size: i32, byte: u8): List<T> {
  const list = new List<T>(size);
  memory.fill(list.data, byte, <usize>size * sizeof<T>());
  list.size = size;
  return list;
}
