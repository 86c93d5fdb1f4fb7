"""Released names that now live elsewhere. Each still imports, because saved lessons use them.

Nothing here is needed to follow the course.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import ModuleType

# Old place: new place, both within ttp_core. A place is a module, or "module:name".
MOVED = {
    "exercises.answers": "exercises.checking.answers",
    "exercises.build": "exercises.checking.build",
    "exercises.checking.exercise:compare": "exercises.checking.answers:compare",
    "exercises.exercise": "exercises.checking.exercise",
    "exercises.guard": "exercises.checking.guard",
    "exercises.lesson01:backward_search": "exercises.legacy:backward_search",
    "exercises.lesson01:feeders": "exercises.legacy:feeders",
    "exercises.lesson01:labels_from_ford": "exercises.lesson01b:labels_from_ford",
    "exercises.lesson02:residual_arcs": "exercises.lesson02b:residual_arcs",
    "exercises.lesson02:widening": "exercises.lesson02b:widening",
    "exercises.lesson02b.algorithm:cancel": "exercises.lesson03.algorithm:cancel",
    "exercises.lesson02b.algorithm:cycle_cancelling": "exercises.lesson03.algorithm:cycle_cancelling",
    "exercises.lesson02b.given:imbalances": "exercises.lesson03.given:imbalances",
    "exercises.lesson02b.given:negative_cycle_in": "exercises.lesson03.given:negative_cycle_in",
    "exercises.lesson03:compose": "exercises.legacy:compose",
    "exercises.lesson04:Services": "exercises.lesson04b:Services",
    "exercises.lesson04:best_service": "exercises.lesson04b:best_service",
    "exercises.lesson04:leaving_row": "exercises.lesson04.algorithm:leaving_row",
    "exercises.lesson04:prices": "exercises.lesson04b:prices",
    "exercises.lesson04:pricing": "exercises.lesson04b:pricing",
    "exercises.lesson04:ratio_test": "exercises.legacy:ratio_test",
    "exercises.lesson04:selling_track": "exercises.lesson04b:selling_track",
    "exercises.lesson04:the_dual": "exercises.lesson04b:the_dual",
    "exercises.lesson05:next_toll": "exercises.legacy:next_toll",
    "exercises.lesson05:toll_update": "exercises.legacy:toll_update",
    "exercises.lesson06:cutting_loop": "exercises.lesson06b.rail_cutting:cutting_loop",
    "exercises.lesson06:cutting_pattern": "exercises.lesson06b.rail_cutting:cutting_pattern",
    "exercises.lesson06:price": "exercises.legacy:price",
    "exercises.lesson06:pricing": "exercises.legacy:path_pricing",
    "exercises.lesson07:conflict_test": "exercises.legacy:conflict_test",
    "exercises.lesson07:gaps": "exercises.legacy:gaps",
    "exercises.lesson08:best_gain": "exercises.legacy:best_gain",
    "exercises.lesson08:overfull": "exercises.legacy:overfull",
    "exercises.lesson08:overfull_windows": "exercises.legacy:overfull_windows",
    "exercises.lesson08:pricing": "exercises.legacy:train_pricing",
    "exercises.lesson09:certain_gap": "exercises.lesson09b:certain_gap",
    "exercises.lesson09:children": "exercises.lesson09b:children",
    "exercises.lesson09:disjoint_pairs": "exercises.legacy:disjoint_pairs",
    "exercises.lesson09:pair_bound": "exercises.legacy:pair_bound",
    "exercises.lesson09:three_cuts": "exercises.lesson09b:three_cuts",
    "exercises.lesson09:what_to_report": "exercises.lesson09b:what_to_report",
    "exercises.solutions.augmenting": "exercises.lesson02b.algorithm",
    "exercises.solutions.bellman_ford": "exercises.lesson01b.algorithm",
    "exercises.solutions.branch_and_price": "exercises.lesson08b.algorithm",
    "exercises.solutions.cluster_bound": "exercises.lesson09b.algorithm",
    "exercises.solutions.crews": "exercises.lesson06b.algorithm",
    "exercises.solutions.dijkstra": "exercises.lesson01b.algorithm",
    "exercises.solutions.flow_lp": "exercises.lesson02.algorithm",
    "exercises.solutions.meets": "exercises.lesson11.algorithm",
    "exercises.solutions.packing_rows": "exercises.lesson07.algorithm",
    "exercises.solutions.path_generation": "exercises.lesson06.algorithm",
    "exercises.solutions.peeling": "exercises.lesson03.algorithm",
    "exercises.solutions.relaxation": "exercises.lesson08.algorithm",
    "exercises.solutions.revised": "exercises.lesson04b.algorithm",
    "exercises.solutions.ruin_and_recreate": "exercises.lesson09.algorithm",
    "exercises.solutions.search": "exercises.lesson01.algorithm",
    "exercises.solutions.space_time": "exercises.lesson07.algorithm",
    "exercises.solutions.subgradient": "exercises.lesson05.algorithm",
    "exercises.solutions.supplied": "exercises.lesson02b.given",
    "exercises.solutions.tableau": "exercises.lesson04.algorithm",
    "exercises.solutions.tree_search": "exercises.lesson04c.algorithm",
    "exercises.trace": "exercises.checking.trace",
    "exercises.worksheets": "exercises.practice.worksheets",
    "files.decoding": "decoding",
    "files.gtfs.trips:Visit": "files.gtfs.times:Visit",
    "simplex.statements": "simplex.readers.statements",
    "timetabling.conflicts:check": "timetabling.checking:check",
    "timetabling.solver.grid:Path": "timetabling.solver.layout:Placement",
    "views.constraints": "views.timetables.constraints",
    "views.diagram": "views.timetables.diagram",
    "views.dispatching": "views.timetables.dispatching",
    "views.flow_changes": "views.networks.flow_changes",
    "views.flow_steps": "views.networks.flow_steps",
    "views.flows": "views.networks.flows",
    "views.graph_basics": "views.networks.graph_basics",
    "views.graph_in_time": "views.timetables.graph_in_time",
    "views.graph_paper": "views.timetables.graph_paper",
    "views.network": "views.networks.drawing",
    "views.network_labels": "views.networks.labels",
    "views.network_layout": "views.networks.layout",
    "views.networks.layout:positions": "views.networks.placing:positions",
    "views.pieces": "views.networks.pieces",
    "views.pivot_words": "views.simplex.pivot_words",
    "views.pivots": "views.simplex.pivots",
    "views.planning": "views.timetables.planning",
    "views.polyhedra": "views.simplex.polyhedra",
    "views.prices": "views.simplex.shadow_prices",
    "views.pricing_rounds": "views.commodities.column_rounds",
    "views.proving": "views.timetables.proving",
    "views.regions": "views.simplex.regions",
    "views.searches": "views.networks.searches",
    "views.shared_track": "views.commodities.shared_track",
    "views.six_steps": "views.timetables.six_steps",
    "views.solving": "views.timetables.solving",
    "views.timetables.constraints:packing": "views.timetables.cliques:packing",
    "views.toll_maps": "views.timetables.heat_maps",
    "views.tolls": "views.commodities.lagrangian_bound",
    "views.train_labels": "views.timetables.train_labels",
    "widgets.by_hand": "widgets.timetables.price_and_separate",
    "widgets.dispatching": "widgets.timetables.dispatching",
    "widgets.flows": "widgets.networks.flows",
    "widgets.graph_basics": "widgets.networks.graph_basics",
    "widgets.hand_pricing": "widgets.commodities.pick_routes",
    "widgets.peeling": "widgets.networks.peeling",
    "widgets.pivoting": "widgets.simplex.pivoting",
    "widgets.planner": "widgets.timetables.planner",
    "widgets.timetable_model": "widgets.timetables.timetable_model",
    "widgets.tolling": "widgets.commodities.set_tolls",
}
_PACKAGE = "ttp_core."
_LOST_A_NAME = {old.partition(":")[0] for old in MOVED if ":" in old}


class _Alias(Loader):
    """Gives the very same module under its old name."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_PACKAGE + MOVED[module.__name__.removeprefix(_PACKAGE)])


class _Forwarding(SourceFileLoader):
    """Loads a module as usual, and has it fetch a name that it lost when that name is asked for."""

    def exec_module(self, module: ModuleType) -> None:
        def forward(name: str) -> object:
            if new := MOVED.get(f"{self.name.removeprefix(_PACKAGE)}:{name}"):
                return resolve_name(_PACKAGE + new)
            raise AttributeError(f"module {self.name!r} has no attribute {name!r}")

        vars(module)["__getattr__"] = forward
        super().exec_module(module)


class Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        place = name.removeprefix(_PACKAGE) if name.startswith(_PACKAGE) else None
        if place in MOVED:
            return ModuleSpec(name, _Alias())
        if place == "exercises.solutions":  # nothing is left of it but the old names within
            return ModuleSpec(name, None, is_package=True)
        if place in _LOST_A_NAME and (spec := PathFinder.find_spec(name, path)):
            spec.loader = _Forwarding(name, str(spec.origin))
            return spec
        return None
