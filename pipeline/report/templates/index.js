"use strict";
const [search, kind, flag, found, more] = ["search", "kind", "flag", "found", "more"].map((id) => document.getElementById(id));
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const rows = Array.from(document.querySelectorAll("#contests tbody tr"), (element) => ({
  element,
  text: plain(element.cells[0].textContent + " " + element.cells[1].textContent),
  is: element.dataset.is.split(" "),
}));
let limit = 100;

function update() {
  const words = plain(search.value).split(/\s+/);
  const wanted = [kind.value, flag.value].filter(Boolean);
  let matches = 0;
  for (const row of rows) {
    const fits = wanted.every((tag) => row.is.includes(tag)) && words.every((word) => row.text.includes(word));
    const hidden = !fits || ++matches > limit;
    if (row.element.hidden !== hidden) row.element.hidden = hidden;
  }
  const shown = Math.min(matches, limit).toLocaleString("en");
  found.textContent = matches ? `Showing ${shown} of ${matches.toLocaleString("en")}.` : "No contest matches.";
  more.hidden = matches <= limit;
}

search.form.addEventListener("input", () => { limit = 100; update(); });
search.form.addEventListener("submit", (event) => event.preventDefault());
more.addEventListener("click", () => { limit += 500; update(); });
addEventListener("pageshow", update);

function follow() {
  if (!location.hash.startsWith("#only=")) return;
  search.value = kind.value = "";
  flag.value = location.hash.slice("#only=".length);
  limit = 100;
  update();
  search.form.scrollIntoView();
}

addEventListener("hashchange", follow);
// Once the reader filters otherwise, the same bar must work again.
search.form.addEventListener("input", () => location.hash && history.replaceState(null, "", location.pathname));
follow();
update();
