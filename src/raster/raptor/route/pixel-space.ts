import { GeometryBuilder } from '../../../vector/geometry/builder.js';
import { boundsOf, type Bounds } from '../../../vector/geometry/bounds.js';
import { Dimension, type GeometryColumn } from '../../../vector/geometry/layout.js';
import { extentOf, pixelSize, type Grid } from '../../grid.js';
import { withKernel } from '../kernel.js';

/** Coordinates are trusted to a few units in their last place, and snapping stays within reason. */
const COORDINATE_NOISE = 4 * Number.EPSILON;
const LARGEST_SNAP = 1e-7;
const MOST_TURNS = 3;

/** Copies each part to every turn of the Earth at which it meets the extent. */
function repeatAroundEarth(geometries: GeometryColumn, [west, , east]: Bounds): GeometryColumn {
  const { types, rowParts, partRings, ringVertices, dimensions, xy } = geometries;
  const repeated = new GeometryBuilder(types.length, xy.length / 2);
  for (let row = 0; row < types.length; row++) {
    for (let part = rowParts[row]; part < rowParts[row + 1]; part++) {
      const bounds = boundsOf(xy, ringVertices[partRings[part]], ringVertices[partRings[part + 1]]);
      let firstTurn = Math.max(Math.ceil((west - bounds[2]) / 360), -MOST_TURNS);
      let lastTurn = Math.min(Math.floor((east - bounds[0]) / 360), MOST_TURNS);
      if (dimensions[part] === Dimension.Point && firstTurn < lastTurn) {
        firstTurn = lastTurn = bounds[0] >= west && bounds[0] < east ? 0 : firstTurn;
      }
      for (let turn = firstTurn; turn <= lastTurn; turn++) {
        for (let ring = partRings[part]; ring < partRings[part + 1]; ring++) {
          for (let at = 2 * ringVertices[ring]; at < 2 * ringVertices[ring + 1]; at += 2) {
            repeated.addVertex(xy[at] + 360 * turn, xy[at + 1]);
          }
          repeated.endRing();
        }
        repeated.endPart(dimensions[part]);
      }
    }
    repeated.endRow(types[row]);
  }
  return repeated.finish();
}

/** Moves geometries, which lie within `bounds` in the grid's CRS, into its pixel space. */
export function toPixelSpace(given: GeometryColumn, bounds: Bounds, grid: Grid): GeometryColumn {
  const extent = extentOf(grid);
  const wraps = bounds[0] + 360 <= extent[2] || bounds[2] - 360 >= extent[0];
  const geometries = grid.crs?.geographic && wraps ? repeatAroundEarth(given, extent) : given;

  const magnitude = Math.max(...extent.map(Math.abs)) / Math.min(...pixelSize(grid));
  const snap = Math.min(COORDINATE_NOISE * magnitude, LARGEST_SNAP);
  const { xy } = geometries;
  const moved = withKernel((kernel) => {
    const address = kernel.put(xy);
    kernel.wasm.toPixelSpace(address, xy.length / 2, snap, ...grid.transform);
    return new Float64Array(kernel.wasm.memory.buffer, address, xy.length).slice();
  });
  return { ...geometries, xy: moved, z: undefined };
}
