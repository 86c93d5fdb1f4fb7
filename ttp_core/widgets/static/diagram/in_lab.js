// The diagram in a notebook: the kernel is told of each edit, and re-plans when asked.

const LOOKED_MS = 300; // the hours in view are sent once they have been still for so long

function render({ model, el }) {
  let diagram, memory, looking;
  const kernel = watchKernel(model, () => diagram.editor.update({ notice: NO_KERNEL }));

  function tell(name, value) {
    if (JSON.stringify(value) === JSON.stringify(model.get(name))) return;
    model.set(name, value);
    try {
      model.save_changes();
    } catch {} // with no kernel the diagram still works, and the browser keeps the edits
  }

  function kept(plan) {
    memory.keep(plan);
    tell("_edits", editsOf(plan));
  }

  function replan() {
    const { editor } = diagram;
    const held = editor.plan.held.length ? editor.plan.held : [editor.chosen].filter(Boolean);
    editor.update({ notice: "Re-planning…" });
    kernel.ask({ replan: held.map(({ id }) => id), edits: editsOf(editor.plan) });
  }

  function looked(window) {
    clearTimeout(looking);
    looking = setTimeout(() => tell("_window", window), LOOKED_MS);
  }

  function adopt(edits = model.get("_edits")) {
    const { data, editor } = diagram;
    if (data === model.get("_line") && !samePaths(edits.paths, editor.settled.paths)) editor.settle(editor.planFrom(edits));
  }

  function listen({ say, edits, choose }) {
    kernel.heard();
    if (edits) adopt(edits);
    if (choose !== undefined) diagram.editor.find(diagram.editor.line.trains[choose]);
    if (say !== undefined || diagram.editor.notice === NO_KERNEL) diagram.editor.update({ notice: say ?? "" });
  }

  function open() {
    diagram?.close();
    clearTimeout(looking);
    const line = model.get("_line");
    const back = model.get("_can_go_back") && (() => kernel.ask({ back: true }));
    memory = editMemory(line, "sessionStorage");
    diagram = createDiagram(el, line, line.paths, { kept, looked, replan, back });
    adopt();
    if (memory.earlier && !diagram.editor.edited && !back) diagram.editor.offer(memory.earlier);
  }

  // Shift+Enter would run the cell again, and start afresh. After an edit it only moves on.
  function moveOn(event) {
    const { edited, notice } = diagram.editor;
    const next = el.closest(".jp-Cell")?.nextElementSibling;
    if (event.key !== "Enter" || !event.shiftKey || !edited || notice === NO_KERNEL || !next?.matches(".jp-Cell")) return;
    event.preventDefault();
    event.stopPropagation();
    next.focus();
  }

  const listeners = Object.entries({ "change:_line": open, "change:_edits": () => adopt(), "msg:custom": listen });
  for (const [event, listener] of listeners) model.on(event, listener);
  el.addEventListener("keydown", moveOn, { capture: true });
  listenToControls(el, {
    click: ({ target }) => target.closest(".widget-button") && kernel.ask(),
    change: () => kernel.ask(),
    keydown: moveOn,
  });
  open();
  return () => {
    for (const [event, listener] of listeners) model.off(event, listener);
    kernel.heard();
    clearTimeout(looking);
    diagram.close();
  };
}

export default { render };
