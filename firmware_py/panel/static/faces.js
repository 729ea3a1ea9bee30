// The faces of a block instrument's parts. Each holds the shapes of all its states, and instrument.css picks.

import { parseSvg } from "./dom.js";

const SEAL = '<g class="seal"><path d="M42 27q7 1 6 8"/><circle cx="48" cy="38" r="3.2"/></g>';
const RING = '<circle class="ring" cx="28" cy="22" r="17"/>';
const PIVOT = (x, y) => `<circle class="pivot" cx="${x}" cy="${y}" r="3.5"/>`;
const QUADRANT = '<path class="guide" d="M9 13a32 32 0 0 1 38 0"/><path class="base" d="M16 42h24"/>';

const FACES = {
  window: `${RING}<circle class="disc" cx="28" cy="22" r="13.5"/><path class="bar" d="M19 22h18"/>${SEAL}`,
  lever: `<circle class="guide" cx="22" cy="30" r="11"/><path class="guide" d="M22 4a26 26 0 0 1 26 26"/>
    <g class="crank"><path d="M22 30V9"/><circle cx="22" cy="8" r="5"/></g>${PIVOT(22, 30)}`,
  handle: `${QUADRANT}<g class="arm"><path d="M28 39V14"/><rect x="24" y="2" width="8" height="15" rx="3"/></g>${PIVOT(28, 39)}`,
  lock: `<rect class="body" x="17" y="21" width="22" height="17" rx="2"/>
    <path class="shackle shut" d="M22 21v-6a6 6 0 0 1 12 0v6"/><path class="shackle open" d="M22 21v-9a6 6 0 0 0-12 0v3"/>`,
};

export const face = (shape) => parseSvg(`<svg viewBox="0 0 56 44" aria-hidden="true">${FACES[shape]}</svg>`);
