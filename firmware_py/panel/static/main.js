// Joins the parts of the page, and works as the desk: a choice if there is one, the entrance, then the exit.

import { elementActions, postActions, quoted, showActions } from "./actions.js";
import { Board } from "./board.js";
import { Choices } from "./choices.js";
import { byId, make, showLines } from "./dom.js";
import { Inspector } from "./inspector.js";
import { Instruments } from "./instruments.js";
import { Link } from "./link.js";
import { Plan } from "./plan.js";
import { Timeline } from "./timeline.js";
import { Viewport } from "./viewport.js";

const CHOICE_LASTS = 20000;
const LOG_LINES = 50;

let welcome, plan, choiceTimer;
let selected = {};
let isChoosing = false;
let timersShownOn = [];
const timers = new Map();

const link = new Link({ welcome: begin, news, answer, live, lost });
const viewport = new Viewport(byId("viewport"), byId("overview"), activate);
const inspector = new Inspector((relay, at = selected.at) => select({ ...selected, relay, at }, isChoosing));
const timeline = new Timeline((position) => link.send({ type: "seek", position }));
const give = (line) => link.command(line);
const choices = new Choices(() => select(selected, isChoosing && !["dl", "herr"].includes(choices.choice)));
const board = new Board(pick, give);
const instruments = new Instruments((kind, name) => select({ kind, name }), give);
const exists = ({ kind, name }) => Boolean(name === "" || kind === "outpost" ? board.word(kind, name) : plan.find(kind, name));

function begin(message) {
  welcome = message;
  plan = new Plan(welcome.drawing, welcome.signals);
  for (const section of welcome.far) plan.show("beyond", section, "yes");
  board.clear();
  choices.load(welcome);
  instruments.load(welcome, plan);
  timers.clear();
  viewport.hold(plan.svg);
  timeline.load(welcome.timeline);
  document.title = byId("title").textContent = welcome.title;
  byId("command").hidden = !welcome.verbs.length;
  byId("names").replaceChildren(...plan.labels.map((value) => make("option", "", { value })));
  for (const report of ["alarms", "problems", "trains"]) showLines(byId(report), "");
  byId("story").textContent = "";
}

function live() {
  document.body.dataset.link = "live";
  byId("panel").inert = false;
  select(exists(selected) ? { kind: selected.kind, name: selected.name } : {});
}

function lost(needsSecret) {
  document.body.dataset.link = needsSecret ? "locked" : "lost";
  byId("panel").inert = true;
  byId("login").hidden = !needsSecret;
  byId("login-fault").textContent = link.secret ? "That secret is wrong." : "";
  if (needsSecret) byId("secret").focus();
}

function news(message) {
  for (const [kind, name, word] of message.changes) {
    if (instruments.follow(kind, name, word)) continue;
    if (kind === "timer") word ? timers.set(name, word.split("\t")) : timers.delete(name);
    else if (kind === "report") showReport(name, word);
    else {
      plan.show(kind, name, word);
      board.follow(kind, name, word);
    }
  }
  board.show(welcome.verbs, choices.isIntegra);
  showPost();
  showTimers(message.now);
  if (message.selected?.[0] !== selected.kind || message.selected?.[1] !== selected.name) return;
  inspector.show(message);
  if (message.exits && isChoosing) plan.mark("possible", message.exits.map((exit) => plan.find(...exit)));
}

function showReport(name, text) {
  if (name === "position") timeline.show(text);
  else if (name === "story") byId("story").textContent = text;
  else if (name === "focus") viewport.follow(text.split("\n").map((each) => plan.find("section", each)).filter(Boolean));
  else showLines(byId(name), text);
}

function showPost() {
  const conditions = { locked: "Locked: check that all trains stand, then tap Release", releasing: "Releasing", released: "Running", unknown: "Nothing is known" };
  const condition = board.word("controller") === "tripped" ? "Tripped" : conditions[board.word("interlocking")];
  const role = welcome.timeline ? "Recording · " : welcome.verbs.length ? "" : "Watching only · ";
  const text = role + (condition ?? "Starting");
  if (byId("condition").textContent !== text) byId("condition").textContent = text;
  showActions(byId("post-actions"), postActions((kind) => board.word(kind)), welcome.verbs, give);
}

function showTimers(now) {
  timersShownOn.forEach((element) => plan.countDown(element, ""));
  timersShownOn = [];
  const lines = [...timers].sort(([, one], [, other]) => other[0] - one[0]).map(([label, [deadline, kind, name]]) => {
    const left = `${Math.max(0, Math.ceil((deadline - now) / 1000))} s`;
    timersShownOn.push(plan.find(kind, name));
    plan.countDown(timersShownOn.at(-1), left);
    return `${left}: ${label}`;
  });
  showLines(byId("timers"), lines.reverse().join("\n"));
}

function answer({ line, accepted, text }) {
  instruments.reply(line, accepted, text);
  byId("log").prepend(make("li", line ? `${line}: ${text}` : text, { className: accepted ? "" : "refused" }));
  byId("log").children[LOG_LINES]?.remove();
}

function activate(element) {
  const { kind, name } = element?.dataset ?? {};
  const isAgain = kind === selected.kind && name === selected.name && !element?.dataset.possible;
  if (isChoosing && ["signal", "exit", "line"].includes(kind) && !isAgain) {
    const how = [choices.mode, ...choices.words(selected.name)].filter((word) => word !== "normal");
    give(["route", quoted(selected.name), quoted(name), ...how].join(" "));
    chooseDiesel(selected.name, false);
    choices.reset();
    select(selected);
  } else if (kind === "signal" && welcome.signals[name].modes.length && welcome.verbs.includes("route")) {
    const isDone = choices.isIntegra && pressAfterChoice(element);
    select({ kind, name }, !isDone && !(isChoosing && isAgain));
  } else {
    select({ kind, name });
  }
}

// On an Integra desk some choices need only the signal button. Returns whether this was one.
function pressAfterChoice({ dataset: { name, auto, button } }) {
  const { choice } = choices;
  if (choice === "dl") {
    if (welcome.signals[name].words.includes("diesel")) chooseDiesel(name, true);
    else answer({ accepted: false, text: `No route from signal ${name} touches switchable wire.` });
  } else if (choice === "herr") {
    if (button || !choices.forDiesel.has(name)) give(`cancel ${quoted(name)}`);
    chooseDiesel(name, false);
  } else if (choice === "norm" && auto && choices.isPressed) {
    give(`manual ${quoted(name)}`);
  } else {
    return false;
  }
  choices.reset();
  return true;
}

function chooseDiesel(signal, isChosen) {
  choices.forDiesel[isChosen ? "add" : "delete"](signal);
  plan.show("dl-choice", signal, isChosen ? "yes" : "");
}

function pick(kind, name) {
  if (plan.find(kind, name)) viewport.centreOn(plan.find(kind, name));
  select({ kind, name });
}

function select(what, asEntrance = false) {
  if (what.kind !== selected.kind || what.name !== selected.name) inspector.clear();
  [selected, isChoosing] = [what, asEntrance];
  const element = plan.find(what.kind, what.name);
  plan.mark("selected", [element]);
  const territory = what.kind === "outpost" && Object.hasOwn(welcome.territories, what.name) ? welcome.territories[what.name] : [];
  plan.mark("worked", territory.map((section) => plan.find("section", section)));
  plan.mark("chosen", [asEntrance && element]);
  plan.mark("possible", []);
  clearTimeout(choiceTimer);
  if (asEntrance) choiceTimer = setTimeout(() => select(selected), CHOICE_LASTS);
  choices.offer(asEntrance ? welcome.signals[what.name].words : []);
  const route = asEntrance ? { mode: choices.mode, words: choices.words(what.name) } : {};
  link.send({ type: "select", ...(exists(what) && what.kind !== "exit" ? what : {}), ...route });
  const idle = `${welcome.verbs.length && !welcome.instruments ? "Tap a signal, then a signal or exit that lights. " : ""}Select anything to see why it is so.`;
  byId("hint").textContent = !exists(what) ? idle : what.kind === "exit" ? `Exit ${what.name}` : "";
  instruments.select(what);
  showActions(byId("actions"), instruments.actions(what) ?? elementActions(what, welcome), welcome.verbs, (line) => {
    give(line);
    if (isChoosing) select(selected);
  });
}

function onSubmit(form, field, act) {
  byId(form).onsubmit = (event) => {
    event.preventDefault();
    const text = byId(field).value;
    byId(field).value = "";
    act(text);
  };
}

function enter(secret) {
  sessionStorage.setItem("secret", secret);
  byId("login").hidden = true;
  link.connect(secret);
}

onSubmit("command", "typed", give);
onSubmit("login", "secret", enter);
onSubmit("search", "sought", (text) => {
  const element = plan.search(text);
  if (!element) return answer({ accepted: false, text: `Nothing is called ${text}.` });
  viewport.centreOn(element);
  element.focus({ preventScroll: true });
  // A far exit is found this way too, so a chosen entrance stays chosen.
  if (!isChoosing) select({ kind: element.dataset.kind, name: element.dataset.name });
});
byId("zoom-in").onclick = () => viewport.zoom(1.4);
byId("zoom-out").onclick = () => viewport.zoom(1 / 1.4);
byId("zoom-fit").onclick = () => viewport.fit();
addEventListener("keydown", (event) => {
  if (event.key === "Escape" && plan) select(isChoosing ? selected : {});
  if (event.key === "/" && !event.target.matches("input")) {
    event.preventDefault();
    byId("sought").focus();
  }
});

enter(sessionStorage.getItem("secret") ?? "");
