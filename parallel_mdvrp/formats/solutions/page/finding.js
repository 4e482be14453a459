// The search box, and the ways between the tables and the map

const MOST_FOUND = 12;
const routeMap = one("#map") && new RouteMap(one("#map"));
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();

function button(action, ...children) {
  return Object.assign(element("button", ...children), { type: "button", onclick: action });
}

// A target is a stop or a route.
function showInTable(target) {
  one("tr.found")?.classList.remove("found");
  target.row?.classList.add("found");
  const scroll = () => (target.row ?? target.section).scrollIntoView({ block: target.row ? "center" : "start" });
  scroll();
  // The tables around it get their true heights only once they are in sight.
  requestAnimationFrame(() => requestAnimationFrame(scroll));
}

function showOnMap(target) {
  one("#where").scrollIntoView();
  routeMap.show(target);
}

function entryOf(target) {
  const parts = target.row ? all(".stop b, .stop dd", target.row) : all("h2 b, .about dd", target.section);
  const names = target.row ? [target.id] : [target.title, ...target.title.split(", "), `route ${target.number}`];
  const text = plain([...names, ...parts.map((part) => part.textContent)].join(" "));
  return { target, names: names.map(plain), text };
}

let entries;

// An id as it is written comes first, and then one that differs only in case or leading zeros.
function matches(query) {
  entries ??= [...routes.values(), ...stops].map(entryOf);
  const asked = plain(query);
  const bare = (text) => text.replace(/^0+/, "");
  const tests = [
    ({ target }) => target.id === query.trim(),
    ({ names }) => names.some((name) => bare(name) === bare(asked)),
    ({ names }) => names.some((name) => name.startsWith(asked)),
    ({ text }) => ` ${text}`.includes(` ${asked}`),
    ({ text }) => asked.split(/\s+/).every((word) => text.includes(word)),
  ];
  return asked ? [...new Set(tests.flatMap((test) => entries.filter(test)))].map((e) => e.target) : [];
}

function setUpFinder(form) {
  const [input, list] = [one("input", form), one("#found")];
  const going = (show, target) => () => {
    list.hidden = true;
    input.blur();
    show(target);
  };
  const item = (target) => {
    const [title, where] = target.row ? [target.name, whose(target)] : [target.title, `Route ${target.number}`];
    const toTable = button(going(showInTable, target), element("b", title), element("small", where));
    return element("li", toTable, ...(routeMap ? [button(going(showOnMap, target), "Map")] : []));
  };
  const update = () => {
    const found = matches(input.value);
    const more = found.length - MOST_FOUND;
    const note = found.length ? more > 0 && `and ${more} more` : "No stop or vehicle matches.";
    const notes = note ? [element("li", element("small", note))] : [];
    list.replaceChildren(...found.slice(0, MOST_FOUND).map(item), ...notes);
    list.hidden = !input.value.trim();
  };
  input.addEventListener("input", update);
  input.addEventListener("focus", update);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    one("button", list)?.click();
  });
  addEventListener("pointerdown", (event) => (list.hidden ||= !form.contains(event.target)));
}

function setUpMapButtons() {
  for (const stop of stops) {
    if (!one(".go", stop.row)) stop.row.append(Object.assign(element("th"), { className: "go" }));
    one(".go", stop.row).append(button(() => showOnMap(stop), "Map"));
  }
  for (const route of routes.values()) one(".locate", route.section).onclick = () => showOnMap(route);
}

// The phone's own navigation, whichever its owner has chosen

function setUpNavigation() {
  const agent = navigator.userAgent;
  const own = /Android/.test(agent) ? "geo:0,0?q=" : /iPhone|iPad/.test(agent) && "https://maps.apple.com/?daddr=";
  for (const link of all(".go a")) {
    if (own) link.href = own + link.getAttribute("href").split("destination=")[1];
    if (link.protocol === "https:") link.target = "_blank";
  }
}

// Printing

function printOnly(section) {
  document.body.classList.toggle("alone", Boolean(section));
  for (const each of all(".driver")) each.classList.toggle("wanted", each === section);
  print();
}

document.body.classList.add("scripted");
if (routeMap) setUpMapButtons();
setUpFinder(one("#finder"));
setUpNavigation();
all(".day").forEach(setUpTimeline);
addEventListener("scroll", hideTip, { capture: true, passive: true });
addEventListener("pointerdown", hideTip);
addEventListener("afterprint", () => document.body.classList.remove("alone"));
for (const each of all("#print, .print")) {
  each.addEventListener("click", () => printOnly(each.closest(".driver")));
}
