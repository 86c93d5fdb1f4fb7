// How the search ranks what it finds: Sphinx's weights, but lessons first, then the manual, then the API.
var Scorer = {
  score: ([page, , , , score]) => score + (page.startsWith("notebooks/") ? 200 : page.startsWith("api/") ? 0 : 100),
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: { 0: 15, 1: 5, 2: -5 },
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,
};
