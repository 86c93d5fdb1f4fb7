// The Stepper. `source.request(index)` must lead to a call of the returned `receive(index, frame)`.

const FRAMES_AHEAD = 12;
const PLAY_INTERVAL_MS = 1800;

const icon = (path) => `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="${path}"/></svg>`;
const button = (name, label, path) => `<button class="${name}" aria-label="${label}" title="${label}">${icon(path)}</button>`;
const PLAY = "M4 2l10 6-10 6z";
const PAUSE = "M3 2h4v12H3zM9 2h4v12H9z";

const STEPPER_MARKUP = `
<section class="card stepper" tabindex="0" role="group">
  <header>
    <strong class="title"></strong>
    <span class="notice" role="status"></span>
    <label><input type="checkbox" class="predict"> Predict first</label>
    <select class="save" aria-label="Save">
      <option value="">Save…</option>
      <option value="html">Run as HTML</option>
      <option value="svg">Frame as SVG</option>
      <option value="pdf">Frame as PDF</option>
      <option value="tex">Tables as LaTeX</option>
    </select>
    ${button("full", "Full screen", "M1 1h5v2H3v3H1zM15 1v5h-2V3h-3V1zM1 15v-5h2v3h3v2zM15 15h-5v-2h3v-3h2z")}
  </header>
  <nav>
    ${button("first", "First", "M2 2h2v12H2zM14 3.5L12.5 2l-6 6 6 6 1.5-1.5L9.5 8z")}
    ${button("back", "Back", "M12 3.5L10.5 2l-6 6 6 6 1.5-1.5L7.5 8z")}
    ${button("play", "Play", PLAY)}
    ${button("next", "Next", "M4 3.5L5.5 2l6 6-6 6L4 12.5 8.5 8z")}
    ${button("last", "Last", "M12 2h2v12h-2zM2 3.5L3.5 2l6 6-6 6L2 12.5 6.5 8z")}
    <input type="range" class="slider" min="0" value="0" aria-label="Step">
    <span class="counter"></span>
  </nav>
  <p class="sentence" aria-live="polite"></p>
  <div class="panes">
    <div class="picture" role="img"></div>
    <div class="tables"><div></div></div>
    <ol class="pseudocode" aria-label="Pseudocode"></ol>
  </div>
</section>`;

function createStepper(host, run, source) {
  const find = mount(host, STEPPER_MARKUP);
  const card = find(".card");
  const last = run.count - 1;
  const frames = new Map([[0, run.first]]);
  let index = 0; // where the reader is
  let asking = false; // predict first: the next frame's question is up, and its answer is not
  let requested = null; // one request at a time, so that a jump never queues behind many
  let inSight = false;
  let player = null;

  function paint() {
    const frame = frames.get(index);
    find(".slider").value = index;
    find(".counter").textContent = `${index + 1} / ${run.count}`;
    for (const name of [".first", ".back"]) find(name).ariaDisabled = index === 0 && !asking;
    for (const name of [".next", ".last"]) find(name).ariaDisabled = index === last;
    card.ariaBusy = !frame;
    card.classList.toggle("asking", asking);
    if (frame) {
      const model = run.first.picture ? run.first : frame; // one layout for the run, so that nothing jumps
      card.dataset.layout = layoutFor(model);
      card.style.setProperty("--aspect", model.picture?.aspect ?? 1);
      paintFrame(find, frame);
      [...find(".pseudocode").children].forEach((item, line) => (item.ariaCurrent = line === frame.line ? "step" : null));
      scrollWithin(find(".pseudocode"), find("[aria-current=step]"));
    }
    if (asking) {
      const question = frames.get(index + 1)?.question || "What happens next, and why?";
      find(".sentence").textContent = `Predict: ${question} (Press Next for the answer.)`;
    }
    fetchAhead();
  }

  function fetchAhead() {
    if (requested !== null) return;
    const ahead = Array.from({ length: FRAMES_AHEAD }, (_, n) => index + 1 + n);
    const wanted = inSight ? [index, index + 1, index - 1, ...ahead, last] : [index];
    requested = wanted.find((n) => n >= 0 && n <= last && !frames.has(n)) ?? null;
    if (requested !== null) source.request(requested);
  }

  function receive(number, frame) {
    frames.set(number, frame);
    if (number === requested) requested = null;
    if (number === index || (asking && number === index + 1)) paint();
    else fetchAhead();
  }

  function goTo(number) {
    index = Math.max(0, Math.min(last, number));
    asking = false;
    paint();
  }

  function next() {
    if (!find(".predict").checked || asking || index === last) return goTo(index + 1);
    asking = true;
    paint();
  }

  function setPlaying(playing) {
    clearInterval(player);
    player = playing ? setInterval(tick, PLAY_INTERVAL_MS) : null;
    find(".play").innerHTML = icon(playing ? PAUSE : PLAY);
    find(".play").ariaLabel = find(".play").title = playing ? "Pause" : "Play";
  }

  function tick() {
    if (frames.has(index)) next();
    if (index === last || asking) setPlaying(false);
  }

  function togglePlaying() {
    setPlaying(player === null);
    if (player !== null && index === last) goTo(0);
    else if (player !== null) tick();
  }

  const byHand = (move) => () => {
    setPlaying(false);
    move();
  };
  const actions = {
    first: byHand(() => goTo(0)),
    back: byHand(() => goTo(asking ? index : index - 1)),
    next: byHand(next),
    last: byHand(() => goTo(last)),
    play: togglePlaying,
    full() {
      if (document.fullscreenElement) document.exitFullscreen();
      else if (document.fullscreenEnabled) card.requestFullscreen().then(() => card.focus());
    },
  };
  const keys = { Home: "first", ArrowLeft: "back", PageUp: "back", ArrowRight: "next", PageDown: "next", End: "last", f: "full", F: "full" };

  for (const [name, action] of Object.entries(actions)) find(`.${name}`).onclick = action;
  find(".slider").oninput = byHand(() => goTo(find(".slider").valueAsNumber));
  find(".predict").onchange = ({ target }) => {
    goTo(index);
    if (!target.matches(":focus-visible")) card.focus({ preventScroll: true }); // after a click, Space should play
  };
  find(".save").onchange = ({ target }) => {
    source.save(target.value, index);
    target.value = "";
    card.focus({ preventScroll: true });
  };
  card.onkeydown = (event) => {
    const action = event.key === " " && event.target === card ? "play" : keys[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey || event.target === find(".save")) return;
    event.preventDefault();
    event.stopPropagation();
    actions[action]();
  };

  // JupyterLab moves the focus to a cell that is clicked. Take it back, so that the keys work at once.
  card.onclick = ({ target }) => {
    if (!card.matches(":focus-within") && target !== find(".save")) card.focus({ preventScroll: true });
  };

  const notify = (text) => (find(".notice").textContent = text || (run.cut ? `The first ${run.count} steps only` : ""));
  card.ariaLabel = find(".title").textContent = run.title;
  find(".slider").max = last;
  find(".full").hidden = !document.fullscreenEnabled;
  find(".save").hidden = !source.save;
  for (const line of run.pseudocode) {
    const item = find(".pseudocode").appendChild(document.createElement("li"));
    item.textContent = line.trimStart();
    item.style.setProperty("--indent", line.length - line.trimStart().length);
  }
  const sight = new IntersectionObserver((entries) => {
    inSight = entries.at(-1).isIntersecting;
    fetchAhead();
  });
  const size = new ResizeObserver(() => fitTables(find(".tables")));
  sight.observe(card);
  size.observe(card);
  notify();
  paint();

  function close() {
    setPlaying(false);
    sight.disconnect();
    size.disconnect();
  }
  return { receive, notify, close, focus: () => card.focus({ preventScroll: true }) };
}
