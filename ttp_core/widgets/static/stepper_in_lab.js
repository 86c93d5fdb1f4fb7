// The Stepper in JupyterLab: the kernel draws its frames and makes its files.

function render({ model, el }) {
  const run = model.get("_run");
  let saving = 0; // a widget shown twice hears each answer twice, and only the view that asked downloads
  let awaited = null; // { index, timer } of the frame that has been asked for
  const kernel = watchKernel(model, () => stepper.notify(NO_KERNEL));

  // A message can be lost, as when a laptop sleeps. Ask again, ever more slowly, as the kernel may just be busy.
  function request(index, patience = PATIENCE_MS) {
    const again = () => {
      stepper.notify(NO_KERNEL);
      request(index, 2 * patience);
    };
    awaited = { index, timer: setTimeout(again, patience) };
    if (!sent(model, { index })) queueMicrotask(() => stepper.notify(NO_KERNEL));
  }

  function receive({ index, frame }) {
    if (index === awaited?.index) {
      clearTimeout(awaited.timer);
      stepper.notify();
    }
    stepper.receive(index, frame);
  }

  const stepper = createStepper(el, run, {
    request,
    save(kind, index) {
      saving += 1;
      stepper.notify("Saving…");
      kernel.ask({ save: kind, index });
    },
  });

  function listen(message, buffers) {
    kernel.heard();
    if (message.frame) receive(message);
    else if (saving && "drawn" in message) stepper.notify(`Drawing ${message.drawn + 1} of ${run.count}…`);
    else if (saving && message.unsaved) {
      saving -= 1;
      stepper.notify(message.unsaved);
    } else if (saving && message.saved) {
      const { save: kind, index } = message.saved;
      const name = slug(run.title);
      download(kind === "html" ? `${name}.html` : `${name}-step-${index + 1}.${kind}`, buffers[0]);
      saving -= 1;
      stepper.notify();
    }
  }

  model.on("msg:custom", listen);
  return () => {
    model.off("msg:custom", listen);
    clearTimeout(awaited?.timer);
    kernel.heard();
    stepper.close();
  };
}

export default { render };
