// Finds a convoy among made-up ships that cross the antimeridian, each reporting on its own clock.
import { VectorFrame } from 'geoframes';

interface Fix {
  ship: string;
  time: Date;
  lon: number;
  lat: number;
}

const DEPARTURE = Date.UTC(2024, 4, 1, 6);

/** Two hours of fixes, for a course given in degrees by the hour. */
function voyage(
  ship: string,
  everySeconds: number,
  course: (hours: number) => [number, number],
): Fix[] {
  const fixes: Fix[] = [];
  for (let second = everySeconds % 13; second < 7200; second += everySeconds) {
    const [lon, lat] = course(second / 3600);
    fixes.push({
      ship,
      time: new Date(DEPARTURE + 1000 * second),
      lon: lon > 180 ? lon - 360 : lon,
      lat,
    });
  }
  return fixes;
}

const east = (hours: number): number => 179.7 + 0.3 * hours;
const fixes = [
  ...voyage('Alba', 47, (hours) => [east(hours), 51]),
  ...voyage('Brisa', 61, (hours) => [east(hours) - 0.002, 51.001]),
  ...voyage('Cora', 95, (hours) => [east(hours) - 0.003, 50.999]),
  // The pilot closes in, stays for a while and turns away.
  ...voyage('Pilot', 30, (hours) => [
    east(hours),
    51 + 0.05 * Math.max(0, Math.abs(hours - 1) - 0.2),
  ]),
  // These three are close too, but at anchor.
  ...['Dana', 'Eider', 'Fulmar'].flatMap((ship, i) =>
    voyage(ship, 180, () => [179.5, 51.2 + 0.001 * i]),
  ),
];

const flocks = VectorFrame.fromRows(fixes, { x: 'lon', y: 'lat', crs: 4326 }).findFlocks({
  id: 'ship',
  time: 'time',
  step: 60,
  diameter: 500,
  minSize: 3,
  minSteps: 10,
  minDistance: 1000,
});

const clock = (time: Date): string => time.toISOString().slice(11, 16);
for (const { members, start, end, distance } of await flocks.toRows()) {
  console.log(
    `${clock(start)} to ${clock(end)}, ${(distance / 1000).toFixed(1)} km: ${members.join(', ')}`,
  );
}
