// The strip beneath the diagram: the whole period, with a frame round the part that is in view.

const STRIP_EDGE = 6; // pixels, within which an end of the frame is gripped

function createStrip(canvas, editor) {
  const { line, paper } = editor;
  const backdrop = document.createElement("canvas"); // the trains, painted only when they have settled anew
  const scale = () => (paper.right - paper.left) / line.period;
  const x = (minute) => paper.left + minute * scale();
  const minuteAt = (event) => (event.clientX - canvas.getBoundingClientRect().left - paper.left) / scale();
  let painted = [];
  let drag = null;

  function paintBackdrop(plan, theme, height) {
    const pen = penFor(backdrop, paper.width, height);
    const whole = Object.assign(new Paper(line), { left: paper.left, width: paper.width, start: 0, span: line.period });
    whole.y = (station) => 6 + line.stations[station].depth * (height - 8);
    pen.globalAlpha = clamp(80 / line.trains.length, 0.15, 0.9);
    for (const journey of plan.journeys.filter(Boolean)) {
      for (const points of whole.lines(journey))
        stroke(pen, [points[0], points.at(-1)], colourOf(journey.train, theme), 1);
    }
    Object.assign(pen, { globalAlpha: 1, fillStyle: theme.red });
    for (const place of new Set(plan.conflicts.map(({ time }) => Math.round(x(time)))))
      pen.fillRect(place - 1, 0, 2, 4);
    pen.clearRect(0, 0, paper.left, height);
    pen.clearRect(paper.right, 0, paper.width, height);
  }

  function paint(theme) {
    const [plan, height] = [editor.rival ?? editor.settled, canvas.clientHeight];
    const now = [plan, theme.paper, paper.width];
    if (!sameItems(now, painted)) paintBackdrop(plan, theme, height);
    painted = now;
    const pen = penFor(canvas, paper.width, height);
    fill(pen, theme.grid, paper.left, 0, paper.right - paper.left, height);
    const start = mod(paper.start, line.period);
    for (const from of [start, start - line.period]) {
      const [left, right] = [x(Math.max(0, from)), x(Math.min(line.period, from + paper.span))];
      if (right <= left) continue;
      fill(pen, theme.paper, left, 0, right - left, height);
      Object.assign(pen, { strokeStyle: "#3a9bd5", lineWidth: 2 }).strokeRect(left, 1, right - left, height - 2);
    }
    pen.drawImage(backdrop, 0, 0, paper.width, height);
    Object.assign(pen, { font: SMALL_FONT, fillStyle: theme.soft, textAlign: "right", textBaseline: "middle" });
    pen.fillText(line.period === 1440 ? "day" : "period", paper.left - 7, height / 2);
  }

  // An end of the frame zooms, and its inside pans. With the whole period in view, a drag draws a new frame.
  function gripAt(minute) {
    const [inside, edge] = [mod(minute - paper.start, line.period), Math.min(STRIP_EDGE / scale(), paper.span / 4)];
    if (paper.span >= line.period) return { anchor: minute };
    if (inside < edge || inside > line.period - edge) return { anchor: minute + paper.span };
    if (Math.abs(inside - paper.span) < edge) return { anchor: minute - paper.span };
    return { inside: inside < paper.span ? inside : paper.span / 2 };
  }

  function follow(event) {
    const minute = minuteAt(event);
    if ("inside" in drag) paper.start = minute - drag.inside;
    else if (Math.abs(minute - drag.anchor) * scale() > 3)
      paper.show(Math.min(minute, drag.anchor), Math.max(minute, drag.anchor));
    editor.update();
  }

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    drag = gripAt(minuteAt(event));
    follow(event);
  };
  canvas.onpointermove = (event) => {
    if (drag) follow(event);
    else canvas.style.cursor = "inside" in gripAt(minuteAt(event)) ? "grab" : "col-resize";
  };
  canvas.onpointerup = (event) => {
    if (drag && paper.span >= line.period && Math.abs(minuteAt(event) - drag.anchor) * scale() <= 3)
      paper.closeIn(drag.anchor, drag.anchor);
    drag = null;
    editor.update();
  };
  canvas.onpointercancel = () => (drag = null);
  return { paint };
}

// A pen that draws in CSS pixels, and sharply on any screen.
function penFor(canvas, width, height) {
  const [across, down] = [width, height].map((length) => Math.max(1, Math.round(length * devicePixelRatio)));
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return pen;
}
