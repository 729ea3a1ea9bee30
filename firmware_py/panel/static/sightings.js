// The simulated trains, as seen from the post. Under manual block no track circuit shows them.

const SVG = "http://www.w3.org/2000/svg";
const SAMPLES = 8;

function shape(tag, attributes) {
  const element = document.createElementNS(SVG, tag);
  for (const attribute of Object.entries(attributes)) element.setAttribute(...attribute);
  return element;
}

export class Sightings {
  #trains = [];

  constructor(plan) {
    this.plan = plan;
    this.layer = plan.svg.appendChild(shape("g", { class: "sightings" }));
  }

  // The first train that has this signal next.
  before(signal) {
    return this.#trains.filter((train) => train.signal === signal).slice(0, 1).map((train) => train.name);
  }

  // Each span is a rail, and the shares of it from the west between which the train stands, its head's end first.
  show(report) {
    this.#trains = JSON.parse(report || "[]");
    this.layer.replaceChildren(...this.#trains.flatMap(({ name, spans }) => {
      const points = spans.flatMap((span) => this.#along(...span));
      if (!points.length) return [];
      const [{ x, y }] = points;
      const train = shape("g", { class: "train", "data-train": name });
      const label = Object.assign(shape("text", { x, y: y + 3.5, "text-anchor": "middle" }), { textContent: name });
      const width = 10 + 6.1 * name.length;
      train.append(
        shape("path", { d: `M${points.map((point) => `${point.x} ${point.y}`).join("L")}` }),
        shape("rect", { x: x - width / 2, y: y - 7.5, width, height: 15, rx: 7 }),
        label,
      );
      return [train];
    }));
  }

  #along(rail, from, to) {
    const [path] = this.plan.rails(String(rail));
    const length = path?.getTotalLength();
    if (!length) return [];
    return Array.from({ length: SAMPLES + 1 }, (_, step) => path.getPointAtLength(length * (from + (to - from) * step / SAMPLES)));
  }
}
