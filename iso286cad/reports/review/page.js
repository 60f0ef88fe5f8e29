"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const rows = all("tbody tr");
const markOf = (row) => byId(row.id.replace("row", "mark"));

function filter() {
  const file = byId("file").value, status = byId("status").value;
  for (const row of rows) {
    const hasStatus = !status || row.dataset.status === status || (status === "rewritten" && "rewritten" in row.dataset);
    row.hidden = !hasStatus || (file !== "" && row.closest("section").id !== file);
    markOf(row)?.setAttribute("visibility", row.hidden ? "hidden" : "visible");
  }
  for (const section of all("section")) {
    section.hidden = (file !== "" && section.id !== file) || (status !== "" && !section.querySelector("tbody tr:not([hidden])"));
  }
  byId("count").value = `${rows.filter((row) => !row.hidden).length} of ${rows.length} callouts`;
}

function view(sheet, box) {
  sheet.dataset.whole ??= sheet.getAttribute("viewBox");
  sheet.setAttribute("viewBox", box ? box.join(" ") : sheet.dataset.whole);
  sheet.style.setProperty("--zoom", box ? 12000 / box[2] : 1);
  sheet.closest("figure").querySelector("button").hidden = !box;
}

function showOnSheet(row) {
  const mark = markOf(row);
  if (!mark) return;
  const box = mark.querySelector("polygon").getBBox();
  const size = Math.min(12000, Math.max(4 * Math.max(box.width, box.height), 40));
  view(mark.ownerSVGElement, [box.x + (box.width - size) / 2, box.y + (box.height - size) / 2, size, size]);
  mark.closest("figure").scrollIntoView();
  mark.focus({ preventScroll: true });
}

function goTo(target) {
  if (target.closest("[hidden]")) {
    byId("filters").reset();
    filter();
  }
  target.scrollIntoView({ block: target.matches("tr") ? "center" : "start" });
  target.focus({ preventScroll: true });
}

function copy(button) {
  const entry = button.closest(".entry").querySelector("pre");
  getSelection().selectAllChildren(entry);
  // Where the browser allows no copying, the entry stays selected. The settings may end without a newline.
  navigator.clipboard?.writeText(`\n${entry.textContent}`).then(() => (button.textContent = "Copied"), () => {});
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a"), row = event.target.closest("tbody tr");
  const target = link && byId(link.getAttribute("href").slice(1));
  if (target) {
    event.preventDefault();
    goTo(target);
  } else if (event.target.matches("figure button")) {
    view(event.target.closest("figure").querySelector("svg"), null);
  } else if (event.target.matches(".entry button")) {
    copy(event.target);
  } else if (row && !String(getSelection())) {
    showOnSheet(row);
  }
});

document.addEventListener("keydown", (event) => {
  const { target, key } = event, step = { ArrowDown: 1, ArrowUp: -1 }[key];
  const isMark = target.matches(".mark");
  const row = isMark ? byId(target.id.replace("mark", "row")) : target;
  const shown = rows.filter((other) => !other.hidden);
  if (!row.matches("tbody tr")) {
    if (!step || target.matches("select") || !shown.length) return;
    goTo(shown.find((other) => other.getBoundingClientRect().top >= 0) ?? shown.at(-1));
  } else if (step) {
    const next = shown[shown.indexOf(row) + step] ?? row;
    (isMark && markOf(next) ? showOnSheet : goTo)(next);
  } else if (isMark && key === "Escape") {
    view(target.ownerSVGElement, null);
    goTo(row);
  } else if (!isMark && (key === "Enter" || key === " ")) {
    showOnSheet(row);
  } else {
    return;
  }
  event.preventDefault();
});

byId("filters").addEventListener("change", filter);
addEventListener("beforeprint", () => all(".sheet").forEach((sheet) => view(sheet, null)));
filter();
