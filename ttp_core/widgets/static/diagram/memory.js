// Edits outlive a reload, or a new run of the cell, in the browser's storage.

const samePaths = (one, other) => one.every((path, place) => sameItems(path, other[place]));
const editsOf = ({ paths, held }) => ({ paths, held: held.map(({ index }) => index) });

// `earlier` is what was last kept for this very line and timetable. `keep` returns whether the browser allowed it.
function editMemory({ name, period, stations, trains, paths }, storage, page = "") {
  let hash = 0;
  for (const letter of JSON.stringify([period, stations, trains, paths])) hash = (Math.imul(hash, 31) + letter.charCodeAt()) | 0;
  const key = `ttp edits ${page} ${name} ${hash}`;
  function attempt(use) {
    try {
      return use(window[storage]) ?? null;
    } catch {
      return null; // it is full, or forbidden
    }
  }
  return {
    earlier: attempt((store) => JSON.parse(store.getItem(key))),
    keep: (plan) =>
      attempt((store) => (samePaths(plan.paths, paths) ? store.removeItem(key) : store.setItem(key, JSON.stringify(editsOf(plan))), true)),
  };
}
