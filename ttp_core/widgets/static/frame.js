// Painting one frame. The Stepper and the Playground share this.

const WIDE_INCHES = 7.5; // a wider picture goes above its tables, not beside them
const SMALLEST_TABLE_ZOOM = 0.75;

const runsTheCell = (event) => event.key === "Enter" && (event.shiftKey || event.ctrlKey || event.metaKey || event.altKey);

// A notebook would take a menu's arrow keys to change cells, and a letter to cut or delete one. It keeps its other keys.
function keepKey(event) {
  if (runsTheCell(event)) event.currentTarget.closest(".jp-Cell")?.focus(); // in a text box, JupyterLab would ignore it
  else if (!(event.key === "Escape" || event.ctrlKey || event.metaKey)) event.stopPropagation();
}

// A shadow root keeps each widget's styles and SVG ids to itself.
function mount(host, markup) {
  const root = host.appendChild(document.createElement("div")).attachShadow({ mode: "open" });
  root.innerHTML = `<style>${STYLE_SHEET}</style>${markup}`;
  for (const kind of ["keydown", "keyup"]) root.host.addEventListener(kind, keepKey);
  return (selector) => root.querySelector(selector);
}

function layoutFor({ picture }) {
  if (!picture) return "tables-only";
  return picture.width >= WIDE_INCHES ? "wide" : "beside";
}

// Python has escaped all text in the SVG and the tables; the sentence goes in as plain text.
function paintFrame(find, frame) {
  find(".sentence").textContent = frame.sentence;
  find(".sentence").dataset.sign = frame.sentence[0];
  const picture = find(".picture");
  picture.innerHTML = frame.picture?.svg ?? "";
  picture.ariaLabel = frame.picture?.alt ?? "";
  find(".tables > div").innerHTML = frame.tables.join("");
  fitTables(find(".tables"));
}

// Shrink tables a little before resorting to scrolling, then bring the marked cell into sight.
function fitTables(pane) {
  const content = pane.firstElementChild;
  content.style.zoom = 1;
  const across = pane.clientWidth / pane.scrollWidth;
  const down = pane.clientHeight / pane.scrollHeight;
  const fit = down < SMALLEST_TABLE_ZOOM ** 2 ? across : Math.min(across, down); // a long list will scroll anyway
  if (fit < 1) content.style.zoom = Math.max(SMALLEST_TABLE_ZOOM, fit - 0.02);
  scrollWithin(pane, pane.querySelector("[data-mark=focus]"));
}

// Unlike scrollIntoView, this never moves the page.
function scrollWithin(pane, element) {
  if (!element) return;
  const outer = pane.getBoundingClientRect();
  const inner = element.getBoundingClientRect();
  if (inner.top < outer.top || inner.bottom > outer.bottom) pane.scrollTop += inner.top - outer.top - outer.height / 2;
  if (inner.left < outer.left || inner.right > outer.right) pane.scrollLeft += inner.left - outer.left - outer.width / 2;
}
