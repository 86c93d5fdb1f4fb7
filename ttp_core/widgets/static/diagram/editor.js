// What the reader has done and is looking at. The pointer, the keys and the buttons all act through this.

class Editor {
  chosen = null; // a train
  leg = 0; // of the chosen train: the arrow keys move it from this leg on
  pointed = null; // what is under the pointer: { train, leg } or { station }
  conflict = null; // the one that was last jumped to
  best = null;
  rival = null; // the solver's plan, while it is on show
  notice = ""; // said in place of the verdict, until the next move
  #past = [];
  #future = [];

  // `changed()` is called after anything that shows, and `kept(plan)` when the timetable is another.
  // `back()`, if given, is the undoing of whatever brought this line here.
  constructor(line, paths, { changed, kept, back }) {
    Object.assign(this, { line, changed, kept, back, paper: new Paper(line) });
    this.plan = this.opening = this.settled = makePlan(line, paths);
    if (this.plan.legal) this.best = this.plan.profit;
  }

  get shown() {
    return this.rival ?? this.plan;
  }
  get featured() {
    return this.pointed?.train ?? this.chosen;
  }
  get edited() {
    return !samePaths(this.settled.paths, this.opening.paths);
  }
  get canUndo() {
    return !this.rival && (this.#past.length > 0 || Boolean(this.back));
  }
  get canRedo() {
    return !this.rival && this.#future.length > 0;
  }

  get sentence() {
    return this.notice || (this.rival ? comparison(this.rival, this.best) : verdict(this.line, this.plan, this.best));
  }

  update(changes = {}) {
    Object.assign(this, changes);
    this.changed();
  }

  choose(train, leg = 0) {
    this.update({ chosen: train, leg, conflict: null });
  }

  // Choose a train, and bring it into view.
  find(train) {
    const { start, end } = this.shown.journeys[train.index] ?? journeyOf(train, asRequested(train));
    this.paper.reveal(start, end);
    this.pointed = null;
    this.choose(train);
  }

  jumpTo(conflict) {
    this.paper.reveal(conflict.time - 2, conflict.time + 2);
    this.update({
      conflict,
      pointed: null,
      chosen: conflict.trains.includes(this.chosen) ? this.chosen : conflict.trains[0],
      leg: 0,
    });
  }

  // Show the chosen train so many minutes from where it last settled. Returns the rule that stopped it short.
  tryMove(minutes) {
    const from = this.settled.paths[this.chosen.index];
    if (!from || this.rival) return "";
    const { path, stoppedBy } = moved(this.line, this.chosen, from, this.leg, minutes);
    if (!sameItems(path, this.plan.paths[this.chosen.index])) {
      this.plan = sameItems(path, from) ? this.settled : withPath(this.line, this.settled, this.chosen, path);
    }
    this.update({ conflict: null, notice: "" });
    return stoppedBy && `${this.chosen.id} ${stoppedBy}`;
  }

  nudge(minutes) {
    const stoppedBy = this.tryMove(minutes);
    if (this.plan !== this.settled) this.settle();
    else if (stoppedBy) this.update({ notice: `No further: ${stoppedBy}.` });
  }

  setPath(path) {
    if (this.chosen && !this.rival && !sameItems(path, this.plan.paths[this.chosen.index])) {
      this.settle(withPath(this.line, this.plan, this.chosen, path));
    }
  }

  cancelOrRun() {
    if (this.chosen) this.setPath(this.plan.paths[this.chosen.index] ? null : asRequested(this.chosen));
  }

  // Make a plan the present one, as one step that can be undone.
  settle(plan = this.plan) {
    if (plan === this.settled) return this.update({ plan });
    this.#past.push(editsOf(this.settled));
    this.#future = [];
    this.#adopt(plan);
  }

  planFrom({ paths, held }) {
    return makePlan(this.line, paths, held.map((index) => this.line.trains[index]));
  }

  offer(edits) {
    this.#past.push(edits);
    this.update({ notice: `${this.sentence} Undo brings back your earlier edits.` });
  }

  undo() {
    if (this.canUndo) this.#past.length ? this.#travel(this.#past, this.#future) : this.back();
  }
  redo() {
    if (this.canRedo) this.#travel(this.#future, this.#past);
  }

  compare() {
    this.update({ rival: this.rival ? null : makePlan(this.line, this.line.rival), conflict: null, notice: "" });
  }

  #travel(from, to) {
    to.push(editsOf(this.settled));
    this.#adopt(this.planFrom(from.pop()));
  }

  #adopt(plan) {
    if (plan.legal) this.best = Math.max(this.best ?? 0, plan.profit);
    this.update({ plan, settled: plan, rival: null, conflict: null, notice: "" });
    this.kept(plan);
  }
}
