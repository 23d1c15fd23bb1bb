// A zoomable map as one HTML file that fetches nothing.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Job } from '../../engine/job.js';
import { packageFile } from '../../engine/package-files.js';
import { extentOf, sameGrid, type Grid } from '../../raster/grid.js';
import { sameCrs } from '../../vector/crs/crs.js';
import { withJob } from '../query.js';
import { layersOf, OUTPUT_OPTIONS, type StyledFrame } from './check-options.js';
import type { FeatureLayer } from './feature-layer.js';
import { drawLegends, moved, svgElement } from './figure.js';
import { readMap } from './map-content.js';
import { element, escapeText, shortened } from './markup.js';
import { currentNotebook } from './notebook.js';
import type { MapOptions, OutputOptions } from './options.js';
import { save, targetOf } from './output.js';
import { pageData } from './page-data.js';
import { readImages, scenesIn, type ImageLayer, type RasterSource } from './raster-layer.js';
import { gridOf, shapeOf, type View } from './view.js';

const LIMITS = { verb: 'explore', keepsAttributes: true, mostVertices: 3_000_000, mostDates: 1 };
const IMAGE_SIDE = 1200;

const STYLE = `
html, body { margin: 0; height: 100%; overflow: hidden; background: #fff; color: #202124;
  font: 12px/1.4 system-ui, Arial, sans-serif }
canvas { position: fixed; inset: 0; width: 100%; height: 100%; outline: none }
#map { cursor: crosshair; touch-action: none }
#marks, #tip, #notes { pointer-events: none }
.box { position: fixed; background: #fffffff0; border-radius: 6px; box-shadow: 0 1px 4px #0004 }
#tools { top: 10px; left: 10px; display: grid; overflow: hidden }
button { width: 30px; height: 30px; border: 0; background: none; font: 17px Arial; cursor: pointer }
button:hover { background: #0001 }
h1 { top: 10px; left: 50px; max-width: 60%; margin: 0; padding: 4px 10px; font-size: 15px; font-weight: 500 }
#key { top: 10px; right: 10px; max-height: calc(100% - 70px); overflow: auto; padding: 8px 10px }
#key svg, label { display: block }
#notes { position: fixed; left: 0; bottom: 0; padding: 2px 8px; background: #fffc; color: #5f6368 }
#notes span { margin-right: 1.5em }
#tip { max-width: 360px; padding: 4px 6px; overflow-wrap: anywhere; border-spacing: 0 }
#tip th, #tip td { padding: 1px 4px; text-align: left; vertical-align: top }
#tip th, .missing { color: #5f6368; font-weight: normal }
#tip tbody + tbody tr:first-child > * { border-top: 1px solid #ddd }`;

const TOOLS = [
  ['in', 'Zoom in', '+'],
  ['out', 'Zoom out', '−'],
  ['home', 'Show all', '⌂'],
];

/** A raster that fills the view and is small enough keeps its own pixels. */
function imageGrid(source: RasterSource, view: View): Grid {
  const own = scenesIn(source).at(0)?.grid;
  const isView =
    own && sameCrs(own.crs, view.crs) && extentOf(own).every((x, i) => x === view.bounds[i]);
  if (isView && own.width * own.height <= IMAGE_SIDE ** 2) {
    const grid = gridOf(view, own.width, own.height);
    if (sameGrid(grid, own)) return grid;
  }
  const shape = shapeOf(view);
  const [width, height] = [shape, 1 / shape].map((ratio) =>
    Math.ceil(IMAGE_SIDE * Math.min(1, ratio)),
  );
  return gridOf(view, width, height);
}

function keyOf(layers: readonly (FeatureLayer | ImageLayer)[], names: readonly string[]): string {
  const { svg, width, height } = drawLegends(
    layers.flatMap(({ legend }) => legend ?? []),
    200,
  );
  const legends = height > 0 ? svgElement({ svg: moved(1, 2, svg), width: width + 8, height }) : '';
  const switches = names.map(
    (name) => `<label><input type="checkbox" checked> ${escapeText(shortened(name, 28))}</label>`,
  );
  const content = legends + (names.length > 1 ? `<div id="layers">${switches.join('')}</div>` : '');
  return content && `<div id="key" class="box">${content}</div>`;
}

async function pageOf(
  frames: readonly StyledFrame[],
  options: MapOptions & OutputOptions,
  job: Job,
): Promise<string> {
  const { view, layers: sources } = await readMap(frames, options, LIMITS, job);
  const layers: (FeatureLayer | ImageLayer)[] = [];
  for (const source of sources) {
    if (source.kind === 'features') layers.push(source);
    else layers.push(await readImages('explore', source, imageGrid(source, view), job));
  }
  const data = pageData(view, layers);
  const script = readFileSync(packageFile('dist/viewer.js'), 'utf8');
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${hash}'`;
  const { title, caption } = options;
  const notes = [caption, view.crs?.id ?? view.crs?.name].map((note) =>
    note ? `<span>${escapeText(note)}</span>` : '',
  );
  const tools = TOOLS.map(([id, name, sign]) =>
    element('button', { id, title: name, 'aria-label': name }, sign),
  );
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeText(title ?? 'Map')}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<canvas id="map" tabindex="0" aria-label="Map"></canvas><canvas id="marks"></canvas>
<div id="tools" class="box">${tools.join('')}</div>
${title ? `<h1 class="box">${escapeText(title)}</h1>` : ''}
${keyOf(
  layers,
  data.layers.map(({ name }) => name),
)}
<div id="notes">${notes.join('')}<span id="place"></span></div>
<table id="tip" class="box" hidden></table>
<script id="data" type="application/json">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script>${script}</script>
</html>
`;
}

export async function explore(
  frame: StyledFrame['frame'],
  options: MapOptions & OutputOptions,
): Promise<void> {
  const frames = layersOf('explore', frame, options, OUTPUT_OPTIONS);
  const { signal, onProgress } = options;
  const path = targetOf('explore', options.path, ['.html', '.htm']);
  const page = await withJob('explore', { signal, onProgress }, (job) =>
    pageOf(frames, options, job),
  );
  const notebook = currentNotebook();
  if (!notebook || path !== undefined) return save(page, path, 'map.html');
  // Not `element`, which would change the script's line breaks, and with them its hash.
  const source = page.replaceAll('&', '&amp;').replaceAll('"', '&quot;');
  const style = 'width:100%;height:480px;border:1px solid #8884';
  notebook.display.html(
    `<iframe sandbox="allow-scripts" style="${style}" srcdoc="${source}"></iframe>`,
  );
}
