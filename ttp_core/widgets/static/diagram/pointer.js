// The mouse, the wheel and fingers on the diagram. A drag moves a train or the paper; two fingers zoom.

const REACH = { mouse: 7, touch: 16 }; // pixels, within which a line is hit
const SLIP = 3; // pixels, up to which a drag is still a click

// `drawn()` gives the lines in view.
function listenToPointer(canvas, tip, editor, drawn) {
  const { line, paper } = editor;
  const fingers = new Map(); // where each pointer that is down is now
  let drag = null;

  function place(event) {
    const { left, top } = canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  function thingAt(event) {
    const [x, y] = place(event);
    const reach = REACH[event.pointerType] ?? REACH.mouse;
    if (x < paper.left)
      return nearest(
        line.stations.map((_, station) => [{ station }, Math.abs(paper.y(station) - y)]),
        2 * reach,
      );
    const near = drawn().filter(({ points }) => points[0][0] - reach <= x && x <= points.at(-1)[0] + reach);
    const favour = (train) => (train === editor.chosen ? reach / 2 : 0);
    const lines = near.map(({ train, points }) => [{ train, leg: 0 }, distanceToLine(points, x, y) - favour(train)]);
    const onLine = nearest(lines, reach);
    return dotAt(x, y, event.pointerType === "touch", near, onLine?.train) ?? onLine;
  }

  // A dot beats any line that passes it. A finger has only those that are drawn; a mouse draws them by pointing.
  function dotAt(x, y, finger, near, under) {
    const others = finger ? [] : [editor.featured, under, ...(isRoomy(paper, drawn()) ? near.map(({ train }) => train) : [])];
    const dots = [...new Set([editor.chosen, ...others])].filter(Boolean).flatMap((train) => {
      const size = finger ? 1.3 : train === under ? 1 : 0.6; // on another's line, only the dot's own ink
      return handlesOf(editor, train).map((dot) => [{ train, leg: dot.leg }, Math.hypot(dot.x - x, dot.y - y) / (size * dot.radius)]);
    });
    return nearest(dots, 1);
  }

  function say(event, words) {
    const [x, y] = place(event);
    Object.assign(tip, { textContent: words, hidden: !words });
    if (!words) return;
    const beside = y > 70 ? y - 24 - tip.offsetHeight : y + 24;
    const top = drag ? paper.height - tip.offsetHeight : beside; // during a drag it must not hide a conflict
    tip.style.translate = `${clamp(x + 14, 0, paper.width - tip.offsetWidth)}px ${top}px`;
  }

  function point(event) {
    const thing = thingAt(event);
    const movable = thing?.train && !editor.rival && editor.plan.paths[thing.train.index];
    canvas.style.cursor = movable ? (thing.leg ? "col-resize" : "ew-resize") : thing ? "pointer" : "grab";
    const offer = !movable ? "" : thing.leg ? `: drag to wait at ${waitsAt(thing)}` : ": drag to shift";
    if (thing?.train) say(event, `${thing.train.id}${offer}\n${timesNear(thing.train, place(event)[1])}`);
    else say(event, thing ? stationInWords(line, editor.shown, thing.station) : "");
    if (["train", "leg", "station"].some((key) => thing?.[key] !== editor.pointed?.[key]))
      editor.update({ pointed: thing });
  }

  function timesNear(train, y) {
    const { legs } = editor.shown.journeys[train.index] ?? journeyOf(train, asRequested(train));
    const { from, to, leaves, arrives } = legs.find(({ to }) => (paper.y(to) - y) * train.way >= 0) ?? legs.at(-1);
    return `${line.stations[from].name} ${clock(line, leaves)} → ${line.stations[to].name} ${clock(line, arrives)}`;
  }

  const waitsAt = ({ train, leg }) => line.stations[stationOf(train, leg)].name;

  function press(event) {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    fingers.set(event.pointerId, place(event)[0]);
    if (fingers.size > 1) return letGo({ about: paper.minute(middle()), spread: spread(), span: paper.span });
    const thing = thingAt(event);
    // On a crowded sheet a finger always lands on some train. So it must tap one before it can drag it.
    const mayGrip = event.pointerType !== "touch" || drawn().length <= FEW_TRAINS || thing?.train === editor.chosen;
    const grips = Boolean(thing?.train && mayGrip && !editor.rival && editor.plan.paths[thing.train.index]);
    drag = { thing, grips, x: place(event)[0], start: paper.start, moved: false };
    if (grips) editor.choose(thing.train, thing.leg);
  }

  function move(event) {
    if (!fingers.has(event.pointerId)) return point(event);
    const [x] = place(event);
    fingers.set(event.pointerId, x);
    if (drag?.spread) {
      paper.show(0, (drag.span * drag.spread) / spread());
      paper.start = drag.about - (middle() - paper.left) / paper.scale;
      return editor.update();
    }
    if (!drag || !(drag.moved ||= Math.abs(x - drag.x) > SLIP)) return;
    const minutes = (x - drag.x) / paper.scale;
    if (drag.grips) {
      const stoppedBy = editor.tryMove(Math.round(minutes));
      say(
        event,
        stoppedBy
          ? `No further: ${stoppedBy}`
          : `${editor.chosen.id}: ${pathInWords(editor.plan.paths[editor.chosen.index])}`,
      );
    } else {
      paper.start = drag.start - minutes;
      editor.update();
    }
  }

  function release(event) {
    if (!fingers.delete(event.pointerId)) return;
    const clicked = drag?.moved === false && drag;
    if (drag?.grips) editor.settle();
    if (clicked) editor.choose(clicked.thing?.train ?? null, clicked.thing?.leg);
    letGo();
    if (clicked && clicked.thing && !clicked.thing.train)
      say(event, stationInWords(line, editor.shown, clicked.thing.station));
  }

  // End the drag, and put back a train that has not settled.
  function letGo(next = null) {
    drag = next;
    tip.hidden = true;
    editor.update({ plan: editor.settled, pointed: null });
  }

  const middle = () => (Math.min(...fingers.values()) + Math.max(...fingers.values())) / 2;
  const spread = () => Math.max(20, Math.max(...fingers.values()) - Math.min(...fingers.values()));

  // A pinch on a touchpad arrives as the wheel with Ctrl. The plain wheel is left to the page.
  function turnWheel(event) {
    const pixels = event.deltaMode ? 30 : 1;
    const sideways = event.shiftKey
      ? event.deltaX || event.deltaY
      : Math.abs(event.deltaX) > Math.abs(event.deltaY)
        ? event.deltaX
        : 0;
    if (event.ctrlKey || event.metaKey)
      paper.zoom(Math.exp(-clamp(event.deltaY * pixels, -30, 30) / 100), paper.minute(place(event)[0]));
    else if (sideways) paper.start += (sideways * pixels) / paper.scale;
    else return;
    event.preventDefault();
    event.stopPropagation();
    letGo();
  }

  Object.assign(canvas, { onpointerdown: press, onpointermove: move, onpointerup: release });
  canvas.onpointercancel = (event) => fingers.delete(event.pointerId) && letGo();
  canvas.onpointerleave = (event) => event.pointerType !== "touch" && !drag && letGo();
  canvas.addEventListener("wheel", turnWheel, { passive: false });
  return { letGo };
}

// Of some [thing, distance] pairs, the nearest thing within reach, or null.
function nearest(pairs, reach) {
  return pairs.reduce((best, pair) => (pair[1] <= best[1] ? pair : best), [null, reach])[0];
}
