// What must be legible at any zoom: the switching desk, the shunting areas, the alarm lamps, and what calls for the operator.

import { quoted, showActions } from "./actions.js";
import { byId, make } from "./dom.js";
import { WORDS } from "./plan.js";

const ORDER = ["outpost", "supply-lamp", "gas", "area", "switching-desk", "group"];
const SOUNDS = { gong: "Gong", buzzer: "Buzzer" };

export class Board {
  #words = new Map();
  #calls = new Map();
  #tiles = new Map();

  constructor(pick, give) {
    [this.pick, this.give] = [pick, give];
  }

  clear() {
    for (const table of [this.#words, this.#calls, this.#tiles]) table.clear();
    byId("board").replaceChildren();
  }

  word(kind, name = "") {
    return this.#words.get(`${kind} ${name}`);
  }

  follow(kind, name, word) {
    const key = `${kind} ${name}`;
    this.#words.set(key, word);
    if (ORDER.includes(kind) && !this.#tiles.has(key)) this.#addTile(kind, name);
    if (kind === "diesel" && word === "waiting") this.#calls.set(key, [`Confirm diesel route from ${name}`, `confirm ${quoted(name)}`, "diesel"]);
    else if (kind === "supply-buzzer" && word === "on") this.#calls.set(key, null);
    else if (Object.hasOwn(SOUNDS, kind) && word === "on") this.#calls.set(key, `♪ ${SOUNDS[kind]}: a train has come towards signal ${name}`);
    else this.#calls.delete(key);
  }

  show(verbs, buzzersEndByThemselves) {
    for (const { kind, name, tile } of this.#tiles.values()) {
      this.#caption(kind, name).forEach((text, line) => {
        if (tile.children[line].textContent !== text) tile.children[line].textContent = text;
      });
      tile.dataset.word = this.word(kind, name);
    }
    byId("board").classList.toggle("testing", this.word("lamp-test") === "on");
    const to = this.word("supply-switch") === "storing" ? "normaal" : "storing";
    const buzzer = [`♪ Supply buzzer: switch to ${to.toUpperCase()}`, `supply-switch ${to}`, "urgent"];
    const calls = [...this.#calls.values()].map((call) => call ?? buzzer);
    showActions(byId("calls"), calls.filter(Array.isArray), verbs, this.give);
    const mayAcknowledge = !buzzersEndByThemselves && verbs.includes("acknowledge");
    const advise = (call) => (mayAcknowledge && call.includes(SOUNDS.buzzer) ? `${call}. Tap Acknowledge` : call);
    const sounds = calls.filter((call) => !Array.isArray(call)).map(advise).join("\n");
    if (byId("sounds").textContent !== sounds) byId("sounds").textContent = sounds;
  }

  #caption(kind, name) {
    const word = this.word(kind, name);
    switch (kind) {
      case "group": {
        const selector = this.word("selector", name) ?? "nx";
        const lock = this.word("group-lock", name) ?? "";
        return [`${name} ${WORDS["lock-section"][word]}`, selector === "nx" ? lock : `${selector.toUpperCase()}, ${lock}`];
      }
      case "outpost":
        return [name, word];
      case "area":
        return [`Area ${name}`, word];
      case "gas":
        return ["Gas", word];
      case "supply-lamp":
        return [{ green: "Supply on", unknown: "Supply ?" }[word] ?? "Supply off", (this.word("supply-switch") ?? "").toUpperCase()];
      default:
        return ["Switching desk", this.word("lamp-test") === "on" ? "lamp test" : word];
    }
  }

  #addTile(kind, name) {
    const tile = make("button", "", { className: kind, onclick: () => this.pick(kind, name) });
    tile.title = `${kind} ${name}`.trim();
    tile.append(make("strong"), make("small"));
    this.#tiles.set(`${kind} ${name}`, { kind, name, tile });
    const tiles = [...this.#tiles.values()].sort((one, other) => ORDER.indexOf(one.kind) - ORDER.indexOf(other.kind));
    byId("board").replaceChildren(...tiles.map((each) => each.tile));
  }
}
