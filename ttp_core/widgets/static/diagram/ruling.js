// The paper under the trains: the stations with a plan of their tracks, and the clock.

const TICK_MINUTES = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880];
const TICK_PIXELS = 58; // at least, between two times on the clock
const NAME_PIXELS = 12;
const TRACK_PLAN = { width: 30, gauge: 4, mostTracks: 6 };

const isSingle = (station) => station?.track_to_next === "single";
const tracksOf = ({ tracks, tracks_each_way }) => Math.min(tracks ?? Infinity, 2 * (tracks_each_way ?? Infinity));
const hasTrackPlan = ({ stations }) => stations.some((station) => isSingle(station) || tracksOf(station) < Infinity);
const nameFont = ({ stations }) => (stations.length > 12 ? SMALL_FONT : "13px system-ui, sans-serif");

function gutterWidth(pen, line, width) {
  pen.font = nameFont(line);
  const labels = ["period", ...line.stations.map(({ name }) => shortened(name))]; // the strip's stands there too
  const longest = Math.max(...labels.map((label) => pen.measureText(label).width));
  return Math.ceil(Math.min(longest, width / 4) + 12 + (hasTrackPlan(line) ? TRACK_PLAN.width : 0));
}

function paintStations(pen, { line, paper, shown, pointed }, theme) {
  const plan = hasTrackPlan(line);
  line.stations.forEach((station, place) => {
    const y = Math.round(paper.y(place));
    if (isSingle(station) && line.stations[place + 1])
      fill(pen, theme.single, paper.left, y, paper.right - paper.left, Math.round(paper.y(place + 1)) - y);
    const ends = [paper.left, paper.right].map((x) => [x, y + 0.5]);
    stroke(pen, ends, place === pointed?.station ? theme.ink : theme.rule, 1, tracksOf(station) === 1 ? [2, 4] : []);
  });
  if (plan) paintTrackPlan(pen, line, paper, shown, theme);

  const edge = paper.left - 7 - (plan ? TRACK_PLAN.width : 0);
  const written = [];
  Object.assign(pen, { font: nameFont(line), textAlign: "right" });
  for (const place of line.namedFirst) {
    const y = paper.y(place);
    if (written.some((other) => Math.abs(other - y) < NAME_PIXELS)) continue;
    written.push(y);
    pen.fillStyle = tracksOf(line.stations[place]) === 1 ? theme.soft : theme.ink;
    pen.fillText(shortened(line.stations[place].name), edge, y, edge - 2);
  }
  pen.font = FONT;
}

// One rail or two between stations. In a station, a stroke for each track: amber if it fills, red if it overflows.
function paintTrackPlan(pen, { stations }, paper, { crowds }, theme) {
  const middle = paper.left - TRACK_PLAN.width / 2 - 2;
  const rails = (count, top, bottom, width) => {
    for (let rail = 0; rail < count; rail++)
      pen.fillRect(middle + (rail - (count - 1) / 2) * TRACK_PLAN.gauge - width / 2, top, width, bottom - top);
  };
  const spare = stations.map(() => Infinity);
  for (const crowd of crowds) spare[crowd.from] = Math.min(spare[crowd.from], crowd.spare);
  const half = clamp((paper.bottom / stations.length) * 0.3, 1.5, 7);
  pen.fillStyle = theme.soft;
  stations
    .slice(0, -1)
    .forEach((station, place) => rails(isSingle(station) ? 1 : 2, paper.y(place), paper.y(place + 1), 1));
  stations.forEach((station, place) => {
    const [top, bottom, tracks] = [paper.y(place) - half, paper.y(place) + half, tracksOf(station)];
    fill(pen, theme.paper, middle - 4, top, 8, bottom - top);
    pen.fillStyle = spare[place] < 0 ? theme.red : spare[place] === 0 ? theme.full : theme.ink;
    if (tracks > TRACK_PLAN.mostTracks) rails(1, top + half / 2, bottom - half / 2, 18);
    else rails(tracks, top, bottom, 2);
  });
}

function paintClock(pen, paper, theme) {
  const step = TICK_MINUTES.find((minutes) => minutes * paper.scale >= TICK_PIXELS) ?? 10_080;
  const { period } = paper.line;
  pen.textAlign = "center";
  for (const lap of paper.laps(0, period)) {
    for (let minute = 0; minute <= Math.max(0, period - 0.7 * step); minute += step) {
      const x = Math.round(paper.x(lap + minute));
      if (x < paper.left || x > paper.right) continue;
      fill(pen, minute ? theme.grid : theme.soft, x, MARGIN.top - 6, 1, paper.bottom - MARGIN.top + 12);
      pen.fillStyle = theme.soft;
      if (x < paper.width - 17) pen.fillText(clock(paper.line, minute), x, paper.bottom + 20);
    }
  }
}
