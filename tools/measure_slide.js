// Go to a slide with all of it showing (a Stepper half way through), and measure what a hall would see.
async (index) => {
  const slide = Reveal.getSlides()[index];
  const live = slide.querySelector(".live");
  const clicks = new Set([...slide.querySelectorAll(".fragment")].map((part) => part.dataset.fragmentIndex)).size;
  Reveal.slide(index, 0, (live ? Math.floor(clicks / 2) : clicks) - 1);
  await new Promise((done) => setTimeout(done));
  const faults = new Set();
  const seen = [...slide.querySelectorAll("*:not(aside, aside *, svg *)")].filter((part) => part.checkVisibility());
  let [type, words] = [99, 0];
  for (const part of seen) {
    const { left, top, right, bottom } = part.getBoundingClientRect();
    if (left < -1 || top < -1 || right > 1281 || bottom > 721) faults.add("runs off the screen");
    if (part.matches("h2, pre, .words") && part.scrollWidth > part.clientWidth + 1) faults.add("is cut off");
    const text = [...part.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE).map((node) => node.data).join(" ");
    if (!text.trim() && !part.matches("mjx-container")) continue;
    if (!part.closest("code, sub, sup")) type = Math.min(type, parseFloat(getComputedStyle(part).fontSize) * part.currentCSSZoom);
    if (!part.closest("pre, table, header")) words += text.split(/\s+/).filter((word) => /\w/.test(word)).length;
    if (!part.closest("pre, code") && /\$.+\$|\\[a-z]{3}/.test(text)) faults.add("shows raw TeX");
  }
  if (slide.querySelector("[data-mjx-error]")) faults.add("has a formula that cannot be set");
  if (!seen.some((part) => part.matches(".words > *, figure, .live"))) faults.add("is blank");
  if (slide.querySelector(".predict")) {
    const onwards = Reveal.getSlides().slice(index, index + 5).flatMap((later) => [...later.querySelectorAll(".predict, .answer")]);
    if (!onwards[onwards.indexOf(slide.querySelector(".predict")) + 1]?.matches(".answer")) faults.add("has a Predict with no answer");
  }
  return { title: slide.querySelector("h2").textContent, type: Math.round(type), words, faults: [...faults] };
}
