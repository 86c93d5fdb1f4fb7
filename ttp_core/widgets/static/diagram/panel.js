// Beside the diagram: the featured train, and a list of the conflicts or, if there are none, of the changes.

const LISTED_AT_ONCE = 15;

// Children that are strings become text, never markup.
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const isUntouched = (path) => path !== null && !path.some(Boolean);

function createPanel(find, editor) {
  const { line } = editor;
  let most = LISTED_AT_ONCE;
  let [trainShown, listShown] = [[], []];

  function paintTrain() {
    const { featured: train, shown: plan } = editor;
    find(".train").hidden = !train;
    find(".how").hidden = Boolean(train);
    if (!train) return;
    const path = plan.paths[train.index];
    const leg = train === editor.chosen ? editor.leg : 0;
    const loss = train.profit - earnings(train, path);
    const untouched = isUntouched(path);
    const others = untouched || plan.tooMany ? [] : inTheWay(line, plan, train);
    find(".train .name").textContent = find(".train .name").title = train.id;
    find(".train .name").style.borderColor = train.colour;
    find(".train .earns").textContent = `earns ${number(earnings(train, path))} of ${number(train.profit)}`;
    const fate = pathInWords(path).replace(/^./, (letter) => letter.toUpperCase());
    const conflicts = plan.conflicts.filter(({ trains }) => trains.includes(train)).length;
    const why = others.length ? ` to ${listed(others, 3)}` : conflicts ? "" : ", though its request is free";
    const toWhom = conflicts ? `${why}, and is in ${counted(conflicts, "conflict")}` : why;
    find(".fate").textContent = untouched ? `${fate}.` : `${fate}. Loses ${number(loss)}${plan.tooMany ? "" : toWhom}.`;
    find(".grip").textContent = find(".grip").title = leg
      ? `Wait at ${line.stations[stationOf(train, leg)].name}`
      : "Shift";
    find(".price").textContent = `${number(leg ? train.stretch_penalty : train.shift_penalty)} a minute`;
    find(".amount").textContent = path ? signed(path[leg] - (path[leg - 1] ?? 0)) : "";
    find(".cancel").textContent = path ? "Cancel train" : "Run train";
    find(".train").classList.toggle("locked", train !== editor.chosen || Boolean(editor.rival));
    find(".restore").ariaDisabled = untouched;
    find(".earlier").ariaDisabled = find(".later").ariaDisabled = !path;
    paintTimes(journeyOf(train, path ?? asRequested(train)), leg);
  }

  function paintTimes({ train, path, leaves, arrives }, leg) {
    const rows = [...leaves, undefined].map((departure, call) => {
      const change = path[call] - (path[call - 1] ?? 0);
      const times = [arrives[call - 1], departure].map((minute) => (minute === undefined ? "" : clock(line, minute)));
      const cells = [line.stations[stationOf(train, call)].name, ...times, change ? signed(change) : ""];
      const onclick = () => editor.choose(train, Math.min(call, leaves.length - 1));
      return element("tr", { onclick, ariaCurrent: call === leg }, ...cells.map((text) => element("td", {}, text)));
    });
    find(".times tbody").replaceChildren(...(train.way > 0 ? rows : rows.reverse()));
    scrollWithin(find(".times"), find(".times [aria-current=true]"));
  }

  function entries() {
    const { shown: plan, chosen } = editor;
    if (plan.conflicts.length) {
      const isFirst = ({ trains }) => !editor.conflict && trains.includes(chosen); // but while touring them, keep their order
      const items = byTime(plan.conflicts.filter(isFirst)).concat(
        byTime(plan.conflicts.filter((conflict) => !isFirst(conflict))),
      );
      const entry = (conflict) => ({
        lead: `${MARKS[conflict.kind].sign} ${clock(line, conflict.time)}`,
        words: conflictInWords(line, conflict),
        current: conflict === editor.conflict,
        go: () => editor.jumpTo(conflict),
      });
      return { title: counted(items.length, "conflict"), items, entry, current: editor.conflict };
    }
    const loss = (train) => train.profit - earnings(train, plan.paths[train.index]);
    const items = line.trains
      .filter(({ index }) => !isUntouched(plan.paths[index]))
      .sort((one, other) => loss(other) - loss(one));
    const entry = (train) => ({
      lead: signed(-loss(train)),
      words: `${train.id}: ${pathInWords(plan.paths[train.index])}`,
      current: train === chosen,
      go: () => editor.find(train),
    });
    return {
      title: items.length ? `${counted(items.length, "train")} changed` : "All trains run as requested",
      items,
      entry,
      current: null,
    };
  }

  function paintList() {
    const { title, items, entry, current } = entries();
    const list = find(".list");
    const focused = [...list.children].indexOf(find(".list :focus"));
    const skipped = most * Math.floor(Math.max(0, items.indexOf(current)) / most);
    const buttons = items.slice(skipped, skipped + most).map((item) => {
      const { lead, words, current, go } = entry(item);
      return element("button", { onclick: go, ariaCurrent: current }, element("b", {}, lead), " ", words);
    });
    const showMore = () => {
      most *= 4;
      paintList();
    };
    if (items.length > skipped + most) buttons.push(element("button", { onclick: showMore }, "Show more…"));
    find(".list-title").textContent = title;
    list.classList.toggle("wrong", editor.shown.conflicts.length > 0);
    list.replaceChildren(...buttons);
    if (focused >= 0) (buttons[focused] ?? find(".sheet")).focus({ preventScroll: true });
    scrollWithin(list, find(".list [aria-current=true]"));
  }

  // Building rows is dear, so a part is built only when what it shows has changed.
  return function paint() {
    const train = [editor.shown, editor.featured, editor.chosen, editor.leg];
    const list = [editor.shown, editor.chosen, editor.conflict];
    if (!sameItems(train, trainShown)) paintTrain();
    if (!sameItems(list, listShown)) paintList();
    [trainShown, listShown] = [train, list];
  };
}
