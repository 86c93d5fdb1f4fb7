// A JupyterLab extension. A widget dies with its kernel, and a trusted notebook then says "model not found",
// though the same output holds a picture. This shows the picture, and says what to do.

(() => {
  const NAME = "ttp-saved-pictures";
  const PATIENCE_MS = 2000; // a notebook that has no kernel at all would load its widgets for ever
  let shared; // the modules that JupyterLab and its extensions lend each other

  function showSaved(renderer, { data }) {
    if (renderer.isDisposed || renderer.widgets.length) return; // the live widget has arrived
    const advice = Object.assign(document.createElement("p"), {
      className: "ttp-saved",
      textContent: "This is a saved copy. To use its controls, run this cell after those above it.",
      style: "margin: 0 0 0.4em; color: var(--jp-ui-font-color2); font-size: var(--jp-ui-font-size1)",
    });
    const picture = data["image/png"] && { src: `data:image/png;base64,${data["image/png"]}`, alt: data["text/plain"] };
    renderer.node.replaceChildren(advice, picture ? Object.assign(new Image(), picture, { style: "max-width: 100%" }) : "");
  }

  async function activate() {
    const [manager] = Object.values(shared["@jupyter-widgets/jupyterlab-manager"] ?? {});
    if (!manager) return;
    const { prototype } = (await manager.get())().WidgetRenderer;
    const { renderModel } = prototype;
    prototype.renderModel = async function (output) {
      const timer = setTimeout(showSaved, PATIENCE_MS, this, output);
      await renderModel.call(this, output);
      clearTimeout(timer);
      if (this.node.textContent !== "Error displaying widget") showSaved(this, output); // that one is a real fault
    };
  }

  // What a bundler would generate: the two functions by which JupyterLab loads an extension.
  const extension = { __esModule: true, default: { id: `${NAME}:plugin`, autoStart: true, activate } };
  (window._JUPYTERLAB ??= {})[NAME] = { init: (modules) => void (shared = modules), get: async () => () => extension };
})();
