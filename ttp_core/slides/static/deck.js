// Fit each slide, carrying what is too much over to another. Then let one clicker drive slides and steps.

const TYPE_SIZES = [32, 30, 28, 26, 24]; // pixels; a block that fits at none of them is shrunk further
const LEAST_PICTURE_SCALE = 1.25; // so that a picture's 10 points are 17 pixels
const LIVE_STYLE = `
  .card.stepper { height: 696px; max-width: none; border: 0; outline: 0; font-size: 19px; container-type: inline-size; }
  .card.stepper header { width: 68%; height: 2.2em; }
  .card.stepper .sentence { height: 4.2em; font-size: 1.15em; line-height: 1.22; }
  .card.stepper nav { position: fixed; top: 0.6em; right: 0.6em; width: 30%; font-size: 0.9em; }
  .card.stepper :is(.full, .first, .last, .play) { display: none; }`;

const element = (name, className) => Object.assign(document.createElement(name), { className });
const isNote = (block) => block.matches("aside");

// Tries each size of type and each place for the picture, and keeps the first that fits.
function fits(body, sizes = TYPE_SIZES) {
  const words = body.querySelector(".words");
  const image = body.querySelector(":scope > figure img");
  const scale = () => Math.min(image.clientWidth / image.naturalWidth, image.clientHeight / image.naturalHeight);
  const alone = image && Math.min(body.clientWidth / image.naturalWidth, body.clientHeight / image.naturalHeight);
  const holds = (beside) => {
    body.classList.toggle("beside", beside);
    const inside = words.offsetHeight <= body.clientHeight && words.scrollWidth <= words.clientWidth + 1;
    return inside && (!image || scale() >= Math.min(LEAST_PICTURE_SCALE, 0.85 * alone));
  };
  const atSomeSize = (wrapping) =>
    sizes.some((size) => {
      words.style.cssText = `font-size: ${size}px; --cells: ${wrapping}`;
      return holds(false) || (image && holds(true));
    });
  return atSomeSize("nowrap") || atSomeSize("normal"); // smaller type is better than a table's broken lines
}

function layOut(section) {
  const [header, ...blocks] = section.children;
  const title = header.querySelector("h2");
  for (let size = 38; title.scrollWidth > title.clientWidth && size > 20; size -= 2) title.style.fontSize = `${size}px`;
  if (section.querySelector(".live")) return;
  const body = element("div", "body");
  const words = body.appendChild(element("div", "words"));
  const shown = [];
  let clicks = 0;
  section.replaceChildren(header, body);
  while (blocks.length) {
    const block = blocks.shift();
    (block.matches("figure") ? body : words).append(block);
    if (isNote(block)) continue;
    if (!shown.length) block.classList.remove("fragment");
    const setsTheScene = body.querySelector("figure") || (shown.length === 1 && shown[0].matches("p"));
    const standsAlone = block.matches(".predict") && !setsTheScene;
    if (shown.length && (standsAlone || !fits(body, TYPE_SIZES.slice(-1)))) {
      const carried = [block];
      if (shown.length > 1 && shown.at(-1).matches("p") && !/[.?!)"]$/.test(shown.at(-1).textContent.trim())) {
        carried.unshift(shown.pop()); // a sentence stays with the formula that ends it
      }
      return carryOver(section, body, [...carried, ...blocks]);
    }
    shown.push(block);
    // Whatever follows a block that waits for a click waits with it.
    if (block.matches(".fragment")) clicks += 1;
    if (clicks) block.dataset.fragmentIndex = clicks;
    block.classList.toggle("fragment", clicks > 0);
    const items = block.querySelectorAll(":scope:is(ul, ol) > li, tbody > tr");
    if (shown.length === 1 && items.length > 3 && !fits(body, [22]) && words.offsetHeight > body.clientHeight) {
      const rest = block.cloneNode(true);
      const half = Math.ceil(items.length / 2);
      [...items].slice(half).forEach((item) => item.remove());
      [...rest.querySelectorAll(":scope > li, tbody > tr")].slice(0, half).forEach((item) => item.remove());
      if (rest.matches("ol")) rest.start += half;
      section.replaceChildren(header, ...words.children, rest, ...blocks);
      return layOut(section);
    }
  }
  finish(body);
}

function carryOver(section, body, blocks) {
  const next = document.createElement("section");
  next.append(section.firstElementChild.cloneNode(true), ...blocks);
  section.after(next);
  finish(body);
  layOut(next);
}

function finish(body) {
  const words = body.querySelector(".words");
  for (let zoom = 0.95; !fits(body) && zoom > 0.3; zoom -= 0.05) {
    for (const block of words.children) if (!isNote(block)) block.style.zoom = zoom;
  }
}

// Each step of a Stepper is one of the slide's fragments, so every way of turning a slide also steps.
function connect(live) {
  const frame = live.querySelector("iframe");
  const root = [...frame.contentDocument.querySelectorAll("div")].find((host) => host.shadowRoot)?.shadowRoot;
  const slider = root?.querySelector(".stepper .slider");
  const passOn = (event) => {
    if (!slider && !event.key.startsWith("Page")) return; // a diagram's arrow keys move its trains
    if (!/^(Page|Arrow|Escape| )/.test(event.key)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    Reveal.triggerKey(event.keyCode);
  };
  frame.contentWindow.addEventListener("keydown", passOn, true);
  frame.contentDocument.body.style.maxWidth = "none";
  if (!slider) return enlarge(frame, root);
  root.append(Object.assign(document.createElement("style"), { textContent: LIVE_STYLE }));
  for (let step = 1; step < live.dataset.steps; step++) live.append(element("span", "fragment"));
  const step = () => live.querySelectorAll(".fragment.visible").length;
  const follow = () => step() !== slider.valueAsNumber && Reveal.navigateFragment(slider.valueAsNumber - 1);
  const lead = () => {
    if (!Reveal.getCurrentSlide().contains(live) || step() === slider.valueAsNumber) return;
    if (step() === slider.valueAsNumber + 1) root.querySelector(".next").click(); // it may ask first
    else {
      slider.value = step();
      slider.dispatchEvent(new Event("input"));
    }
    setTimeout(follow);
  };
  for (const change of ["ready", "slidechanged", "fragmentshown", "fragmenthidden"]) Reveal.on(change, () => queueMicrotask(lead));
  new MutationObserver(() => Reveal.getCurrentSlide()?.contains(live) && follow()).observe(root.querySelector(".counter"), { childList: true });
}

// A live diagram is made for a notebook's width: show it that wide, and magnify it.
function enlarge(frame, root) {
  frame.style.zoom = 1.3;
  frame.classList.add("magnified");
  root?.querySelector(".card").style.setProperty("height", "528px");
}

addEventListener("load", async () => {
  await typeset();
  const slides = document.querySelector(".slides");
  slides.classList.add("measuring");
  [...slides.children].forEach(layOut);
  slides.classList.remove("measuring");
  const overSlides = (by) => () => Reveal.slide(Math.max(0, Reveal.getIndices().h + by), 0, -1);
  await Reveal.initialize({
    width: 1280,
    height: 720,
    margin: 0,
    maxScale: 4,
    center: false,
    controls: false,
    hash: true,
    slideNumber: "c/t",
    transition: "none",
    scrollActivationWidth: null,
    pdfSeparateFragments: false,
    keyboard: { 38: overSlides(-1), 40: overSlides(1) }, // up and down pass over a long run
    plugins: [RevealNotes],
  });
  document.querySelectorAll(".live").forEach(connect);
  Reveal.sync();
  document.body.classList.add("ready");
});
