// Pans and zooms the drawing with a mouse, fingers or keys, and tells a tap from a drag.

const DRAG_FROM = 6;
const LARGEST_FIT = 1.6;
const LARGEST = 4;
// Below this scale the small print cannot be read, and station.css enlarges what matters.
const FAR = 0.5;
const LEGIBLE = 0.8;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export class Viewport {
  #pointers = new Map();
  #dragged = 0;
  #isFitted = true;
  #centre = { x: 0, y: 0 };
  #scale = 1;
  #mayFollow = true;

  constructor(frame, overview, activate) {
    [this.frame, this.overview] = [frame, overview];
    overview.addEventListener("click", ({ clientX, clientY }) => {
      this.#goTo(new DOMPoint(clientX, clientY).matrixTransform(overview.getScreenCTM().inverse()), this.#scale);
    });
    for (const touch of ["pointerdown", "wheel", "keydown"]) {
      frame.parentElement.addEventListener(touch, () => (this.#mayFollow = false), { passive: true });
    }
    const act = (event) => activate(event.target.closest("[data-kind]"));
    frame.addEventListener("click", (event) => this.#dragged < DRAG_FROM && act(event));
    frame.addEventListener("pointerdown", (event) => {
      this.#dragged = this.#pointers.size ? DRAG_FROM : 0;
      this.#pointers.set(event.pointerId, event);
    });
    addEventListener("pointermove", (event) => this.#move(event));
    for (const end of ["pointerup", "pointercancel"]) {
      addEventListener(end, (event) => this.#pointers.delete(event.pointerId));
    }
    frame.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 400), event.clientX, event.clientY);
    }, { passive: false });
    frame.addEventListener("keydown", (event) => {
      const { key } = event;
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (key === "Enter" || key === " ") act(event);
      else if (Object.hasOwn(ARROWS, key)) this.#pan(...ARROWS[key].map((step) => 80 * step));
      else if (key === "+" || key === "=" || key === "-") this.zoom(key === "-" ? 0.8 : 1.25);
      else if (key === "0") this.fit();
      else return;
      event.preventDefault();
    });
    frame.addEventListener("focusin", ({ target }) => {
      if (target !== frame && !this.#pointers.size && !this.#isInView(target)) this.centreOn(target);
    });
    new ResizeObserver(() => (this.#isFitted ? this.fit() : this.#apply())).observe(frame);
  }

  // After a reconnection the same railway keeps its place and zoom.
  hold(svg) {
    const { x, y, width, height } = svg.viewBox.baseVal;
    const isNew = this.whole?.width !== width || this.whole?.height !== height;
    this.whole = { x, y, width, height };
    this.frame.replaceChildren((this.svg = svg));
    this.overview.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
    const rails = [...svg.querySelectorAll(".core")].map((path) => path.getAttribute("d"));
    this.overview.querySelector("path").setAttribute("d", rails.join(""));
    if (isNew || this.#isFitted) this.fit();
    else this.#apply();
  }

  fit() {
    if (!this.svg) return;
    const { x, y, width, height } = this.whole;
    this.#centre = { x: x + width / 2, y: y + height / 2 };
    this.#scale = this.#fittingScale();
    this.#apply();
    this.#isFitted = true;
  }

  centreOn(element) {
    if (!this.svg.contains(element)) return element.scrollIntoView({ block: "nearest" });
    this.#mayFollow = false;
    this.#goTo(middleOf(element), Math.max(this.#scale, 1));
  }

  // Keeps a demo's story in view on a plan too large to read whole, until the visitor takes hold of the plan.
  // The first element leads from side to side, and all of them set the height.
  follow(elements) {
    if (!elements.length || !this.#mayFollow || this.#fittingScale() >= FAR) return;
    const middles = elements.map(middleOf);
    const { clientWidth, clientHeight } = this.frame;
    const [{ x, y: lead }, half] = [middles[0], clientHeight / LEGIBLE / 2];
    const mean = middles.reduce((sum, middle) => sum + middle.y, 0) / middles.length;
    // The leader stays well in view, and little of the view lies beyond the plan.
    const onPlan = Math.max(this.whole.y + half, Math.min(this.whole.y + this.whole.height - half, mean));
    const y = Math.max(lead - half / 2, Math.min(lead + half / 2, onPlan));
    const share = (offset, size) => Math.abs(offset) * this.#scale / size;
    const isNear = share(x - this.#centre.x, clientWidth) < 0.25 && share(y - this.#centre.y, clientHeight) < 0.1;
    if (this.#isFitted || !isNear) this.#goTo({ x, y }, LEGIBLE);
  }

  #goTo({ x, y }, scale) {
    [this.#centre, this.#scale] = [{ x, y }, scale];
    this.#apply();
  }

  zoom(factor, clientX, clientY) {
    const box = this.frame.getBoundingClientRect();
    const dx = clientX === undefined ? 0 : clientX - box.left - box.width / 2;
    const dy = clientY === undefined ? 0 : clientY - box.top - box.height / 2;
    const scale = Math.min(LARGEST, Math.max(this.#fittingScale() / 2, this.#scale * factor));
    this.#centre.x += dx / this.#scale - dx / scale;
    this.#centre.y += dy / this.#scale - dy / scale;
    this.#scale = scale;
    this.#apply();
  }

  #fittingScale() {
    const { clientWidth, clientHeight } = this.frame;
    return Math.min(LARGEST_FIT, clientWidth / this.whole.width, clientHeight / this.whole.height);
  }

  #isInView(element) {
    const [inner, outer] = [element, this.frame].map((each) => each.getBoundingClientRect());
    return inner.right > outer.left && inner.left < outer.right && inner.bottom > outer.top && inner.top < outer.bottom;
  }

  #move(event) {
    const before = this.#pointers.get(event.pointerId);
    if (!before) return;
    const [dx, dy] = [event.clientX - before.clientX, event.clientY - before.clientY];
    if (this.#dragged < DRAG_FROM && Math.hypot(dx, dy) < DRAG_FROM) return;
    this.#dragged = DRAG_FROM;
    this.#pointers.set(event.pointerId, event);
    this.#pan(dx / this.#pointers.size, dy / this.#pointers.size);
    const other = [...this.#pointers.values()].find((each) => each !== event);
    if (!other) return;
    const span = (from) => Math.hypot(from.clientX - other.clientX, from.clientY - other.clientY) || 1;
    this.zoom(span(event) / span(before), (event.clientX + other.clientX) / 2, (event.clientY + other.clientY) / 2);
  }

  #pan(dx, dy) {
    this.#centre.x -= dx / this.#scale;
    this.#centre.y -= dy / this.#scale;
    this.#apply();
  }

  #apply() {
    if (!this.svg) return;
    const { x, y, width, height } = this.whole;
    this.#centre.x = Math.min(x + width, Math.max(x, this.#centre.x));
    this.#centre.y = Math.min(y + height, Math.max(y, this.#centre.y));
    const [across, down] = [this.frame.clientWidth / this.#scale, this.frame.clientHeight / this.#scale];
    const seen = { x: this.#centre.x - across / 2, y: this.#centre.y - down / 2, width: across, height: down };
    this.svg.setAttribute("viewBox", Object.values(seen).join(" "));
    this.svg.classList.toggle("far", this.#scale < FAR);
    this.svg.style.setProperty("--grow", this.#scale < FAR ? Math.min(3.6, 0.75 / this.#scale).toFixed(1) : "1");
    for (const measure of Object.entries(seen)) this.overview.querySelector("rect").setAttribute(...measure);
    this.overview.classList.toggle("needed", this.#scale > 1.5 * this.#fittingScale());
    this.#isFitted = false;
  }
}

function middleOf(element) {
  const { x, y, width, height } = element.getBBox();
  return { x: x + width / 2, y: y + height / 2 };
}
