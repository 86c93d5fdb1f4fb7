// A row of buttons. Each asks the kernel for a file, and saves what comes back.

function render({ model, el }) {
  let waiting = 0; // only the view that asked may save
  const buttons = model.get("labels").map((label) => {
    const button = Object.assign(document.createElement("button"), { textContent: `⤓ ${label}`, ariaLabel: `Download ${label}` });
    button.className = "jupyter-widgets jupyter-button widget-button";
    button.style.width = "auto";
    button.onclick = () => {
      waiting += 1;
      model.send({ label });
    };
    return button;
  });
  const enable = () => buttons.forEach((button, place) => (button.disabled = !model.get("ready")[place]));
  function receive({ name }, [content]) {
    if (!waiting) return;
    waiting -= 1;
    download(name, content);
  }
  el.append(...buttons);
  model.on("change:ready", enable);
  model.on("msg:custom", receive);
  enable();
  return () => {
    model.off("change:ready", enable);
    model.off("msg:custom", receive);
  };
}

export default { render };
