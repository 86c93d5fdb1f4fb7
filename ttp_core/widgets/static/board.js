// The Playground's board: one frame, in which table cells and parts of the picture may be buttons.

const BOARD_MARKUP = `
<section class="card board" tabindex="-1">
  <p class="sentence" aria-live="polite"></p>
  <p class="notice" role="status"></p>
  <div class="panes">
    <div class="picture" role="group"></div>
    <div class="tables"><div></div></div>
  </div>
</section>`;

// Python names a pickable part in its SVG id. A thin line gets an unseen wide twin, to be easy to hit.
function markPickable(group) {
  [group.dataset.pick, group.ariaLabel] = JSON.parse(decodeURIComponent(group.id.slice("pick:".length)));
  for (const path of group.querySelectorAll(":scope > path")) {
    const twin = group.insertBefore(path.cloneNode(), group.firstChild);
    twin.removeAttribute("style");
    twin.classList.add("target");
  }
}

function render({ model, el }) {
  const find = mount(el, BOARD_MARKUP);
  const card = find(".card");
  const buttons = () => [...card.querySelectorAll("[data-pick]")];
  const kernel = watchKernel(model, () => (find(".notice").textContent = NO_KERNEL));

  function heard({ slider, reads, notice = "" } = {}) {
    kernel.heard();
    if (notice || reads || find(".notice").textContent === NO_KERNEL) find(".notice").textContent = notice;
    if (reads) el.closest(".ttp-playground").querySelector(`.ttp-slider-${slider} .widget-readout`).textContent = reads;
  }

  // ipywidgets lets the reader type into a selection slider's readout, and then ignores it.
  function typed(event) {
    const slider = event.target.matches(".widget-readout") && event.target.parentElement.className.match(/ttp-slider-(\d+)/);
    if (!slider || (event.type === "keydown" && (event.key !== "Enter" || runsTheCell(event)))) return;
    if (event.type === "focusout") return kernel.ask({ slider: Number(slider[1]), typed: event.target.textContent });
    event.preventDefault();
    card.focus({ preventScroll: true });
  }

  function paint() {
    kernel.heard();
    find(".notice").textContent = "";
    const frame = model.get("shown");
    if (!frame.tables) return; // the planner's board is empty until there is a ranking
    const focused = find("[data-pick]:focus")?.dataset.pick;
    card.style.minHeight = `${card.offsetHeight}px`; // never shrink, or the page would jump
    card.dataset.layout = layoutFor(frame);
    card.classList.toggle("no-tables", !frame.tables.length);
    paintFrame(find, frame);
    card.querySelectorAll("[id^='pick:']").forEach(markPickable);
    for (const button of buttons()) Object.assign(button, { role: "button", tabIndex: 0 });
    if (focused !== undefined) (buttons().find((button) => button.dataset.pick === focused) ?? card).focus({ preventScroll: true });
  }

  function pick(event) {
    const button = event.target.closest("[data-pick]");
    if (!button) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.detail < 2) kernel.ask({ pick: button.dataset.pick }); // a double click is one move
  }

  card.onclick = pick;
  card.onkeydown = (event) => ["Enter", " "].includes(event.key) && !runsTheCell(event) ? pick(event) : undefined;
  const knock = () => kernel.ask();
  listenToControls(el, { pointerup: knock, click: knock, change: knock, keyup: knock, keydown: typed, focusout: typed });
  const size = new ResizeObserver(() => fitTables(find(".tables")));
  size.observe(card);
  model.on("change:shown", paint);
  model.on("msg:custom", heard);
  paint();
  return () => {
    kernel.heard();
    model.off("msg:custom", heard);
    model.off("change:shown", paint);
    size.disconnect();
  };
}

export default { render };
