// The choices that go with a route. Each visitor makes their own, and the server hears only the whole command.

import { byId, make } from "./dom.js";

const NX = { norm: "Normal", bs: "On sight", aut: "Automatic" };
const MODES = { bs: "on-sight", aut: "auto" };
const MEANINGS = {
  norm: "Normal: for one train, into clear track",
  bs: "On sight: slowly, into track that may be occupied",
  aut: "Automatic: the signal clears again after each train",
  dl: "Diesel: then tap the signal",
  herr: "Cancel: then tap the signal",
};
const WORDS = { stop: "STOP", door: "DOOR", diesel: "Diesel" };

export class Choices {
  // The signals that were tapped after DL.
  forDiesel = new Set();

  constructor(changed) {
    byId("modes").onchange = changed;
    // NORM stands chosen by itself, but only a real press of it may end automatic working.
    byId("modes").onclick = () => (this.isPressed = true);
    byId("words").onchange = ({ target }) => {
      const rival = { stop: "door", door: "stop" }[target.value];
      for (const box of boxes()) box.checked &&= box.value !== rival;
      changed();
    };
  }

  load({ choices, signals, verbs }) {
    this.isIntegra = choices.length > 0;
    this.forDiesel.clear();
    const first = this.isIntegra ? choices.filter((each) => each in MEANINGS) : Object.keys(NX);
    const known = new Set(Object.values(signals).flatMap((signal) => signal.words));
    const words = Object.keys(WORDS).filter((word) => known.has(word) && !(this.isIntegra && word === "diesel"));
    const label = (each) => (this.isIntegra ? each.toUpperCase() : NX[each]);
    byId("modes").replaceChildren(...first.map((each) => option("radio", each, label(each), MEANINGS[each])));
    byId("words").replaceChildren(...words.map((word) => option("checkbox", word, WORDS[word])));
    byId("modes").hidden = !verbs.length;
    byId("words").hidden = !verbs.length || !words.length;
    this.reset();
  }

  get choice() {
    return byId("modes").querySelector(":checked").value;
  }

  get mode() {
    return MODES[this.choice] ?? "normal";
  }

  // Those of the route command beside its mode.
  words(signal) {
    const ticked = boxes().filter((box) => box.checked).map((box) => box.value);
    return this.forDiesel.has(signal) ? [...ticked, "diesel"] : ticked;
  }

  // Only what the chosen entrance knows can be ticked.
  offer(words) {
    for (const box of boxes()) {
      box.disabled = !words.includes(box.value);
      box.checked &&= !box.disabled;
    }
  }

  // Back to NORM, so that two taps always set a route.
  reset() {
    this.isPressed = false;
    byId("modes").querySelector("input").checked = true;
  }
}

const boxes = () => [...byId("words").querySelectorAll("input")];

function option(type, value, text, title = "") {
  const label = make("label", "", { title });
  label.append(make("input", "", { type, value, name: type }), text);
  return label;
}
