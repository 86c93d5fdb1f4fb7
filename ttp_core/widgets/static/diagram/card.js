// The whole component: it puts the parts together, and paints them at most once a frame.

// The `host` is told of each new timetable (`kept`) and of the hours in view (`looked`). It may offer `replan` and `back`.
function createDiagram(parent, data, paths, host = {}) {
  const find = mount(parent, CARD_MARKUP);
  const button = (action) => find(`[data-do=${action}]`);
  const [card, canvas] = [find(".card"), find(".sheet")];
  const root = card.getRootNode();

  const line = prepareLine(data);
  const editor = new Editor(line, paths, { changed: paintSoon, kept: (plan) => host.kept?.(plan), back: host.back });
  const { paper } = editor;
  const strip = createStrip(find(".strip"), editor);
  const paintPanel = createPanel(find, editor);
  let drawn = [];
  let due = null;

  function paintSoon() {
    due ??= requestAnimationFrame(paint);
  }

  function paint() {
    due = null;
    if (!canvas.clientWidth) return; // not in the page yet, or hidden
    const theme = themeOf(card);
    paintControls();
    const pen = penFor(canvas, canvas.clientWidth, canvas.clientHeight);
    if (paper.width !== canvas.clientWidth) paper.left = gutterWidth(pen, line, canvas.clientWidth);
    Object.assign(paper, { width: canvas.clientWidth, height: canvas.clientHeight });
    drawn = paintDiagram(pen, editor, theme);
    strip.paint(theme);
    paintPanel();
    canvas.ariaLabel = `Time-distance diagram from ${clock(line, paper.start)} to ${clock(line, paper.end)}. Press ? for its keys.`;
    host.looked?.([paper.start, paper.end]);
  }

  function paintControls() {
    const write = (node, text) => node.textContent !== text && (node.textContent = text);
    write(find(".sentence"), editor.sentence);
    write(button("compare"), editor.rival ? "Back to your timetable" : "Compare with the solver");
    find(".verdict").dataset.tone = { "✔": "right", "✘": "wrong", "⚠": "failed" }[editor.sentence[0]] ?? "note";
    button("undo").ariaDisabled = !editor.canUndo;
    button("redo").ariaDisabled = !editor.canRedo;
    button("replan").ariaDisabled = Boolean(editor.rival);
  }

  const looking = (change) => () => {
    change();
    editor.update();
  };
  const open = (sheet) => () => (card.dataset.sheet === sheet ? actions.close() : (card.dataset.sheet = sheet));
  const focus = () => canvas.focus({ preventScroll: true });
  const actions = {
    closer: looking(() => paper.zoom(ZOOM_STEP)),
    further: looking(() => paper.zoom(1 / ZOOM_STEP)),
    whole: looking(() => paper.show(...line.whole)),
    earlier: () => editor.nudge(-1),
    later: () => editor.nudge(1),
    cancel: () => editor.cancelOrRun(),
    restore: () => editor.chosen && editor.setPath(asRequested(editor.chosen)),
    undo: () => editor.undo(),
    redo: () => editor.redo(),
    again: () => (editor.rival && editor.compare(), editor.settle(editor.opening)),
    compare: () => editor.compare(),
    replan: () => editor.rival || host.replan(),
    save: () => download(`${slug(line.name)}-timetable.json`, timetableText(line, editor.shown)),
    full: () =>
      document.fullscreenEnabled &&
      (document.fullscreenElement ? document.exitFullscreen() : card.requestFullscreen().then(focus)),
    search: () => Object.assign(find(".search"), { hidden: false }).select(),
    help: open("help"),
    details: open("details"),
    close: () => (delete card.dataset.sheet, focus()),
  };

  function search() {
    const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
    const typed = find(".search").value;
    if (!typed.trim()) return;
    const tests = [(id) => id === typed, (id) => plain(id) === plain(typed), (id) => plain(id).includes(plain(typed))];
    const train = tests.map((test) => line.trains.find(({ id }) => test(id))).find(Boolean);
    editor.update({ notice: train ? "" : `No train is called “${typed}”.` });
    if (!train) return;
    editor.find(train);
    find(".search").value = "";
    focus();
  }

  for (const [name, action] of Object.entries(actions)) button(name)?.addEventListener("click", action);
  listenToKeys(card, editor, actions, listenToPointer(canvas, find(".tip"), editor, () => drawn).letGo);
  find(".search").onchange = search;
  card.ontransitionend = paintSoon;
  // JupyterLab moves the focus to a cell that is clicked. Take it back, so that the keys work at once.
  card.onclick = () => card.matches(":focus-within") || focus();

  card.ariaLabel = find(".title").textContent = find(".title").title = line.name;
  card.style.setProperty("--height", line.height);
  find("datalist").append(...line.trains.map(({ id }) => element("option", { value: id })));
  find(".key").append(...keyEntries(line));
  find(".details").innerHTML = line.tables.join(""); // Python has escaped their text
  const offered = {
    compare: line.rival,
    replan: host.replan,
    full: document.fullscreenEnabled,
    details: line.tables.length,
  };
  for (const [name, wanted] of Object.entries(offered)) button(name).hidden = !wanted;
  find(".search").hidden = Boolean(line.rival) && line.trains.length <= FEW_TRAINS; // the desk's title needs its room
  editor.notice = line.note;

  const size = new ResizeObserver(paintSoon);
  size.observe(canvas);
  function close() {
    size.disconnect();
    cancelAnimationFrame(due);
    root.host.remove();
  }
  return (root.host.diagram = { data, editor, focus, close });
}

// The canvas takes its colours from the style sheet, whose dark ones are used on a dark paper.
function themeOf(card) {
  const look = getComputedStyle(card);
  const [red, green, blue] = look.backgroundColor.match(/[\d.]+/g).map(Number);
  const dark = card.classList.toggle("dark", red + green + blue < 384);
  const names = ["ink", "soft", "red", "rule", "grid", "single", "full", "glow"];
  const colours = Object.fromEntries(names.map((name) => [name, look.getPropertyValue(`--${name}`)]));
  return { ...colours, paper: look.backgroundColor, lighten: dark ? 0.3 : 0 };
}

function keyEntries(line) {
  const limited = line.stations.some((station) => tracksOf(station) < Infinity);
  const single = line.stations.some(isSingle);
  const entries = [
    ...line.kinds.map(({ name, colour }) => ["━", colour, shortened(name)]),
    ["┈", "var(--soft)", "request"],
    [MARKS.departure.sign + MARKS.arrival.sign, "var(--red)", "too close"],
    [MARKS.overtaking.sign, "var(--red)", "overtake"],
    single && [MARKS["head-on"].sign, "var(--red)", "head-on"],
    single && ["█", "#e69f0040", "single track"],
    limited && ["▬", "var(--full)", "station full"],
    limited && [MARKS.overfull.sign, "var(--red)", "overfull"],
  ];
  return entries
    .filter(Boolean)
    .map(([sign, colour, words]) => element("span", {}, element("i", { style: `color: ${colour}` }, sign), words));
}
