// The buttons of what is selected under Blokstelsel III. Nothing is returned where the usual ones will do.

import { quoted } from "./actions.js";

export function blockActions({ kind, name }, { rear, ahead, rails, holdsRoutes }, sightings) {
  const it = quoted(name ?? "");
  switch (kind) {
    case "passing-window":
    case "unblocking-window":
    case "block-window":
      return [["Sealed release", `unseal-window ${it} ${kind.split("-")[0]}`], ...neighbour(name)];
    case "line":
      return neighbour(name);
    case "exit":
      return Object.keys(rear).filter((line) => rear[line] === name).flatMap(neighbour);
    case "lever":
    case "held-route":
      return [holdsRoutes && ["Sealed release", `unseal-route ${it}`]];
    case "signal":
      return [
        ["Clear", `signal ${it} clear`],
        ["To stop", `signal ${it} stop`],
        ...sightings.before(name).map((train) => [`Pilot train ${train}`, `pilot ${quoted(train)}`, "plant"]),
      ];
    case "section":
      return rails.includes(name) ? [["Fail insulated rail", `occupy ${it}`, "plant"], ["Repair", `clear ${it}`, "plant"]] : [];
    case "memory":
    case "signal-lock":
    case "seals":
      return [];
    default:
      return undefined;
  }

  function neighbour(line) {
    const that = quoted(line);
    if (ahead.includes(line)) return [["Neighbour unblocks", `neighbour ${that} unblocks`, "plant"]];
    if (!Object.hasOwn(rear, line)) return [];
    return [["Neighbour sends", `send ? ${that}`, "plant"], ["Neighbour blocks", `neighbour ${that} blocks`, "plant"]];
  }
}
