// The rules of the track, as in ttp_core/timetabling/conflicts.py. A test holds the two to each other.
//
// A train's `path` is its offsets: how late it enters each of its legs. It is null if the train is cancelled.
// A `journey` is a train at the times that a path gives it. Stations go by their place in the line.

const MAX_CONFLICTS = 200_000;
const ROUNDING = 1e-13; // a profit is positive only if it is more than this share of the ideal one

const mod = (value, period) => value - period * Math.floor(value / period);
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const asRequested = (train) => train.departures.map(() => 0);
const stationOf = (train, call) => train.first + train.way * call;
const legOn = (train, segment) => (train.way > 0 ? segment - train.first : train.first - 1 - segment);

// Add to the data from Python what is looked up again and again.
function prepareLine(data) {
  const trains = data.trains.map((train, index) => {
    const last = stationOf(train, train.departures.length);
    return { ...train, index, top: Math.min(train.first, last), bottom: Math.max(train.first, last) };
  });
  const margins = data.stations.flatMap((s) => [s.arrival_headway, s.departure_headway, s.crossing_margin ?? 1]);
  return { ...data, trains, widestMargin: Math.max(...margins) };
}

function journeyOf(train, path) {
  if (!path) return null;
  const leaves = train.departures.map((minute, leg) => minute + path[leg]);
  const arrives = train.arrivals.map((minute, leg) => minute + path[leg]);
  const legs = leaves.map((minute, leg) => {
    return {
      train,
      from: stationOf(train, leg),
      to: stationOf(train, leg + 1),
      leaves: minute,
      arrives: arrives[leg],
      takes: arrives[leg] - minute,
    };
  });
  return { train, path, leaves, arrives, legs, start: Math.min(...leaves), end: Math.max(...arrives) };
}

function earnings(train, path) {
  if (!path) return 0;
  return train.profit - train.shift_penalty * Math.abs(path[0]) - train.stretch_penalty * (path.at(-1) - path[0]);
}

// The first rule that a train breaks on its own, in words, or "".
function ownFault({ period }, train, path) {
  if (!path) return "";
  const shift = Math.min(Math.floor(period / 2), train.max_shift ?? period);
  const delay = Math.min(period, train.max_delay ?? period);
  if (path.some((offset, leg) => offset < path[leg - 1])) return "may not stop for less time than it asked";
  if (Math.abs(path[0]) > shift) return shift ? `may be shifted by at most ${shift} min` : "may not be shifted";
  if (-path[0] > (train.max_early ?? period))
    return train.max_early ? `may leave at most ${train.max_early} min early` : "may not leave early";
  if (path.at(-1) > delay) return delay ? `may end at most ${delay} min late` : "may not end late";
  return earnings(train, path) > ROUNDING * train.profit ? "" : "must earn more than 0";
}

// Add to `found` the conflicts of two journeys. One lies `along` the way from station `from` to station `to`.
function addConflicts(line, one, other, found) {
  const { period, stations, widestMargin } = line;
  const apart = mod(other.start - one.start, period);
  if (apart > one.end - one.start + widestMargin && period - apart > other.end - other.start + widestMargin) return;
  const bottom = Math.min(one.train.bottom, other.train.bottom);
  for (let segment = Math.max(one.train.top, other.train.top); segment < bottom; segment++) {
    const leg = one.legs[legOn(one.train, segment)];
    const otherLeg = other.legs[legOn(other.train, segment)];
    const gap = mod(otherLeg.leaves - leg.leaves, period);
    if (gap >= leg.takes + widestMargin && period - gap >= otherLeg.takes + widestMargin) continue;
    if (one.train.way === other.train.way) addFollowing(line, leg, otherLeg, found);
    else if (stations[segment].track_to_next === "single") addHeadOn(line, leg, otherLeg, found);
  }
}

function addFollowing({ period, stations }, one, other, found) {
  const { from, to } = one;
  const tooClose = (kind, along, headway, time, otherTime) => {
    const ahead = mod(otherTime - time, period);
    const gap = Math.min(ahead, period - ahead);
    if (gap >= headway) return;
    const trains = gap === ahead ? [one.train, other.train] : [other.train, one.train];
    const between = mod((gap === ahead ? time : otherTime) + gap / 2, period);
    found.push({ kind, trains, from, to, along, gap, headway, time: between });
  };
  tooClose("departure", 0, stations[from].departure_headway, one.leaves, other.leaves);
  tooClose("arrival", 1, stations[to].arrival_headway, one.arrives, other.arrives);

  const fast = one.takes < other.takes ? one : other;
  const slow = fast === one ? other : one;
  const along = (mod(fast.leaves - slow.leaves, period) || period) / (slow.takes - fast.takes);
  const time = mod(slow.leaves + along * slow.takes, period);
  if (along < 1) found.push({ kind: "overtaking", trains: [slow.train, fast.train], from, to, along, time });
}

// A train may enter a single track only once the opposing one has been off it for the margin.
function addHeadOn({ period, stations }, one, other, found) {
  for (const [first, second] of [
    [one, other],
    [other, one],
  ]) {
    const gap = mod(second.leaves - first.leaves, period);
    const margin = stations[first.to].crossing_margin ?? 1;
    if (gap >= first.takes + margin) continue;
    const along = Math.min(1, (gap + second.takes) / (first.takes + second.takes || 1));
    const time = mod(first.leaves + along * first.takes, period);
    const [trains, { from, to }] = [[first.train, second.train], first];
    found.push({ kind: "head-on", trains, from, to, along, time, margin, gap: gap - first.takes });
    return;
  }
}

// The spells in which a station holds several trains, and a conflict whenever a train comes to a full one.
// A train is there from its arrival to its departure, both included.
function stationUse({ period, stations }, journeys) {
  const present = stations.map(() => new Map()); // by minute: { trains, newcomers }
  for (const { train, leaves, arrives } of journeys.filter(Boolean)) {
    for (let call = 0; call <= leaves.length; call++) {
      const [minutes, comes] = [present[stationOf(train, call)], arrives[call - 1] ?? leaves[0]];
      for (let time = comes; time <= (leaves[call] ?? arrives.at(-1)); time++) {
        const minute = mod(time, period);
        if (!minutes.has(minute)) minutes.set(minute, { trains: [], newcomers: [] });
        minutes.get(minute).trains.push(train);
        if (time === comes) minutes.get(minute).newcomers.push(train);
      }
    }
  }
  const [crowds, overfull] = [[], []];
  present.forEach((minutes, from) => {
    const shared = [...minutes].filter(([, { trains }]) => trains.length > 1).sort(([one], [other]) => one - other);
    for (const [time, { trains, newcomers }] of shared) {
      let spare = Infinity;
      for (const [tracks, counts] of trackLimits(stations[from])) {
        const counted = trains.filter(counts);
        spare = Math.min(spare, tracks - counted.length);
        if (counted.length > tracks && newcomers.some(counts))
          overfull.push({ kind: "overfull", trains: [...new Set(counted)], from, to: from, along: 0, time });
      }
      const last = crowds.at(-1);
      if (last?.from === from && last.time + last.minutes === time && sameItems(last.trains, trains)) last.minutes += 1;
      else crowds.push({ from, time, minutes: 1, trains, spare });
    }
  });
  return { crowds, overfull };
}

// Each limit of a station, as [tracks, which trains count towards it].
function trackLimits({ tracks, tracks_each_way }) {
  const limits = [
    [tracks, () => true],
    [tracks_each_way, ({ way }) => way > 0],
    [tracks_each_way, ({ way }) => way < 0],
  ];
  return limits.filter(([tracks]) => tracks);
}

const sameItems = (one, other) =>
  one === other || (one?.length === other?.length && one.every((item, place) => item === other[place]));
