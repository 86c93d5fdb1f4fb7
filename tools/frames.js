// What cannot be read in the frame that a Stepper shows. `tools/frames.py` runs this in the browser.

const SLACK_PX = 1; // letters that only touch are still legible
const LEFT_OUT = /(^|[\s;,])(…|⋮|\.\.\.)$|^…|\b\d+ (more|others)\b/;
const pen = document.createElement("canvas").getContext("2d");

// The corners, on the screen, of the ink of one line of text. Its own box is a third too tall.
function corners(text) {
  const { font } = getComputedStyle(text);
  const ink = Object.assign(pen, { font }).measureText(text.textContent);
  const { x, width } = text.getBBox();
  const { y } = text.getStartPositionOfChar(0);
  const [top, bottom] = [y - ink.actualBoundingBoxAscent, y + ink.actualBoundingBoxDescent];
  return onScreen(text, { x, y: top, width, height: bottom - top });
}

function onScreen(element, { x, y, width, height }) {
  const box = [[x, y], [x + width, y], [x + width, y + height], [x, y + height]];
  return box.map((corner) => new DOMPoint(...corner).matrixTransform(element.getScreenCTM()));
}

// Two rectangles, turned any way, are apart just when the direction of some side parts them.
function overlap(one, other) {
  return [one, other].flatMap(([a, b]) => [[b.x - a.x, b.y - a.y], [a.y - b.y, b.x - a.x]]).every(([dx, dy]) => {
    const [p, q] = [one, other].map((box) => box.map(({ x, y }) => (x * dx + y * dy) / Math.hypot(dx, dy)));
    return Math.min(Math.max(...p), Math.max(...q)) - Math.max(Math.min(...p), Math.min(...q)) > SLACK_PX;
  });
}

function* pictureFaults(svg) {
  const texts = [...svg.querySelectorAll("text")].filter((text) => text.textContent.trim());
  const labels = texts.map((text) => ({ text, name: `"${text.textContent}"`, box: corners(text) }));
  // matplotlib writes a line of text with a halo as two outlines, and its letters are lost.
  for (const text of svg.querySelectorAll("g[id^=text_] > path:nth-of-type(even)"))
    labels.push({ text, name: "a label with a halo", box: onScreen(text, text.getBBox()) });
  const [from, , to] = onScreen(svg, svg.viewBox.baseVal);
  const beyond = ({ x, y }) => Math.max(from.x - x, x - to.x, from.y - y, y - to.y) > SLACK_PX;
  for (const [place, { text, name, box }] of labels.entries()) {
    if (box.some(beyond)) yield [`${name} runs off the picture`, text];
    for (const below of labels.slice(0, place))
      if (overlap(box, below.box)) yield [`${name} prints over ${below.name}`, text, below.text];
  }
}

function* tableFaults(pane) {
  const edge = pane.getBoundingClientRect();
  const rows = [...pane.querySelectorAll("tr")];
  const hidden = rows.filter((row) => {
    const { top, bottom, height } = row.getBoundingClientRect();
    return Math.max(edge.top - top, bottom - edge.bottom) > height / 4;
  });
  if (hidden.length) yield [`${hidden.length} of the tables' ${rows.length} rows are out of sight`, pane];
  if (pane.scrollWidth > pane.clientWidth + 4 * SLACK_PX) yield ["a table is too wide for its pane", pane];
  const spare = edge.bottom - pane.firstElementChild.getBoundingClientRect().bottom;
  for (const cell of pane.querySelectorAll("td, caption"))
    if (LEFT_OUT.test(cell.textContent) && spare > rows.at(-1).getBoundingClientRect().height)
      yield [`"${cell.textContent}" is cut short, with room to spare`, cell];
}

// Says what is wrong, and outlines it for a screenshot.
function frameFaults(card) {
  const [svg, sentence, tables] = [".picture svg", ".sentence", ".tables"].map((part) => card.querySelector(part));
  const faults = [...(svg ? pictureFaults(svg) : []), ...tableFaults(tables)];
  if (sentence.scrollHeight > sentence.clientHeight + 4 * SLACK_PX) faults.push(["the sentence is too long for its box", sentence]);
  for (const part of [sentence, tables]) part.style.outline = "";
  for (const [, ...parts] of faults) for (const part of parts) part.style.outline = "1px solid red";
  return faults.map(([words]) => words);
}
