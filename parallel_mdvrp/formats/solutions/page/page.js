"use strict";
// The page is whole without this script, which reads all that it needs from the tables.
// Users' text is only ever set as text, never as markup.

const SVG = "http://www.w3.org/2000/svg";
const MOST_ZOOM = 5000;
const ON_PAPER = { width: 640, height: 540 };
const one = (selector, root = document) => root.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function shape(tag, attributes, text = "") {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

// The plan

function placeOf(source, more) {
  const [x, y] = (source.dataset.at ?? "").split(" ").map(Number);
  return { x, y, ...more };
}

function callsIn(section, route) {
  return all("tbody tr:not(.rest)", section).map((row, order) => {
    const isDepot = row.classList.contains("depot");
    return placeOf(row, { row, route, order, isDepot, name: one("td", row).textContent });
  });
}

const routes = new Map(all(".driver").map((section) => {
  const route = { section, number: section.dataset.route, title: one("h2 b", section).textContent };
  const isNamed = route.title !== `Vehicle ${route.number}`;
  route.name = `route ${route.number}${isNamed ? `, ${route.title}` : ""}`;
  route.colour = section.style.getPropertyValue("--colour");
  route.calls = callsIn(section, route);
  return [route.number, route];
}));
const routeOf = (node) => routes.get(node.closest("[data-route]").dataset.route);
const depots = all("#world .base").map((m) => placeOf(m, { name: m.dataset.name, isDepot: true }));
const stops = [
  ...[...routes.values()].flatMap((route) => route.calls.filter((call) => !call.isDepot)),
  ...all("#unserved").flatMap((section) => callsIn(section, null)),
];
let chosen = null;

function choose(route) {
  chosen = route;
  document.body.classList.toggle("choosing", Boolean(route));
  for (const part of all("#overview [data-route]")) {
    part.classList.toggle("chosen", routeOf(part) === route);
  }
}

// Details on hover

const tip = one("#tip");

function card(title, subtitle, facts = []) {
  const list = facts.flatMap(([name, value]) => [element("dt", name), element("dd", value)]);
  return element("div", element("b", title), element("small", subtitle), element("dl", ...list));
}

function placeCard(place) {
  if (!place.row) return card(place.name, "Depot");
  const headings = all("thead th", place.row.closest("table"));
  const facts = all("td", place.row).map((td, at) => [headings[at].textContent, td.textContent]);
  const { route, order } = place;
  const whose = route ? `Stop ${order} of ${route.name}` : "Unserved";
  return card(place.name, whose, facts.slice(1).filter(([, value]) => value));
}

function routeCard({ section, name }) {
  const facts = all(".about dl > div", section).map((f) => all("*", f).map((p) => p.textContent));
  return card(name.replace("route", "Route"), one("h2 small", section).textContent, facts);
}

function showTip(event, cards) {
  tip.replaceChildren(...cards);
  tip.hidden = !cards.length;
  const { clientWidth, clientHeight } = document.documentElement;
  const beside = (at, size, room) =>
    clamp(at + 14 + size > room ? at - 14 - size : at + 14, 4, Math.max(4, room - size - 4));
  tip.style.left = `${beside(event.clientX, tip.offsetWidth, clientWidth)}px`;
  tip.style.top = `${beside(event.clientY, tip.offsetHeight, clientHeight)}px`;
}

function hideTip() {
  tip.hidden = true;
  one("#pointed")?.setAttribute("visibility", "hidden");
  one(".day .window")?.remove();
}

function onHover(target, show) {
  target.addEventListener("pointermove", (event) => event.buttons || show(event));
  // A finger cannot hover, so its tap leaves the details standing.
  target.addEventListener("click", show);
  target.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hideTip());
}

function setUpTimeline(day) {
  onHover(day, (event) => {
    const box = day.getBoundingClientRect();
    const at = (100 * (event.clientX - box.left)) / box.width;
    const time = (call, name) => parseFloat(call.row.style.getPropertyValue(`--${name}`));
    const away = (call) => Math.max(time(call, "arrival") - at, at - time(call, "departure"));
    const call = routeOf(day).calls.reduce((a, b) => (away(b) < away(a) ? b : a));
    hideTip();
    const [x, width] = [time(call, "opens"), time(call, "closes") - time(call, "opens")];
    if (width >= 0) day.prepend(shape("rect", { class: "window", x, width, height: "100%" }));
    showTip(event, [placeCard(call)]);
  });
}

// The map. A point of the plan is on the screen at (x, y) * scale + (left, top).

class RouteMap {
  constructor(svg) {
    this.svg = svg;
    this.fingers = new Map();
    this.showAll();
    new ResizeObserver(() => this.resized()).observe(svg);
    this.listenToPointers();
    this.listenToControls();
  }

  resized() {
    const { width, height } = this.svg.getBoundingClientRect();
    if (width !== this.width || height !== this.height) this.showAll();
  }

  showAll(size = this.svg.getBoundingClientRect()) {
    ({ width: this.width, height: this.height } = size);
    this.svg.setAttribute("viewBox", `0 0 ${this.width} ${this.height}`);
    this.widest = null;
    this.fit([...depots, ...stops]);
  }

  fit(places) {
    const ends = (axis) => places.reduce(
      ([low, high], place) => [Math.min(low, place[axis]), Math.max(high, place[axis])],
      [Infinity, -Infinity],
    );
    const [[west, east], [north, south]] = [ends("x"), ends("y")];
    const room = (size) => Math.max(size - 90, size * 0.8, 1);
    const scale = Math.min(room(this.width) / (east - west), room(this.height) / (south - north));
    this.widest ??= Number.isFinite(scale) ? scale : 1;
    this.scale = clamp(scale, this.widest, this.widest * (Number.isFinite(scale) ? MOST_ZOOM : 1));
    this.left = (this.width - (west + east) * this.scale) / 2;
    this.top = (this.height - (north + south) * this.scale) / 2;
    this.draw();
  }

  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const scale = clamp(this.scale * factor, this.widest / 2, this.widest * MOST_ZOOM);
    const grown = scale / this.scale;
    this.scale = scale;
    this.pan((x - this.left) * (1 - grown), (y - this.top) * (1 - grown));
  }

  pan(right, down) {
    this.left += right;
    this.top += down;
    hideTip();
    this.waiting ??= requestAnimationFrame(() => {
      this.waiting = null;
      this.draw();
    });
  }

  onScreen({ x, y }) {
    return [x * this.scale + this.left, y * this.scale + this.top];
  }

  isInView(place) {
    const [x, y] = this.onScreen(place);
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  draw() {
    const seen = stops.filter((stop) => this.isInView(stop));
    const dot = clamp(0.22 * Math.sqrt((this.width * this.height) / (seen.length + 1)), 3, 8);
    const world = one("#world");
    world.setAttribute("transform", `translate(${this.left} ${this.top}) scale(${this.scale})`);
    world.style.setProperty("--dot", `${Math.round(dot)}px`);
    this.svg.classList.toggle("zoomed", this.scale > this.widest * 1.01);
    const shown = chosen ? [chosen] : [...routes.values()];
    one("#arrows").replaceChildren(...shown.flatMap((r) => this.arrows(r, chosen ? 8 : dot)));
    const named = chosen ? seen.filter((stop) => stop.route === chosen) : seen;
    const groups = [depots.filter((depot) => this.isInView(depot)), named];
    // Names appear once there is room for them: each letter wants so many square pixels.
    const letters = (group) => group.reduce((sum, p) => sum + Math.min(p.name.length, 30) + 3, 0);
    const hasRoom = (group, pixels) => letters(group) * pixels < this.width * this.height;
    const few = groups.filter((group, at) => hasRoom(group, at && !chosen ? 1400 : 350)).flat();
    one("#labels").replaceChildren(...this.labels(few));
    if (this.svg.dataset.km) this.drawRuler(this.svg.dataset.km / this.scale);
  }

  // One on each leg that has room for it, past the middle of the part that is in view.
  arrows(route, dot) {
    const size = 2 + dot / 2.4;
    let d = "";
    for (let at = 1; at < route.calls.length; at++) {
      const [x, y] = this.onScreen(route.calls[at - 1]);
      const [toX, toY] = this.onScreen(route.calls[at]);
      const [across, down] = [toX - x, toY - y];
      const length = Math.hypot(across, down);
      const cuts = (from, step, end) => [-from / step, (end - from) / step].sort((a, b) => a - b);
      const [inX, inY] = [cuts(x, across, this.width), cuts(y, down, this.height)];
      const [enters, leaves] = [Math.max(0, inX[0], inY[0]), Math.min(1, inX[1], inY[1])];
      if (!((leaves - enters) * length > 26)) continue;
      const share = enters + 0.58 * (leaves - enters);
      const [u, v] = [(size * across) / length, (size * down) / length];
      d += `M${x + share * across + u} ${y + share * down + v}`;
      d += `l${-2 * u - 0.8 * v} ${-2 * v + 0.8 * u}l${1.6 * v} ${-1.6 * u}z`;
    }
    return d ? [shape("path", { d, style: `--colour:${route.colour}` })] : [];
  }

  // Those that would cover an earlier one are left out.
  labels(places) {
    const taken = [];
    return places.flatMap((place) => {
      const name = place.name.length > 30 ? `${place.name.slice(0, 29)}…` : place.name;
      const text = chosen && place.route === chosen ? `${place.order}. ${name}` : name;
      const [at, y] = this.onScreen(place);
      const width = text.length * (place.isDepot ? 7.5 : 6.5);
      const flipped = at + 9 + width > this.width;
      const left = flipped ? at - 9 - width : at + 9;
      const right = left + width;
      if (taken.some((b) => Math.abs(b.y - y) < 13 && left < b.right && b.left < right)) return [];
      taken.push({ left, right, y });
      const where = flipped ? { x: right, "text-anchor": "end" } : { x: left };
      return [shape("text", { ...where, y: y - 5, class: place.isDepot ? "depot" : "" }, text)];
    });
  }

  drawRuler(kmPerPixel) {
    const decade = 10 ** Math.floor(Math.log10(110 * kmPerPixel));
    const km = decade * ([5, 2].find((k) => k * decade <= 110 * kmPerPixel) ?? 1);
    const ruler = one("#ruler");
    const [length, unit] = km < 1 ? [km * 1000, "m"] : [km, "km"];
    ruler.textContent = `${Number(length.toPrecision(1))} ${unit}`;
    ruler.style.width = `${km / kmPerPixel}px`;
    ruler.hidden = false;
  }

  pointOf(event) {
    const box = this.svg.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  // The nearest place with all that share its position, or else the route that passes there.
  under(event) {
    const [across, down] = this.pointOf(event);
    const [x, y] = [(across - this.left) / this.scale, (down - this.top) / this.scale];
    const reach = (event.pointerType === "touch" ? 22 : 12) / this.scale;
    const away = (place) => Math.hypot(place.x - x, place.y - y);
    const near = [...depots, ...stops].filter((place) => away(place) <= reach);
    near.sort((a, b) => away(a) - away(b));
    const places = near.filter((place) => away(place) === away(near[0]));
    if (places.length) return { places, route: places.find((place) => place.route)?.route };
    const passes = ({ calls }) =>
      calls.some((call, at) => at && awayFromLeg(x, y, calls[at - 1], call) <= reach / 3);
    return { places, route: [...(chosen ? [chosen] : []), ...routes.values()].find(passes) };
  }

  describe(event) {
    const { places, route } = this.under(event);
    const cards = places.slice(0, 2).map(placeCard);
    if (places.length > 2) cards.push(element("small", `and ${places.length - 2} more here`));
    hideTip();
    showTip(event, cards.length || !route ? cards : [routeCard(route)]);
    if (!places.length) return;
    const [cx, cy] = this.onScreen(places[0]);
    one("#pointed").replaceWith(shape("circle", { id: "pointed", cx, cy, r: 9 }));
  }

  drag(event) {
    const before = this.fingers.get(event.pointerId);
    if (!before) return;
    const now = this.pointOf(event);
    const other = [...this.fingers].find(([id]) => id !== event.pointerId)?.[1];
    this.fingers.set(event.pointerId, now);
    this.dragged += Math.hypot(now[0] - before[0], now[1] - before[1]);
    const share = other ? 0.5 : 1;
    this.pan((now[0] - before[0]) * share, (now[1] - before[1]) * share);
    if (!other) return;
    const apart = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
    this.zoom(apart(now) / apart(before), (now[0] + other[0]) / 2, (now[1] + other[1]) / 2);
  }

  listenToPointers() {
    const on = (name, listener) => this.svg.addEventListener(name, listener, { passive: false });
    on("pointerdown", (event) => {
      if (event.button) return;
      this.svg.setPointerCapture(event.pointerId);
      this.fingers.set(event.pointerId, this.pointOf(event));
      this.dragged = 0;
    });
    on("pointermove", (event) => this.drag(event));
    const lift = (event) => this.fingers.delete(event.pointerId);
    on("pointerup", lift);
    on("pointercancel", lift);
    on("click", (event) => {
      if (this.dragged > 5) return event.stopImmediatePropagation();
      choose(this.under(event).route ?? null);
      this.draw();
    });
    onHover(this.svg, (event) => this.describe(event));
    on("dblclick", (event) => this.zoom(2, ...this.pointOf(event)));
    on("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
      this.zoom(2 ** (-clamp(pixels, -400, 400) / 300), ...this.pointOf(event));
    });
  }

  listenToControls() {
    const reset = (size) => {
      choose(null);
      this.showAll(size);
    };
    const actions = {
      "+": () => this.zoom(1.6), "=": () => this.zoom(1.6), "-": () => this.zoom(1 / 1.6),
      ArrowLeft: () => this.pan(60, 0), ArrowRight: () => this.pan(-60, 0),
      ArrowUp: () => this.pan(0, 60), ArrowDown: () => this.pan(0, -60), Escape: () => reset(),
    };
    this.svg.addEventListener("keydown", (event) => {
      if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      actions[event.key]();
    });
    one("#zoom-in").addEventListener("click", actions["+"]);
    one("#zoom-out").addEventListener("click", actions["-"]);
    one("#zoom-all").addEventListener("click", actions.Escape);
    addEventListener("beforeprint", () => reset(ON_PAPER));
    addEventListener("afterprint", actions.Escape);
    one("#vehicles")?.addEventListener("click", (event) => {
      const link = event.target.closest("a");
      // A second click follows the link to the driver's table.
      if (!link || routeOf(link) === chosen) return;
      event.preventDefault();
      choose(routeOf(link));
      this.fit(chosen.calls);
    });
  }
}

function awayFromLeg(x, y, from, to) {
  const [across, down] = [to.x - from.x, to.y - from.y];
  const along = ((x - from.x) * across + (y - from.y) * down) / (across ** 2 + down ** 2 || 1);
  const share = clamp(along, 0, 1);
  return Math.hypot(from.x + share * across - x, from.y + share * down - y);
}

// Printing

function printOnly(section) {
  document.body.classList.toggle("alone", Boolean(section));
  for (const each of all(".driver")) each.classList.toggle("wanted", each === section);
  print();
}

document.body.classList.add("scripted");
if (one("#map")) new RouteMap(one("#map"));
all(".day").forEach(setUpTimeline);
addEventListener("scroll", hideTip, { capture: true, passive: true });
addEventListener("pointerdown", hideTip);
addEventListener("afterprint", () => document.body.classList.remove("alone"));
for (const button of all("#print, .driver button")) {
  button.addEventListener("click", () => printOnly(button.closest(".driver")));
}
