// What a call hands back: numbers, which the other side reads in the order that they were put.
import { List } from './list';

let results!: List<f64>;

export function startResults(): void {
  results = new List<f64>(256);
}

export function resultsAt(): usize {
  return results.data;
}

export function putNumber(value: f64): void {
  results.push(value);
}

export function putList<T>(list: List<T>): void {
  results.push(<f64>list.data);
  results.push(<f64>list.size);
}
