// Painting the trains and their conflicts, over the ruled paper.

const FEW_TRAINS = 30; // in view
const ROOMY_PIXELS = 24; // of width for each
const FEW_MARKS = 40;
const MANY_MARKS = 400; // past this they are specks
const FONT = "12px system-ui, sans-serif";
const SMALL_FONT = "11px system-ui, sans-serif";

// The shapes are those of the printed diagram, and fit the unit circle.
const MARKS = {
  departure: { sign: "△", shape: new Path2D("M0 -1.1 L1 0.75 H-1 Z") },
  arrival: { sign: "○", shape: new Path2D("M1 0 A1 1 0 0 0 -1 0 A1 1 0 0 0 1 0") },
  overtaking: { sign: "✕", shape: new Path2D("M-0.8 -0.8 L0.8 0.8 M0.8 -0.8 L-0.8 0.8") },
  "head-on": { sign: "◇", shape: new Path2D("M0 -1.2 L1.2 0 L0 1.2 L-1.2 0 Z") },
  overfull: { sign: "□", shape: new Path2D("M-1 -1 H1 V1 H-1 Z") },
};
const RING = MARKS.arrival.shape;

// A train's colour, moved towards white or, by a negative share, towards black.
function colourOf({ colour }, { lighten }) {
  const parts = [1, 3, 5].map((place) => parseInt(colour.slice(place, place + 2), 16));
  return `rgb(${parts.map((part) => Math.round(part + (lighten > 0 ? 255 - part : part) * lighten))})`;
}

function stroke(pen, points, colour, width, dash = []) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width }).setLineDash(dash);
  pen.stroke();
}

function fill(pen, colour, ...rectangle) {
  pen.fillStyle = colour;
  pen.fillRect(...rectangle);
}

// A roomy sheet has bold lines, large marks, and every request dotted in.
const isRoomy = (paper, drawn) => drawn.length <= Math.min(FEW_TRAINS, (paper.right - paper.left) / ROOMY_PIXELS);

function paintDiagram(pen, editor, theme) {
  const { paper, shown } = editor;
  Object.assign(pen, { font: FONT, lineJoin: "bevel", textBaseline: "middle" });
  fill(pen, theme.paper, 0, 0, paper.width, paper.height);
  paintStations(pen, editor, theme);
  paintClock(pen, paper, theme);
  pen.save();
  pen.beginPath();
  pen.rect(paper.left, 0, paper.right - paper.left, paper.bottom + 12);
  pen.clip();
  paintCrowds(pen, paper, shown.crowds, theme);
  const drawn = paintTrains(pen, editor, theme);
  paintHandles(pen, editor, theme);
  const marks = paintConflicts(pen, editor, theme, isRoomy(paper, drawn));
  paintNames(pen, editor, theme, drawn, marks);
  pen.restore();
  return drawn;
}

// Returns what was drawn: a { train, points, cancelled } for each line in view.
function paintTrains(pen, { line, paper, shown, featured, chosen }, theme) {
  const request = (train) => journeyOf(train, asRequested(train));
  const drawn = line.trains.flatMap((train) => {
    const journey = shown.journeys[train.index];
    return paper.lines(journey ?? request(train)).map((points) => ({ train, points, cancelled: !journey }));
  });
  const few = isRoomy(paper, drawn);
  const boldness = few ? 2.2 : clamp(90 / drawn.length, 0.6, 1.4);
  const inFront = ({ train }) => train === featured || train === chosen;

  for (const train of few ? new Set(drawn.map(({ train }) => train)) : [featured, chosen].filter(Boolean)) {
    if (!shown.paths[train.index]?.some(Boolean)) continue;
    const ghosts = paper.lines(request(train));
    for (const points of ghosts) stroke(pen, points, colourOf(train, theme), inFront({ train }) ? 1.8 : 1, [2, 4]);
  }
  for (const { train, points, cancelled } of drawn.toSorted((one, other) => inFront(one) - inFront(other))) {
    const front = inFront({ train });
    const width = front ? 3 : few ? boldness : boldness * train.width;
    if (train === chosen) stroke(pen, points, theme.glow, 11);
    pen.globalAlpha = front ? 1 : train.faint ? 0.4 : featured && !few ? 0.55 : 1;
    if (cancelled) stroke(pen, points, theme.red, Math.min(width, 1.3), [6, 4]);
    else stroke(pen, points, colourOf(train, theme), width);
    pen.globalAlpha = 1;
  }
  pen.setLineDash([]);
  return drawn;
}

// A bar on a station's line while it holds several trains, as thick as they are many.
function paintCrowds(pen, paper, crowds, theme) {
  for (const { from, time, minutes, trains, spare } of crowds) {
    const height = Math.min(14, 3 * trains.length);
    pen.fillStyle = spare < 0 ? theme.red : spare === 0 ? theme.full : theme.rule;
    for (const lap of paper.laps(time - 1, time + minutes)) {
      pen.fillRect(paper.x(time + lap - 0.5), paper.y(from) - height / 2, Math.max(1.5, minutes * paper.scale), height);
    }
  }
}

// Returns the marks in view: a { conflict, x, y } each.
function paintConflicts(pen, { paper, shown, conflict: current }, theme, fewTrains) {
  const marks = [];
  const taken = new Set(); // marks that would cover each other are painted once
  for (const conflict of shown.conflicts) {
    for (const [x, y] of paper.spots(conflict)) {
      const cell = (x >> 2) * 4096 + (y >> 2);
      if (!taken.has(cell)) marks.push({ conflict, x, y });
      taken.add(cell);
    }
  }
  const size = marks.length <= FEW_MARKS && fewTrains ? 7 : marks.length <= FEW_MARKS ? 5 : 3.2;
  Object.assign(pen, { strokeStyle: theme.red, fillStyle: theme.red, lineWidth: size > 4 ? 2.2 : 1.2 });
  for (const { conflict, x, y } of marks) {
    if (marks.length > MANY_MARKS) pen.fillRect(x - 1, y - 1, 2.5, 2.5);
    else pen.stroke(placed(MARKS[conflict.kind].shape, x, y, size));
  }
  Object.assign(pen, { strokeStyle: theme.ink, lineWidth: 1.5 });
  for (const [x, y] of current ? paper.spots(current) : []) pen.stroke(placed(RING, x, y, 15));
  return marks;
}

function placed(shape, x, y, size) {
  const path = new Path2D();
  path.addPath(shape, { a: size, d: size, e: x, f: y });
  return path;
}

function handlesOf({ paper, plan, rival, chosen }, train) {
  const journey = !rival && plan.journeys[train.index];
  return journey ? paper.handles(journey, train === chosen ? HANDLE.shortestLeg : HANDLE.roomyLeg) : [];
}

function paintHandles(pen, editor, theme) {
  const { chosen, featured, pointed } = editor;
  for (const train of new Set([chosen, featured].filter(Boolean))) {
    for (const { leg, x, y, radius } of handlesOf(editor, train)) {
      const active = (train === chosen && leg === editor.leg) || (train === pointed?.train && leg === pointed.leg);
      const dot = placed(RING, x, y, Math.max(3, radius * 0.55));
      Object.assign(pen, { strokeStyle: active ? theme.ink : theme.paper, lineWidth: 3 }).stroke(dot);
      Object.assign(pen, { fillStyle: colourOf(train, theme) }).fill(dot);
    }
  }
}
