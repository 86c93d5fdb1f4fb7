// A JupyterLite extension. It says what is going on, lets the reader take their work away and bring it back,
// and carries their answers into a newly published course.

(() => {
  const NAME = "ttp-my-work";
  const FIRST_LESSON = "notebooks/00_start_here.ipynb";
  const WHERE_WORK_LIVES =
    "Your work is saved as you go, but only in this browser. “Download my work”, at the top, makes a copy to keep.";
  const HOW_TO_STOP = "In a browser, a running cell cannot be stopped. Restart Python, then run the cells again. Your text is kept.";
  const root = new URL("../../../", document.currentScript.src);
  const opensAFile = new URLSearchParams(location.search).has("path");
  const chooser = Object.assign(document.createElement("input"), { type: "file", accept: ".zip", hidden: true });
  let shared, app, drive, Notification;

  const fresh = (path) => fetch(new URL(path, root), { cache: "no-cache" });
  const borrowed = async (name) => (await Object.values(shared[name])[0].get())();

  // With no graphics card, a smooth spinner takes as much of the processor as starting Python does.
  addEventListener("animationstart", ({ target }) => {
    for (const { effect } of target.getAnimations()) {
      if (effect.getTiming().iterations === Infinity) effect.updateTiming({ easing: "steps(4)", duration: 2000 });
    }
  });

  // Run a function of my_work.py, in a Python of its own: the lesson's may be busy.
  function errand(name, argument) {
    const worker = new Worker(new URL("python/errand.mjs", root), { type: "module" });
    worker.postMessage({ name, argument });
    return new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => ("fault" in data ? reject(new Error(data.fault)) : resolve(data.result));
      worker.onerror = () => reject(new Error("Python could not be loaded. Check the network."));
    }).finally(() => worker.terminate());
  }

  // `work` returns what to say at the end, if anything.
  async function announced(message, work) {
    const id = Notification.emit(message, "in-progress", { autoClose: false });
    try {
      const outcome = await work();
      if (outcome) Notification.success(outcome, { autoClose: 20000 });
    } catch (error) {
      Notification.error(error.message, { autoClose: false });
    }
    Notification.dismiss(id);
  }

  // What the reader has changed or made, by path. The rest of the course is read from the site.
  async function savedFiles() {
    const files = {};
    await (await drive.storage).iterate(({ type, format, content }, path) => {
      if (type !== "directory") files[path] = { format, content: format === "json" ? JSON.stringify(content) : content };
    });
    return files;
  }

  async function store(files) {
    for (const [path, { format, content }] of Object.entries(files)) {
      const folders = path.split("/").slice(0, -1).map((_, depth, names) => names.slice(0, depth + 1).join("/"));
      for (const folder of folders) await drive.get(folder).catch(() => drive.save(folder, { type: "directory", format: "json" }));
      await drive.save(path, { type: "file", format, content: format === "json" ? JSON.parse(content) : content });
    }
  }

  const openDocuments = () => [...app.shell.widgets("main")].filter((widget) => widget.context);
  const saveOpenDocuments = () => Promise.all(openDocuments().map(({ context }) => context.model.dirty && context.save()));

  // A saved lesson hides the published one. If that has changed since, it takes the saved one's answers and place.
  async function catchUp() {
    const editions = await (await fresh("editions.json")).json();
    const files = await savedFiles();
    const editionOf = (path) => files[path].format === "json" && JSON.parse(files[path].content).metadata?.edition;
    const stale = Object.keys(editions).filter((path) => files[path] && editionOf(path) !== editions[path]);
    if (!stale.length) return;
    await announced("A newer course has been published. Carrying your answers over…", async () => {
      const family = (path) => path.match(/\d\d/)[0]; // an exercise may have moved from 04 to 04b
      const published = {};
      for (const path of Object.keys(editions).filter((path) => stale.map(family).includes(family(path)))) {
        published[path] = { format: "json", content: await (await fresh(`files/${path}`)).text() };
      }
      await store(await errand("updated", { files, published }));
      return "Your lessons are up to date, with your answers in them. The old copies are in the folder before-update.";
    });
  }

  const download = () =>
    announced("Packing your work…", async () => {
      await saveOpenDocuments();
      const files = await savedFiles();
      if (!Object.keys(files).length) return "You have changed nothing yet, so there is nothing to download.";
      const href = URL.createObjectURL(new Blob([await errand("zipped", files)], { type: "application/zip" }));
      Object.assign(document.createElement("a"), { href, download: `my-work-${new Date().toISOString().slice(0, 10)}.zip` }).click();
    });

  function bringBack() {
    chooser.value = ""; // so that the same file can be chosen again
    chooser.onchange = () =>
      announced("Bringing your work back…", async () => {
        const archive = new Uint8Array(await chooser.files[0].arrayBuffer());
        await saveOpenDocuments();
        const files = await errand("restored", { archive, files: await savedFiles() });
        const replaced = openDocuments().filter(({ context }) => context.path in files);
        const paths = replaced.map(({ context }) => context.path);
        replaced.forEach((widget) => widget.dispose()); // or it would save itself over the one brought back
        await store(files);
        await catchUp();
        for (const path of paths) await app.commands.execute("docmanager:open", { path });
        return "Your work is back. Any file that it replaced is in the folder before-update.";
      });
    chooser.click();
  }

  function addButtons(Widget) {
    const bar = new Widget();
    bar.id = NAME;
    bar.node.style = "display: flex; gap: 6px; align-items: center; margin-left: auto; padding: 0 6px; overflow: visible; min-width: max-content";
    for (const [textContent, onclick] of [["Download my work", download], ["Bring it back", bringBack]]) {
      const style = "font: var(--jp-ui-font-size1) var(--jp-ui-font-family); cursor: pointer";
      bar.node.append(Object.assign(document.createElement("button"), { textContent, onclick, style }));
    }
    bar.node.append(chooser);
    app.shell.add(bar, "top", { rank: 1000 });
  }

  // With a save every second, two flaws of JupyterLab's would show. A save that overtakes another reports that
  // the file has changed on disk, and what is typed during a save is taken for saved.
  function saveInTurn({ context }) {
    const save = context.save.bind(context);
    let [turn, changed] = [Promise.resolve(), false];
    context.model.contentChanged.connect(() => (changed = true));
    async function saveNow() {
      changed = false;
      await save();
      if (changed && !context.isDisposed) context.model.dirty = true;
    }
    context.save = () => (turn = turn.then(saveNow, saveNow));
  }

  function explainTheWait({ sessionContext }) {
    const starting = () =>
      announced("Starting Python in your browser. The first time, that means fetching 30 MB.", async () => {
        const { kernel } = sessionContext.session;
        await Promise.race([kernel.info, new Promise((ended) => kernel.disposed.connect(ended))]);
      });
    sessionContext.kernelChanged.connect((_, { newValue }) => newValue && starting());
  }

  function explainTheStopButton(_, { id }) {
    const session = app.shell.currentWidget?.sessionContext;
    if (!id.includes("interrupt") || session?.session?.kernel?.status !== "busy") return;
    const actions = [{ label: "Restart Python", callback: () => session.restartKernel() }];
    Notification.warning(HOW_TO_STOP, { autoClose: 30000, actions });
  }

  function welcome() {
    if (!opensAFile && !openDocuments().length) app.commands.execute("docmanager:open", { path: FIRST_LESSON });
    const told = `${NAME}:${root.pathname}`;
    if (localStorage.getItem(told)) return;
    localStorage.setItem(told, "told");
    Notification.info(WHERE_WORK_LIVES, { autoClose: false });
  }

  async function extension() {
    const modules = ["@jupyterlab/services", "@jupyterlab/notebook", "@jupyterlab/apputils", "@lumino/widgets"];
    const [{ IDefaultDrive }, { INotebookTracker }, utilities, { Widget }] = await Promise.all(modules.map(borrowed));
    ({ Notification } = utilities);

    function keepUpToDate(application, defaultDrive) {
      [app, drive] = [application, defaultDrive];
      const { contents } = app.serviceManager;
      const [get, caughtUp] = [contents.get.bind(contents), catchUp().catch(console.warn)];
      contents.get = async (path, options) => (path.endsWith(".ipynb") && (await caughtUp), get(path, options));
    }

    function explain(application, notebooks) {
      app = application;
      addButtons(Widget);
      notebooks.widgetAdded.connect((_, panel) => explainTheWait(panel));
      notebooks.widgetAdded.connect((_, panel) => saveInTurn(panel));
      app.commands.commandExecuted.connect(explainTheStopButton);
      app.restored.then(welcome);
    }

    const plugins = [
      { id: `${NAME}:updates`, autoStart: true, requires: [IDefaultDrive], activate: keepUpToDate },
      { id: `${NAME}:notices`, autoStart: true, requires: [INotebookTracker], activate: explain },
    ];
    return () => ({ __esModule: true, default: plugins });
  }

  // What a bundler would generate: the two functions by which JupyterLab loads an extension.
  (window._JUPYTERLAB ??= {})[NAME] = { init: (modules) => void (shared = modules), get: extension };
})();
