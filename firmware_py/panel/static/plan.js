// Puts the states on the drawing, as attributes. plan.css makes them visible.

import { parseSvg, setData } from "./dom.js";

// For each kind of news: the kind of element that shows it, and the attribute.
const SHOWN_AS = {
  signal: ["signal", "state"], auto: ["signal", "auto"], announcement: ["signal", "announced"],
  point: ["point", "state"], lock: ["point", "lock"], key: ["point", "key"],
  section: ["section", "state"], code: ["section", "code"],
  crossing: ["crossing", "state"], booms: ["crossing", "booms"], "crossing-fault": ["crossing", "fault"],
  line: ["line", "state"], "line-lock": ["line", "lock"], siding: ["siding", "state"],
  "far-announcement": ["signal", "far"], button: ["signal", "button"], call: ["signal", "call"], diesel: ["signal", "diesel"],
  "dl-lamp": ["signal", "dl"], "dl-choice": ["signal", "dlChoice"],
  "key-lamp": ["point", "cut"], unlocking: ["siding", "unlocking"], area: ["area", "state"],
  group: ["group", "state"], "group-lock": ["group", "lock"], "lock-section": ["lock-section", "state"],
  boundary: ["boundary", "state"], beyond: ["section", "beyond"],
};
const ABSENT = { announcement: "off", "far-announcement": "off", "key-lamp": "off", diesel: "off", code: "none", button: "dark" };

// What a plate says, so that no voltage or lamp is told by colour alone.
export const WORDS = {
  group: { ns: "NS", db: "DB", earth: "earth", lost: "?", unknown: "?" },
  "lock-section": { ns: "NS", db: "DB", earth: "E", lost: "?", unknown: "?" },
  area: {},
  boundary: { up: "link up", down: "link down", unknown: "link ?" },
};

export class Plan {
  #elements = new Map();
  #rails = new Map();
  #bands = new Map();
  #lights = new Map();
  #marked = {};

  constructor(drawing, signals) {
    this.svg = parseSvg(drawing);
    this.signals = signals;
    for (const element of this.svg.querySelectorAll("[data-kind]")) {
      this.#elements.set(label(element), element);
      element.setAttribute("tabindex", "0");
      element.setAttribute("role", "button");
      describe(element);
    }
    for (const band of this.svg.querySelectorAll("[data-band]")) this.#bands.set(band.dataset.band, band);
    for (const light of this.svg.querySelectorAll("[data-light]")) this.#lights.set(light.dataset.light, light);
    for (const rail of this.svg.querySelectorAll("[data-rail]")) {
      this.#rails.set(rail.dataset.rail, [...(this.#rails.get(rail.dataset.rail) ?? []), rail]);
    }
  }

  // A part of a block instrument is found and selected like an element of the plan.
  adopt(element) {
    this.#elements.set(label(element), element);
  }

  rails(index) {
    return this.#rails.get(index) ?? [];
  }

  get labels() {
    return [...this.#elements.keys()];
  }

  find(kind, name) {
    return this.#elements.get(`${kind} ${name}`);
  }

  search(text) {
    const sought = text.trim().toLowerCase();
    const tests = [(each) => label(each), (each) => each.dataset.name];
    const all = [...this.#elements.values()];
    const exact = tests.map((test) => all.find((each) => test(each).toLowerCase() === sought)).find(Boolean);
    return exact ?? all.find((each) => label(each).toLowerCase().includes(sought));
  }

  show(kind, name, word) {
    if (kind === "rail") this.#rails.get(name)?.forEach((rail) => setData(rail, "route", word));
    if (kind === "departure-light") setData(this.#lights.get(name), "lit", word === "on" && word);
    if (!Object.hasOwn(SHOWN_AS, kind)) return;
    const [owner, attribute] = SHOWN_AS[kind];
    const element = this.find(owner, name);
    if (!element) return;
    const isAbsent = ABSENT[kind] === word;
    setData(element, attribute, isAbsent ? "" : word);
    if (kind === "signal") {
      element.dataset.rate = word === "yellow-flashing" ? this.signals[name].rate : "75";
      this.write(element, "number", word === "unknown" ? "?" : word.match(/\d+$/)?.[0] ?? "");
    }
    if (kind === "code") this.write(element, "code", isAbsent ? "" : word);
    if (Object.hasOwn(WORDS, kind)) this.write(element, "word", WORDS[kind][word] ?? word);
    this.#bands.get(`${kind} ${name}`)?.setAttribute("data-word", word);
    if (owner === "signal") this.write(element, "timer", tag(element));
    describe(element);
  }

  // A countdown stands in the place of a signal's STOP, DOOR or DL for as long as it runs.
  countDown(element, text) {
    this.write(element, "timer", text || (element ? tag(element) : ""));
  }

  write(element, slot, text) {
    for (const holder of element?.querySelectorAll(`text.${slot}`) ?? []) {
      if (holder.textContent !== text) holder.textContent = text;
    }
  }

  // Gives exactly these elements an attribute, such as `selected`.
  mark(attribute, elements) {
    const before = this.#marked[attribute] ?? [];
    const bands = elements.map((element) => element && this.#bands.get(label(element)));
    this.#marked[attribute] = [...elements, ...bands].filter(Boolean);
    before.forEach((element) => setData(element, attribute, ""));
    this.#marked[attribute].forEach((element) => setData(element, attribute, "yes"));
    [...before, ...this.#marked[attribute]].filter((each) => each.dataset.kind).forEach(describe);
  }
}

const label = (element) => `${element.dataset.kind} ${element.dataset.name}`;

function tag({ dataset: { call, diesel, dl, dlChoice } }) {
  const isWaiting = diesel === "waiting" || dl === "blue-flashing" || dlChoice;
  return [call?.toUpperCase(), diesel === "confirmed" ? "DL" : isWaiting && "DL?"].filter(Boolean).join(" ");
}

function describe(element) {
  const { state, lock, key, cut, chosen, possible } = element.dataset;
  const words = [state, lock, key && `key ${key}`, cut && "key cut out", tag(element), chosen && "chosen", possible && "possible exit"];
  element.setAttribute("aria-label", [label(element), ...words.filter(Boolean)].join(", "));
}
