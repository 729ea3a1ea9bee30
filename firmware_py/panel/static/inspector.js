// Shows why the selected element is as it is, and a relay circuit whose contacts move.

import { byId, make, parseSvg } from "./dom.js";

export class Inspector {
  #areChainsOpen = false;

  constructor(showRelay) {
    this.showRelay = showRelay;
    byId("circuit").addEventListener("click", (event) => {
      event.preventDefault();
      const relay = event.target.closest("[data-relay]")?.dataset.relay;
      if (relay) showRelay(relay);
    });
  }

  clear() {
    byId("why").replaceChildren();
    byId("circuit").replaceChildren();
  }

  show({ why, circuit, relays }) {
    if (why) byId("why").replaceChildren(...why.flatMap((answer) => this.#answer(answer)));
    if (circuit !== undefined) byId("circuit").replaceChildren(circuit && parseSvg(circuit));
    for (const part of relays ? byId("circuit").querySelectorAll("[data-relay]") : []) {
      const { symbol, relay } = part.dataset;
      const isUp = Boolean(relays[relay]);
      part.dataset.live = isUp !== symbol.endsWith("back") ? "yes" : "no";
      if (/front|back/.test(symbol)) part.querySelector("use").setAttribute("href", `#symbol-${symbol}${isUp ? "-up" : ""}`);
      else part.querySelector("text").textContent = `${relay} ${isUp ? "↑" : "↓"}`;
    }
  }

  #answer({ title, causes, chain, at }) {
    const list = make("ul");
    list.append(...causes.map((cause) => make("li", cause)));
    const relays = make("details", "", { open: this.#areChainsOpen, hidden: !chain.length });
    const toggle = () => (this.#areChainsOpen = !relays.open);
    relays.append(
      make("summary", "Relays", { onclick: toggle }),
      ...chain.map(([line, relay]) => make("button", line, { onclick: () => relay && this.showRelay(relay, at) })),
    );
    return [make("h2", title), list, relays];
  }
}
