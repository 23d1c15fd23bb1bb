// Seeded data: street traffic that queues at signals, and uniform points.
import { seededRandom } from '../../test/support/random.js';
import type { Fix } from './bfe.js';

const BLOCK_METRES = 200;
const VEHICLES_A_STREET = 4;
/** From one vehicle to the next in a queue. */
const SPACING = 6.5;
const LANE_WIDTH = 3.2;
const CYCLE_SECONDS = 80;
const SECONDS_AN_INSTANT = 5;
const WARM_UP_SECONDS = 400;
const GPS_ERROR = 1.5;
/** Every fifth street is a main road: it has three lanes each way, and draws the traffic. */
const MAIN_ROAD_EVERY = 5;
const HEADINGS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

interface Vehicle {
  readonly id: number;
  readonly speed: number;
  /** Metres from the junction behind. */
  along: number;
}

/** One direction of a street, from a junction to the next. */
interface Street {
  readonly column: number;
  readonly row: number;
  readonly heading: number;
  /** The vehicles of each lane, the foremost first. */
  readonly lanes: Vehicle[][];
}

/** A square grid of streets. Who leaves it on one side comes back on the other. */
class Town {
  readonly streets: Street[] = [];
  private readonly side: number;
  private readonly phases: number[];

  constructor(
    vehicles: number,
    private readonly random: () => number,
  ) {
    const side = (this.side = Math.ceil(Math.sqrt(vehicles / VEHICLES_A_STREET / 4)));
    this.phases = Array.from({ length: side * side }, () => random() * CYCLE_SECONDS);
    for (let i = 0; i < 4 * side * side; i++) {
      const [heading, column, row] = [i % 4, (i >> 2) % side, Math.floor((i >> 2) / side)];
      const isMain = (heading % 2 === 0 ? row : column) % MAIN_ROAD_EVERY === 0;
      this.streets.push({ column, row, heading, lanes: isMain ? [[], [], []] : [[]] });
    }
    for (let id = 0; id < vehicles; id++) {
      const [lane] = this.streets[id % this.streets.length].lanes;
      const along = (lane.at(-1)?.along ?? BLOCK_METRES) - SPACING - 30 * random();
      lane.push({ id, speed: 8 + 6 * random(), along });
    }
  }

  /** Moves everyone for one second. */
  advance(second: number): void {
    for (const street of this.streets) {
      for (const lane of street.lanes) {
        let limit = BLOCK_METRES - LANE_WIDTH;
        if (
          lane.length > 0 &&
          lane[0].along + lane[0].speed >= limit &&
          this.cross(street, lane[0], second)
        )
          lane.shift();
        for (const vehicle of lane) {
          vehicle.along = Math.max(vehicle.along, Math.min(limit, vehicle.along + vehicle.speed));
          limit = vehicle.along - SPACING;
        }
      }
    }
  }

  /** Puts a vehicle on its next street, if the light is green and there is room. */
  private cross({ column, row, heading }: Street, vehicle: Vehicle, second: number): boolean {
    const { side, random } = this;
    const [dx, dy] = HEADINGS[heading];
    const junction = ((row + dy + side) % side) * side + ((column + dx + side) % side);
    const half = Math.floor((2 * (second + this.phases[junction])) / CYCLE_SECONDS);
    // A lane discharges a vehicle every two seconds.
    if ((half + heading) % 2 !== 0 || second % 2 !== 0) return false;
    const ways = [heading, (heading + 1) % 4, (heading + 3) % 4].map(
      (way) => this.streets[4 * junction + way],
    );
    const appeal = ways.map(({ lanes }, i) => lanes.length * (i === 0 ? 3 : 1));
    const draw = random() * (appeal[0] + appeal[1] + appeal[2]);
    const { lanes } = ways[draw < appeal[0] ? 0 : draw < appeal[0] + appeal[1] ? 1 : 2];
    const lane = lanes[Math.floor(random() * lanes.length)];
    if ((lane.at(-1)?.along ?? Infinity) < SPACING) return false;
    vehicle.along = 0;
    lane.push(vehicle);
    return true;
  }
}

/** Vehicles on a grid of streets with signals, each reporting every five seconds. In metres. */
export function traffic(vehicles: number, instants: number, seed: number = 1): Fix[] {
  const random = seededRandom(seed);
  const town = new Town(vehicles, random);
  const error = (): number => GPS_ERROR * (random() + random() - 1);
  const fixes: Fix[] = [];
  let second = 0;
  for (let t = 0; t < instants; t++) {
    while (second < WARM_UP_SECONDS + t * SECONDS_AN_INSTANT) town.advance(second++);
    for (const { column, row, heading, lanes } of town.streets) {
      const [dx, dy] = HEADINGS[heading];
      lanes.forEach((lane, index) => {
        const right = (index + 0.5) * LANE_WIDTH;
        for (const { id, along } of lane) {
          const x = column * BLOCK_METRES + dx * along + dy * right + error();
          const y = row * BLOCK_METRES + dy * along - dx * right + error();
          fixes.push({ id, t, x, y });
        }
      });
    }
  }
  return fixes;
}

/** Points at one instant, spread evenly over a square. */
export function uniformPoints(count: number, side: number, seed: number = 1): Fix[] {
  const random = seededRandom(seed);
  return Array.from({ length: count }, (_, id) => ({
    id,
    t: 0,
    x: side * random(),
    y: side * random(),
  }));
}
