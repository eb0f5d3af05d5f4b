// The choice of a network and a scenario, and the tables that can be searched and sorted.

const views = [...document.querySelectorAll(".view")];
const firstView = document.querySelector(".view.first");
const choiceButtons = [...document.querySelectorAll("#choices button")];
const wanted = { network: firstView.dataset.network, scenario: "" };

// ---- Views

function viewsOf(network, scenario) {
  return views.filter(({ dataset }) => dataset.network === network && dataset.scenario === scenario);
}

// Show a network in a scenario, or over all scenarios if the page lacks that view.
function show({ network, scenario }) {
  const shownScenario = viewsOf(network, scenario).length > 0 ? scenario : "";
  const shown = viewsOf(network, shownScenario);
  for (const view of views) {
    view.classList.toggle("off", !shown.includes(view));
  }
  for (const table of document.querySelectorAll("#side-by-side [data-scenario]")) {
    table.classList.toggle("off", table.dataset.scenario !== shownScenario);
  }
  for (const button of choiceButtons) {
    const own = button.dataset;
    button.setAttribute("aria-pressed", own.network === network || own.scenario === shownScenario);
    button.disabled = "scenario" in own && viewsOf(network, own.scenario).length === 0;
  }
  document.getElementById("heading").textContent = shown[0].dataset.heading;
  showMap(shown[0].querySelector(".map"));
}

for (const button of choiceButtons) {
  button.addEventListener("click", () => show(Object.assign(wanted, button.dataset)));
}

// ---- Searching and sorting

// What two spellings of a name share, so that "koln" finds Köln.
function folded(text) {
  return text.normalize("NFD").replace(/\p{Mark}/gu, "").toLowerCase().replaceAll("ı", "i");
}

// Search the places of every view, so that the search holds when another one is chosen.
function search(words) {
  for (const section of document.querySelectorAll(".places")) {
    const rows = [...section.querySelector("tbody").rows];
    for (const row of rows) {
      const names = [...row.querySelectorAll(".left")].map((cell) => folded(cell.textContent));
      row.classList.toggle("unmatched", !names.some((name) => name.includes(folded(words.trim()))));
    }
    const found = rows.filter((row) => !row.classList.contains("unmatched")).length;
    section.querySelector("output").value = words ? `${found} of ${rows.length} places` : "";
    const input = section.querySelector("input");
    if (input.value !== words) input.value = words;
  }
}

function compareCells(one, other) {
  if ("order" in one.dataset) return one.dataset.order - other.dataset.order;
  return one.textContent.localeCompare(other.textContent, undefined, { numeric: true });
}

// Sort by a column, or the other way round if it is sorted so. Empty cells stay last.
function sortBy(header) {
  const direction = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const body = header.closest("table").tBodies[0];
  const cellOf = (row) => row.cells[header.cellIndex];
  const filled = [...body.rows].filter((row) => cellOf(row).textContent);
  filled.sort((one, other) => direction * compareCells(cellOf(one), cellOf(other)));
  body.prepend(...filled);
}

for (const input of document.querySelectorAll(".places input")) {
  input.addEventListener("input", () => search(input.value));
}
for (const header of document.querySelectorAll(".sorts th")) {
  const button = document.createElement("button");
  button.append(...header.childNodes);
  button.addEventListener("click", () => sortBy(header));
  header.append(button);
}

// ---- Printing, which has every network whatever was chosen

let unfoldedToPrint = [];

window.addEventListener("beforeprint", () => {
  document.getElementById("heading").textContent = firstView.dataset.heading;
  unfoldedToPrint = [...document.querySelectorAll("details.printed:not([open])")];
  for (const details of unfoldedToPrint) details.open = true;
  resetMapsToPrint();
});
window.addEventListener("afterprint", () => {
  for (const details of unfoldedToPrint) details.open = false;
  show(wanted);
});

document.body.classList.add("with-script");
show(wanted);
