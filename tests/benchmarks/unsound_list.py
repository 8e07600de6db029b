"""Small changes that each lose some packings: a file under src/, its text, and the faulty text."""

_ENUMERATOR = "kernel/loads/load_enumerator.cpp"
_BIN_BOUNDS = "kernel/bounds/bin_bounds.cpp"
_RULE_BOUNDS = "kernel/bounds/rule_bounds.cpp"
_TRACKER = "kernel/loads/rule_tracker.hpp"
_RULES = "kernel/basics/rules.cpp"
_STATES = "kernel/strategies/state_table.cpp"
_RELAXATION = "kernel/strategies/relaxation/"
_SHARING = "kernel/bounds/sharing_lattice.cpp"
_FALLBACK_RULES = "stabrad/_search/fallback/rules.py"

_OF_PRUNING = {
    "states": (_STATES, "filled_before <= filled)", "filled_before <= filled + 1)"),
    "pairs": (_RELAXATION + "pair_pricing.cpp", "time > instance.cap", "time >= instance.cap"),
    "moves": ("kernel/bounds/grid_lattice.cpp", "lengths[i]) >= 0", "lengths[i]) > 0"),
    "maximality": (
        _ENUMERATOR,
        "refusable_idle + instance_.margin - 1",
        "refusable_idle + instance_.margin - 2",
    ),
    "dominance": (_ENUMERATOR, "growth + instance_.margin;", "growth + instance_.margin - 1;"),
    "rounding": (_ENUMERATOR, "refusable_idle + instance_.margin - 1", "refusable_idle - 1"),
    "windows": (
        "kernel/bounds/windows.cpp",
        "(station - 1) * capacity)",
        "(station - 1) * capacity + 1)",
    ),
    "dual-function": (_BIN_BOUNDS, "time > capacity - threshold", "time >= capacity - threshold"),
    "crowding": (_BIN_BOUNDS, "> crowded * capacity", ">= crowded * capacity"),
    "guide": (
        "kernel/bounds/grid_lattice.cpp",
        "(own); load >= lightest",
        "(own); load > lightest",
    ),
    "knapsack": (_RELAXATION + "knapsack_pricing.cpp", "base->time <= room", "base->time < room"),
    "singles": (_BIN_BOUNDS, "end[-1] <= capacity", "end[-1] < capacity"),
    "thirds": (
        _BIN_BOUNDS,
        "3 * time > capacity; };\n  auto end",
        "3 * time >= capacity; };\n  auto end",
    ),
    "sharing": (_SHARING, "paid[set] - unusable;", "paid[set] - unusable + 1;"),
    "sharing-windows": (_SHARING, "station <= left &&", "station < left &&"),
    "codes": ("kernel/bounds/lattice.cpp", "least -= lost_[task];", "(void)task;"),
    "rival-filter": (
        "kernel/loads/rival_filter.cpp",
        "risen_[home] < level;",
        "risen_[home] <= level;",
    ),
    "relaxation": (_RELAXATION + "relaxation.cpp", "proved.total() > ", "proved.total() >= "),
    "moved-tasks": ("kernel/bounds/grid_lattice.cpp", "? least : most)", "? most : least)"),
    "narrow-ends": (
        "kernel/strategies/narrow_ends.cpp",
        "if (verdict == Verdict::kRefuted) middles_.erase(middle);",
        "if (verdict == Verdict::kRefuted) middles_.clear();",
    ),
}

_UNDER_RULES = {
    "positions": (_STATES, "by_position_(by_position)", "by_position_(false)"),
    "kinds-to-come": (_TRACKER, "if (of_kind_[kind] == 0) return false;", "(void)kind;"),
    "apart-to-come": (_TRACKER, "if (may_come(other)) return false;", "(void)other;"),
    "needed-later": (_TRACKER, "[task] <= idle_", "[task] < idle_"),
    "alike-with-pins": (_TRACKER, "!has_pins_left_ && ", ""),
    "swap-pinned": (
        _RULES,
        "return !is_pinned(task) && groups_",
        "return groups_",
    ),
    "swap-apart": (
        _RULES,
        "groups_[task].empty() && !is_tied",
        "!is_tied",
    ),
    "swap-kinds": (_RULES, "std::includes(kinds_[other]", "true | std::includes(kinds_[other]"),
    "swap-unwelcome": (_ENUMERATOR, " && surely_fits_rules(outside)", ""),
    "kind-sets": ("kernel/strategies/best_first.cpp", "int kind_set = 0;", "int kind_set = 1;"),
    "barring": (_ENUMERATOR, "!may_come(task) || tracker_.admits(task)", "!may_come(task)"),
    "staffing": ("kernel/loads/staffing.cpp", "is_queued_[post] ||", "post != kFree ||"),
    "deadlines": (_RULE_BOUNDS, "if (idle < 0)", "if (idle <= 0)"),
    "presences": (_RULE_BOUNDS, "presences > Time", "presences >= Time"),
    "fallback-positions": (
        "stabrad/_search/fallback/search.py",
        "stride = everything + 1",
        "stride = 0",
    ),
    "fallback-ends": (
        "stabrad/_search/fallback/search.py",
        "{} if has_positions else refuted",
        "refuted",
    ),
    "fallback-parts": (
        "stabrad/_search/fallback/search.py",
        "tracker and tracker.needs_staff",
        "False",
    ),
    "fallback-needed-later": (_FALLBACK_RULES, "rules.windows[task] & self._to_staff or ", ""),
    "fallback-swap": (_FALLBACK_RULES, " or rules.apart[outside]", ""),
    "last-pin": ("stabrad/_search/placing.py", "if k >= least}", "if k == least}"),
}

_ON_A_U = {
    "u-windows": (
        "kernel/bounds/packing_instance.cpp",
        "graph.is_u() ? find_heads_on_u",
        "false ? find_heads_on_u",
    ),
    "u-sharing": (_SHARING, "!graph.is_u() && ", ""),
    "u-pairs": (_RELAXATION + "pair_pricing.cpp", "graph.is_u() || ", ""),
    "u-guide-legs": ("kernel/loads/guide.cpp", "sides[past] == sides[i]", "true"),
    "u-guide-required": ("kernel/loads/guide.cpp", " && !graph.is_u()", ""),
    "u-swap-loose": (_ENUMERATOR, "!waits_[opposite(leg)]", "!waits_[leg]"),
    "u-swap-tied": (_RULES, "!is_tied(task) && ", ""),
    "u-maximal-tied": (_ENUMERATOR, "instance_.rules.is_tied(task)", "false"),
    "u-heavy": ("kernel/stablest/heavy_station.cpp", "if (!instance_.graph.is_u()) part", "part"),
    "u-swap-refused": (
        _ENUMERATOR,
        "instance_.outranks(leg, outside, inside)",
        "instance_.rank[leg][outside] > instance_.rank[leg][inside]",
    ),
    "u-inner": ("kernel/loads/candidates.hpp", "chains_[after] = out_of_reach;", "(void)after;"),
}

_VECTORS = "kernel/vectors/vector_"
_WITH_CREWS = {
    "crew-windows": (_VECTORS + "instance.cpp", "> people + max_crew)", "> people + 1)"),
    "crew-deadlines": (_VECTORS + "setup.cpp", "side] + instance_.max_crew;", "side] + 1;"),
    "crew-least": (
        _VECTORS + "setup.cpp",
        "room - least_[product])",
        "room - least_[product] - 1)",
    ),
    "vector-maximality": (
        _VECTORS + "enumerator.cpp",
        "limit = growth - 1;",
        "limit = growth - 3;",
    ),
    "vector-one-product": (_VECTORS + "enumerator.cpp", "if (tight) return;", ""),
    "vector-dominance": (_VECTORS + "instance.cpp", " || !is_no_larger(task, other)", ""),
    "vector-pairs": (_RELAXATION + "pair_pricing.cpp", "[other] > left", "[other] >= left"),
    "easier-states": (_VECTORS + "strategies.cpp", "instance_.weaker[", "instance_.stronger["),
}

_HEAVY = "kernel/stablest/heavy_station.cpp"
_OF_SAFE_STATIONS = {
    "heavy-barred": (_HEAVY, "[task] >= room)", "[task] >= room / 2)"),
    "heavy-escape": (_HEAVY, "outlook.level - stations_[station].load}", "outlook.level}"),
    "heavy-question": (
        "stabrad/_search/filtered.py",
        "self._question = packed[1:],",
        "self._question = None,",
    ),
}

CHANGES = _OF_PRUNING | _UNDER_RULES | _ON_A_U | _WITH_CREWS | _OF_SAFE_STATIONS
