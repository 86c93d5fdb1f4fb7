// Speaking to a kernel that may be busy, or gone.

const PATIENCE_MS = 4000;
const NO_KERNEL = "Waiting for the kernel. If no cell is running, run this cell again.";

// After a restart the widget has no line to a kernel, and sending throws.
function sent(model, message) {
  try {
    model.send(message);
    return true;
  } catch {
    return false;
  }
}

// `complain()` is called if a message cannot be sent, or if nothing is `heard` soon after it.
function watchKernel(model, complain) {
  let doubt = null;
  return {
    ask(message = {}) {
      doubt ??= setTimeout(complain, PATIENCE_MS);
      if (!sent(model, message)) complain();
    },
    heard() {
      clearTimeout(doubt);
      doubt = null;
    },
  };
}

// ipywidgets' text boxes keep every key to themselves, even those that run the cell and save the notebook.
function passOn(event) {
  const cell = event.target.matches("input, textarea") && event.target.closest(".jp-Cell");
  const saves = event.key === "s" && (event.ctrlKey || event.metaKey);
  if (!cell || event.defaultPrevented || !(saves || runsTheCell(event))) return;
  event.preventDefault();
  event.stopPropagation();
  cell.focus({ preventScroll: true });
  cell.dispatchEvent(new KeyboardEvent(event.type, event));
}

// A board or a diagram also speaks for the controls of the playground that it stands in, once it is in the page.
function listenToControls(el, listeners) {
  const placed = new ResizeObserver(() => {
    const playground = el.closest(".ttp-playground");
    if (!playground) return;
    for (const kind of ["keydown", "keyup"]) playground.addEventListener(kind, keepKey);
    for (const [kind, listener] of [...Object.entries(listeners), ["keydown", passOn]])
      playground.firstElementChild.addEventListener(kind, listener, { capture: true });
    placed.disconnect();
  });
  placed.observe(el);
}
