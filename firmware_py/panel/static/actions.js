// The buttons for the post and for each kind of element. Each gives a line of the command language.

import { make } from "./dom.js";

export const quoted = (name) => (/[\s#]/.test(name) ? `"${name}"` : name);

let trains = 0;
const named = (line) => line.replace(/^(train|send) \?/, (_, verb) => `${verb} P${++trains}`);

// Each action is a label, its command and a class. Only those whose verb the server offers are shown.
export function postActions(word) {
  const isTripped = word("controller") === "tripped";
  const isStopped = word("stop") === "on" && !isTripped;
  const isWanted = word("release-lamp") === "on";
  return [
    isTripped && ["Reset", "reset", "wanted"],
    (isWanted || word("interlocking") !== "released") && ["Release", "release", isWanted ? "wanted" : ""],
    ["Acknowledge", "acknowledge"],
    isStopped ? ["Resume", "resume", "wanted"] : ["Stop", "stop", "urgent"],
  ];
}

export function elementActions({ kind, name }, welcome) {
  const it = quoted(name ?? "");
  const isDivided = Object.keys(welcome.territories).length > 0;
  switch (kind) {
    case "outpost":
      return isDivided ? AT_ONE.map(([label, line, className]) => [label, `at ${it} ${line}`, className]) : [];
    case "boundary":
      return BROKER;
    case "signal": {
      const { modes, words } = welcome.signals[name];
      return [
        modes.length && ["Cancel", `cancel ${it}`],
        modes.includes("auto") && ["End automatic", `manual ${it}`],
        words.includes("diesel") && ["Confirm diesel", `confirm ${it}`],
        ["Put a train here", `train ? ${it}`, "plant"],
      ];
    }
    case "point":
      return [
        ...(welcome.local.includes(name)
          ? ["normal", "reverse"].map((to) => [`Throw ${to}`, `throw ${it} ${to}`])
          : ["normal", "reverse", "centre"].map((to) => [`Key ${to}`, `key ${it} ${to}`])),
        ["Trail", `trail ${it}`, "plant"],
        ...["normal", "reverse"].map((to) => [`Crank ${to}`, `crank ${it} ${to}`, "plant"]),
      ];
    case "section":
      if (welcome.far.includes(name)) return [];
      return [
        welcome.declarable.includes(name) && ["Declare vacant", `vacant ${it}`],
        ["Sealed release", `unseal ${it}`],
        ["Fail track circuit", `occupy ${it}`, "plant"],
        ["Repair", `clear ${it}`, "plant"],
      ];
    case "line":
      return welcome.reversible.includes(name)
        ? [["◀ West", `direction ${it} west`], ["East ▶", `direction ${it} east`]]
        : [];
    case "crossing":
      return [["Acknowledge", `acknowledge ${it}`]];
    case "siding":
      return [
        ...(welcome.releasable.includes(name) ? [["Unlock", `unlock ${it}`], ["Lock", `lock ${it}`]] : []),
        ["Turn knob", `knob ${it} on`, "plant"],
        ["Knob back", `knob ${it} off`, "plant"],
        ...["point", "derailer"].flatMap((part) => [
          [`Take ${part}`, `take ${it} ${part}`, "plant"],
          [`Restore ${part}`, `restore ${it} ${part}`, "plant"],
        ]),
      ];
    case "exit":
      return [!welcome.limits.includes(name) && ["Send a train in", `train ? ${it}`, "plant"]];
    case "area":
      return [
        ["Offer", `offer ${it}`],
        ["Withdraw", `withdraw ${it}`],
        ["Shunter takes it", `shunter ${it} on`, "plant"],
        ["Shunter gives it back", `shunter ${it} off`, "plant"],
      ];
    case "group":
      return [
        ...["nx", "o", "bvlo"].map((to) => [`Selector ${to.toUpperCase()}`, `selector ${it} ${to}`]),
        ...["NS", "DB", "earth"].map((to) => [`To ${to}`, `voltage ${it} ${to.toLowerCase()}`]),
        ...switchFaults(it),
      ];
    case "lock-section":
      return switchFaults(it);
    case "switching-desk":
      return ["on", "off"].flatMap((to) => [
        [`Lamp test ${to}`, `lamp-test ${to}`],
        ...["ns", "db"].map((supply) => [`${supply.toUpperCase()} supply ${to}`, `supply ${supply} ${to}`, "plant"]),
      ]);
    case "supply-lamp":
      return [
        ...["normaal", "storing"].map((to) => [to.toUpperCase(), `supply-switch ${to}`]),
        ...["off", "on"].map((to) => [`Supply ${to}`, `power ${to}`, "plant"]),
      ];
    case "gas":
      return [["Break the seal and cut the gas", "cut-gas", "urgent"], ["Restore on the spot", "restore-gas", "plant"]];
    default:
      return [
        ...(isDivided ? BROKER : [KILL]),
        ["Supply off", "power off", "plant"],
        ["Supply on", "power on", "plant"],
      ];
  }
}

const KILL = ["Crash the controller", "kill A", "plant"];
const BROKER = [["Broker off", "broker off", "plant"], ["Broker slow", "broker 0.3", "plant"], ["Broker on", "broker on", "plant"]];
const AT_ONE = [["Release", "release"], ["Reset", "reset"], ["Stop", "stop", "urgent"], ["Resume", "resume"], KILL, ...BROKER];
const verbOf = (line) => line.replace(/^at ("[^"]*"|\S+) /, "").split(" ")[0];

const switchFaults = (it) => [
  ["Switch sticks", `fail-switch ${it} stuck`, "plant"],
  ["Repair", `fail-switch ${it} off`, "plant"],
];

// What the railway words on buttons mean, by their command.
const MEANINGS = {
  release: "Frees the points after a start or a power failure",
  acknowledge: "Silences the buzzers",
  stop: "Emergency stop: every signal goes to red",
  reset: "Starts the controller afresh after a trip",
  kill: "Kills one of the two channels that check each other",
  key: "The point's own switch. At centre, routes move it",
  unseal: "Frees a route that a faulty detector holds. Give it twice",
  trail: "A train forces the blades over",
  crank: "Somebody moves the blades by hand",
};

export function showActions(holder, actions, verbs, give) {
  const offered = actions.filter((action) => action && verbs.includes(verbOf(action[1])));
  // Buttons are replaced only when they differ, so that one that has the focus keeps it.
  const signature = JSON.stringify(offered);
  if (holder.dataset.shown === signature) return;
  holder.dataset.shown = signature;
  holder.replaceChildren(...offered.map(([label, line, className = ""]) => (
    make("button", label, { className, title: MEANINGS[verbOf(line)] ?? "", onclick: () => give(named(line)) })
  )));
}
