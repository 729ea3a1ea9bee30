// The block instrument of each post under Blokstelsel III: windows on top, then the route levers, then the handles.
// A part's face selects it, and the knob under it works it.

import { quoted } from "./actions.js";
import { blockActions } from "./blockactions.js";
import { byId, make, setData, showLines } from "./dom.js";
import { face } from "./faces.js";
import { Sightings } from "./sightings.js";

const SAID = {
  signal: { red: "stop", green: "clear" },
  "held-route": { normal: "not held", over: "not held" },
  memory: { set: "memory set", clear: "no memory" },
};
// For each kind, from its state to the label of its knob and the command.
const KNOBS = {
  "unblocking-window": (it) => ["Unblock", `unblock ${it}`],
  "block-window": (it) => ["Block", `block ${it}`],
  lever: (it, word) => (word === "normal" ? ["Throw", `lever ${it} over`] : ["Put back", `lever ${it} normal`]),
  signal: (it, word) => (word === "green" ? ["To stop", `signal ${it} stop`] : ["Clear", `signal ${it} clear`]),
  point: (it, word) => (word === "normal" ? ["Reverse", `key ${it} reverse`] : ["Normal", `key ${it} normal`]),
};
const ON_THE_PLAN = ["signal", "point"];

export class Instruments {
  #parts = new Map();
  #advised = [];
  #crowded = new Set();

  constructor(pick, give) {
    [this.pick, this.give] = [pick, give];
  }

  load({ instruments, verbs }, plan) {
    [this.fittings, this.verbs, this.plan] = [instruments, verbs, plan];
    this.#parts.clear();
    this.#crowded.clear();
    byId("panel").classList.toggle("by-hand", Boolean(instruments));
    byId("instruments").hidden = byId("next").hidden = !instruments;
    this.#warn();
    if (!instruments) return;
    byId("modes").hidden = true;
    byId("typed").placeholder = `Command, such as: unblock ${quoted(instruments.posts[0].origins[0])}`;
    for (const list of ["offers", "steps", "reply"]) byId(list).replaceChildren();
    this.sightings = new Sightings(plan);
    const posts = instruments.posts.map((post) => this.#post(post));
    const counter = this.#part("seals", "", "Seals broken");
    counter.className = "counter";
    // One counter serves all the posts of a controller.
    if (posts.length > 1) posts.push(holder("div", "title", [counter]));
    else posts[0].firstChild.append(counter);
    byId("instruments").replaceChildren(...posts);
  }

  // Returns whether the news is for the instruments alone.
  follow(kind, name, word) {
    if (!this.fittings) return false;
    if (kind === "advice") this.#advise(JSON.parse(word));
    else if (kind === "report" && name === "sightings") this.sightings.show(word);
    else if (kind === "report" && name === "offers") showLines(byId("offers"), word);
    else if (kind !== "report" || name !== "bound") {
      this.#show(kind, name, word);
      return false;
    }
    return true;
  }

  actions(what) {
    return this.fittings && blockActions(what, this.fittings, this.sightings);
  }

  select({ kind, name }) {
    for (const [key, { button }] of this.#parts) setData(button, "selected", key === `${kind} ${name}` && "yes");
  }

  reply(line, accepted, text) {
    byId("reply").textContent = line ? `${line}: ${text}` : text;
    byId("reply").className = !accepted ? "refused" : text.includes("again to break the seal") ? "asks" : "";
  }

  #warn() {
    const design = this.fittings?.unsafe;
    const lines = [
      design && `UNSAFE, for teaching only: the ${design} design can let two trains into one block.`,
      ...[...this.#crowded].map((line) => `There are TWO TRAINS in the block of ${line} now.`),
    ];
    byId("unsafe").textContent = lines.filter(Boolean).join(" ");
    byId("unsafe").hidden = !byId("unsafe").textContent;
  }

  #show(kind, name, word) {
    if (kind === "lever") this.#show("held-route", name, word);
    if (kind === "lock") this.#parts.get(`point ${name}`)?.button.setAttribute("data-locked", word);
    if (kind === "block") {
      this.#crowded[word === "two-trains" ? "add" : "delete"](name);
      this.#warn();
    }
    const part = this.#parts.get(`${kind} ${name}`);
    if (!part) return;
    part.button.dataset.state = word;
    part.button.querySelector(".word").textContent = SAID[kind]?.[word] ?? (kind === "lever" && word === "held" ? "over" : word);
    part.button.ariaLabel = `${ON_THE_PLAN.includes(kind) ? "handle of " : ""}${kind} ${name}, ${word}`;
    if (!part.knob) return;
    [part.knob.textContent, part.line] = KNOBS[kind](quoted(part.called), word);
    part.knob.ariaLabel = `${part.knob.textContent}: ${kind.endsWith("window") ? "" : `${kind} `}${part.called}`;
    this.#light();
  }

  #advise(steps) {
    this.#advised = steps;
    const focused = document.activeElement.closest("#steps li");
    const place = [...byId("steps").children].indexOf(focused);
    byId("steps").replaceChildren(...steps.map(([line, text, about, command, needsCare]) => {
      const item = make("li", "", { className: command ? "due" : needsCare ? "careful" : "" });
      const button = make("button", "", { onclick: () => this.#point(about), disabled: !about });
      button.append(make("strong", line ?? ""), make("span", text));
      item.append(button);
      return item;
    }));
    if (focused) (byId("steps").children[place] ?? byId("steps").lastChild)?.firstChild.focus();
    this.#light();
  }

  #point([kind, name]) {
    const { button, knob } = this.#parts.get(`${kind} ${name}`);
    this.pick(kind, name);
    (knob ?? button).focus();
  }

  #light() {
    const due = new Set(this.#advised.map((step) => step[3]));
    for (const { knob, line } of this.#parts.values()) knob?.classList.toggle("due", due.has(line));
  }

  #post({ origins, destinations, levers, signals, points }) {
    const title = this.fittings.posts.length > 1 ? `Post at signal ${signals.join(", ")}` : "Block instrument";
    const windows = (line, ...kinds) => group(line, kinds.map((kind) => (
      this.#field(`${kind.toLowerCase()}-window`, line, kind, "window")
    )));
    const post = holder("section", "post", [
      holder("div", "title", [make("h2", title)]),
      holder("div", "case", [
        ...origins.map((line) => windows(line, "Passing", "Unblocking")),
        ...destinations.map((line) => windows(line, "Block")),
      ]),
      holder("div", "frame", Object.keys(levers).map((name) => this.#lever(name))),
      holder("div", "frame", [
        points.length && group("Points", points.map(([point, end]) => this.#field("point", end, point, "handle", point))),
        group("Signals", signals.map((name) => this.#field("signal", name, name, "handle"))),
        group("Once-only lock", destinations.map((line) => this.#field("signal-lock", line, line, "lock"))),
      ]),
    ]);
    post.ariaLabel = title;
    return post;
  }

  #lever(name) {
    const lamps = [this.fittings.holdsRoutes && this.#part("held-route", name), this.#part("memory", name)];
    return group(name, [this.#field("lever", name, "", "lever"), holder("div", "lamps", lamps)]);
  }

  #field(kind, name, caption, shape, called = name) {
    const button = this.#part(kind, name, caption, shape);
    const part = Object.assign(this.#parts.get(`${kind} ${name}`), { called });
    if (Object.hasOwn(KNOBS, kind) && this.verbs.length) {
      part.knob = make("button", "", { className: "knob" });
      part.knob.onclick = ({ detail }) => {
        // A double click would put a signal back to stop, and spend its one clearing.
        if (detail > 1) return;
        this.give(part.line);
        this.pick(kind, name);
      };
    }
    return holder("div", "field", [button, part.knob]);
  }

  #part(kind, name, caption = "", shape = "") {
    const button = holder("button", "face", [caption && make("small", caption), shape && face(shape), make("span", "", { className: "word" })]);
    button.onclick = () => this.pick(kind, name);
    button.dataset.part = kind;
    if (ON_THE_PLAN.includes(kind)) button.dataset.of = name;
    else {
      Object.assign(button.dataset, { kind, name });
      this.plan.adopt(button);
    }
    this.#parts.set(`${kind} ${name}`, { button });
    return button;
  }
}

function holder(tag, className, children) {
  const element = make(tag, "", { className });
  element.append(...children.filter(Boolean));
  return element;
}

const group = (title, fields) => holder("div", "cell", [make("h3", title), holder("div", "fields", fields)]);
