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
    return placeOf(row, { row, route, order, isDepot, id: row.dataset.id, name: one(".stop b", row).textContent });
  });
}

const routes = new Map(all(".driver").map((section) => {
  const route = { section, number: section.dataset.route, title: one("h2 b", section).textContent };
  const isNamed = route.title !== `Vehicle ${route.number}`;
  const title = route.title.replace(` (route ${route.number})`, "");
  route.name = `route ${route.number}${isNamed ? `, ${title}` : ""}`;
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
  if (route) one("#numbers").style.setProperty("--colour", route.colour);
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

const factsIn = (list) => list.map((each) => all("dt, dd", each).map((part) => part.textContent));
const whose = ({ route, order }) => (route ? `Stop ${order} of ${route.name}` : "Unserved");

function placeCard(place) {
  if (!place.row) return card(place.name, "Depot");
  const headings = all("thead th", place.row.closest("table"));
  const cells = all("td", place.row)
    .map((td, at) => [headings[at].textContent, td.textContent])
    .filter(([, text], at) => at && text);
  return card(place.name, whose(place), [...cells, ...factsIn(all(".stop dl > div", place.row))]);
}

function routeCard({ section, name }) {
  const facts = factsIn(all(".about dl > div", section));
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
