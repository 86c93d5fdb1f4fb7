// The Stepper in JupyterLab: the kernel draws its frames and makes its files.

function download(name, content) {
  const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(new Blob([content])) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function render({ model, el }) {
  const run = model.get("_run");
  let saving = 0; // a widget shown twice hears each answer twice, and only the view that asked downloads
  const stepper = createStepper(el, run, {
    request: (index) => model.send({ index }),
    save(kind, index) {
      saving += 1;
      stepper.notify("Saving…");
      model.send({ save: kind, index });
    },
  });

  function listen(message, buffers) {
    if (message.frame) stepper.receive(message.index, message.frame);
    else if (saving && "drawn" in message) stepper.notify(`Drawing ${message.drawn + 1} of ${run.count}…`);
    else if (saving && message.saved) {
      const { save: kind, index } = message.saved;
      const name = run.title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-");
      download(kind === "html" ? `${name}.html` : `${name}-step-${index + 1}.${kind}`, buffers[0]);
      saving -= 1;
      stepper.notify();
    }
  }

  model.on("msg:custom", listen);
  return () => {
    model.off("msg:custom", listen);
    stepper.close();
  };
}

export default { render };
