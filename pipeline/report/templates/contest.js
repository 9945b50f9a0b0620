"use strict";
const data = JSON.parse(document.getElementById("paths").textContent);
const [first, second, conclusion, routes] = ["first", "second", "conclusion", "routes"].map((id) => document.getElementById(id));

function add(parent, tag, text = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

function showRoute(from, to) {
  const box = add(routes, "div");
  add(box, "h3", `From ${data.names[data.shown[from]]} to ${data.names[data.shown[to]]}`);
  const route = data.routes[from][to];
  if (!route.length) return add(box, "p", "No chain of defeats leads this way.", "muted");
  const links = route.slice(1).map((loser, i) => [route[i], loser, ...data.links[`${route[i]},${loser}`]]);
  const weakest = links.map((link) => BigInt(link[3])).reduce((a, b) => (a < b ? a : b));
  const list = add(box, "ol", "", "route");
  for (const [winner, loser, score, level, games, verb] of links) {
    const item = add(list, "li", "", BigInt(level) === weakest ? "weakest" : "");
    add(item, "b", data.names[winner]);
    item.append(verb);
    add(item, "b", data.names[loser]);
    item.append(score);
    if (item.className) add(item, "span", "weakest link", "flag cycle");
    for (const game of games) add(item, "small", game);
  }
}

function update() {
  const [a, b] = [first.selectedIndex, second.selectedIndex];
  routes.replaceChildren();
  conclusion.textContent = a === b ? "Pick two different entrants." : data.conclusions[Math.max(a, b)][Math.min(a, b)];
  if (a !== b) {
    showRoute(a, b);
    showRoute(b, a);
  }
}

first.form.addEventListener("change", update);
document.getElementById("heat").addEventListener("click", (event) => {
  const pair = event.target.closest("[data-pair]");
  if (!pair) return;
  [first.selectedIndex, second.selectedIndex] = pair.dataset.pair.split(",").map(Number);
  update();
  document.getElementById("why").scrollIntoView();
});
addEventListener("pageshow", update);
update();
