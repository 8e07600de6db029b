"""The tuning constants of the Python code, in groups. The kernel's are in its ``tuning.hpp``.

They decide how work, time and memory are divided, and so how soon bounds close. No bound's truth
depends on them. Work is counted in *steps* of about ten nanoseconds, so that runs repeat. Code
reads a constant from its class when it needs it, so a test or a benchmark may change one.
"""

from fractions import Fraction


class Rounds:
    """How many steps a question to the decision oracle gets, round by round."""

    #: The steps of the first round, which is some hundredths of a second.
    first_steps = 2_000_000
    #: Where there are many brackets, each gets this many before any gets real work.
    glance_steps = 20_000
    #: Bounds within the gap get one more cheap try, as an exact answer is worth more.
    last_steps = 100_000
    #: The factor from one round to the next, up to the first full round.
    early_growth = 10
    #: The factor from one round to the next after that.
    growth = 3
    #: A bisection question gets the round's steps divided by this.
    bisection_share = 4
    #: So many questions that can only raise the lower bound may stay open in a round.
    side_failures = 3
    #: Such questions end once they could gain less than one in so many parts of the gap.
    resolution = 64
    #: What one enumerated balance is charged.
    steps_per_balance = 2_000
    #: After so many balances, an enumeration pauses for a look at neighbours.
    long_enumeration = 500
    #: The factor by which the drift grows until a rival appears.
    drift_growth = 4
    #: The first drift tried moves a load by at most this share of the largest.
    first_drift = Fraction(1, 512)
    #: The share of a gap that is used. The rest is given up to ask at a simpler, cheaper number.
    gap_kept = Fraction(7, 8)
    #: A beaten balance has its answer. This much more goes into finding by how much.
    steps_for_the_gap = 32_000_000
    #: The steps for one trial of fewer rules, when rules in conflict are sought.
    conflict_steps = 20_000_000
    #: The most of those trials.
    conflict_trials = 150
    #: On more tasks the greedy rules do not finish in the grace, so a known balance must do.
    greedy_most_tasks = 100_000
    #: How often a greedy rule bisects the capacity.
    greedy_halvings = 14
    #: A search that only tries to raise a lower bound gets the steps of a round divided by this.
    side_share = 16
    #: For how many numbers of stations the greedy rules are tried.
    greedy_counts = 8
    #: The steps for a packing that is only a proposal.
    greedy_packing_steps = 300_000


class TimeShares:
    """How a time limit is divided. A share is of the time that is left."""

    #: For finding a balance, where a radius is asked without one.
    optimum_for_radius = 0.85
    #: The same for ranges, regret and the most stable balance.
    optimum_for_analysis = 0.5
    #: For the radius of the user's balance, beside the most stable one.
    own_balance = 0.25
    #: For the most stable balance of the box, from which that for a gamma starts.
    box = 0.5
    #: For the optimum, where the balance is levelled afterwards.
    optimum_before_levelling = 0.95
    #: The same for the most stable balance.
    most_stable_before_levelling = 0.85
    #: For each turn at the best balance with any number of moves.
    unrestricted_optimum = 0.25
    #: For the first look at all the problems of a comparison, which finds the easy ones.
    quick_comparison = 0.1
    #: For each heuristic with which `verify` tries to refute a bound.
    heuristic_check = 0.2
    #: Seconds past the limit, for what even a limit of 0 must do.
    grace_seconds = 0.5
    #: Even where loading took the whole limit, this much lets a short line get its answer.
    least_seconds = 0.25
    #: The most seconds that a command keeps back for printing and drawing.
    output_seconds = 3
    #: The most seconds that a command spends on how many stations a missed takt needs.
    least_stations_seconds = 10
    #: Most searches for a table of head counts end early, so each may take this many even shares.
    turns_of_a_head_count = 3
    #: For the radius at the old times, in a time study.
    radius_of_a_study = 0.3


class Packing:
    """How Python drives the kernel and the fallback."""

    #: Of the memory cap, what searches may fill. The rest is for Python and the allocator.
    share_for_states = 0.8
    #: Of that, what paused searches may keep.
    share_for_paused = 0.3
    #: What a paused search is charged for each task, besides its states.
    bytes_per_task = 1_000
    #: The most searches that are kept paused.
    most_paused = 64
    #: A question that is still open after this counts as hard.
    steps_before_deepening = 240_000
    #: The same once a line has had a hard question, as its questions are much alike.
    steps_on_a_hard_line = 15_000
    #: How long the kernel runs before Python looks at the clock.
    steps_between_checks = 300_000
    #: Longer lines are charged fewer steps, since setting a question up takes them longer.
    tasks_at_full_charge = 2_000
    #: How many recent packings are kept as starts for the local searches.
    most_hints = 12
    #: Drifted times that are more steps than this from the nominal ones get no grid.
    most_grid_moves = 1 << 16
    #: With more jobs and no arcs, a first schedule takes the longest job first.
    most_jobs_in_order = 1500
    #: With crews or products, a longer line is first cut into stations just as its tasks stand.
    most_tasks_without_filling = 300
    #: So many filtered searches may be kept at once. They share the memory.
    most_filters = 6
    #: In how many steps a filtered search lowers its capacity.
    capacity_steps = 8
    #: The fallback keeps the transitive closure, which is quadratic, up to so many tasks.
    fallback_closure_tasks = 400
    #: How many tasks it takes or leaves between two signs of life.
    fallback_decisions_per_tick = 8
    #: On a U, looking through so many tasks for an available one counts as one more of those.
    fallback_tasks_per_decision = 16
    #: What the work between two signs of life is charged.
    fallback_steps_per_tick = 400
    #: How long it works from one end of the line before it turns to the other.
    fallback_ticks_per_turn = 200
    #: Against how many recent tasks it tries Jackson's rule.
    fallback_dominance_reach = 24
    #: How many loads it lists before it tries the fullest.
    fallback_loads_sorted = 400
    #: Under a station test, how many accepted loads it remembers, to skip their parts.
    fallback_loads_compared = 64


class Models:
    """How slot models are solved. CP-SAT counts its work in units that stand for seconds."""

    #: CP-SAT cannot resume, so a step buys it more time than it buys the kernel.
    work_per_step = 1e-7
    #: It never gets less than it takes to get started.
    least_work = 0.02
    #: That grows by this for each pair of a task and a slot.
    least_work_per_choice = 5e-5
    #: The factor by which its work grows, where a question has no limit on steps.
    growth = 4
    #: How often the waiting thread looks at the clock.
    poll_seconds = 0.05
    #: How many cutting planes are kept for the next drift.
    most_cuts_kept = 40
    #: What a solution that had to be cut off is charged.
    steps_per_solution = 100_000
    #: For the check that the models allow a balance that is known to exist.
    steps_for_a_known_balance = 2_000_000
    #: For the packing search, where it may answer in the model's place.
    packing_steps = 50_000_000
    #: How many roundings of long times are tried, each to rule out one more tie with the bound.
    roundings = 3
    #: A machine with more tasks than this gets no Boolean for the order of each pair of them.
    most_tasks_in_pairs = 60
    #: Up to so many tasks on several machines, an order forbids cycles of three; else it ranks.
    most_tasks_for_triangles = 25
    #: For finding the solution that has the studied balance's own term.
    steps_for_own_solution = 1_000_000


class LazyTerms:
    """How terms that are too many to list are gone through."""

    #: What a look at one term is charged.
    steps_per_term = 2_000
    #: With so few moving times, the longest term is taken at every corner of their box.
    most_tasks_for_corners = 3
    #: Terms are first listed for this share of the drift that must be cleared.
    first_share = Fraction(1, 64)
    #: The factor from one such drift to the next.
    growth = 2
    #: Once so many terms are too hard for a round, it lists no further ones.
    most_stalled = 4
    #: A count judges balances with the same critical terms once, if they have no more than this.
    most_compared = 200
    #: How many terms a heuristic tries.
    sampled = 50
    #: How many balances keep their graph of paths.
    graphs_kept = 8


class MostStable:
    """How the most stable balance is sought."""

    #: How many open candidates get more work in a round, besides the best.
    candidates_per_round = 2
    #: How many recent rivals a new candidate meets before any search.
    rivals_tried_first = 6
    #: A cap on memory: the most tasks in all stored rivals, and in all stored stations.
    most_stored_tasks = 2_000_000
    #: For proving that a levelled balance is as stable as the best.
    steps_to_prefer = 60_000_000
    #: A question that can only lower the upper bound gets the steps divided by this.
    side_share = 2
    #: Once the bounds have no larger ratio, such a question for safe stations is nearly as hard as
    #: the closing one, and gains little. It then gets the steps divided by the second number.
    near, side_share_when_near = Fraction(3, 2), 64
    #: Bounds with a larger ratio are bisected geometrically.
    far_apart = 16
    #: A new packing is soon replaced, so its radius gets the steps divided by this.
    first_look = 8
    #: What a solution of the model that fell short is charged.
    steps_per_candidate = 100_000
    #: For the question whether a rival beats one station.
    steps_per_station = 200_000
    #: In later rounds it gets more: the steps of the search for safe stations, divided by this.
    station_share = 16
    #: What setting that question up is charged, for each task of the line.
    steps_per_task = 1_000
    #: How many known rivals a station meets before that question.
    recent_rivals = 48
    #: What each of those is charged.
    steps_per_rival = 300
    #: The multiples of the best radius by which all times are raised, in turn, for new starts.
    inflations = (Fraction(3, 2), Fraction(4), Fraction(9, 8), Fraction(12), Fraction(2))


class Moves:
    """How the steps from a balance in use are sought. Work is counted in nodes."""

    #: The work of one turn of the branch and bound or the heuristics: a fifth of a second.
    turn = 10_000
    #: After so many the search ends, if no number of moves was given.
    turns_by_default = 32
    #: In a table of head counts, each search gets this much work for the moves that make the takt.
    work_for_takt = 25_000
    #: The same for those that reach the best output. They are many, and more work seldom helps.
    work_for_output = 4_000
    #: The best balance of all is sought again each time that the turns have grown by this factor.
    unrestricted_growth = 4
    #: Among how many lifted tasks the one with the fewest places is chosen.
    tasks_compared = 12
    #: A node counts once more for every so many stations.
    stations_per_node = 10
    #: With crews or products, a node counts this many times.
    cost_of_paces = 2
    #: For how many stations it is then remembered what crews they need.
    stations_kept = 50_000
    #: After so many nodes without a balance, a depth-first search starts again in a better order.
    nodes_before_restart = 300
    #: The factor by which that number grows from one start to the next.
    restart_growth = 1.5
    #: The Lagrangian relaxation is used up to so many pairs of a task and a station.
    most_pairs_relaxed = 200_000
    #: Before a new start, its multipliers get this many times the work of the last one.
    ascent_share = 4
    #: Bounds that differ by less than one in so many parts of a move rank alike, as branches.
    bound_resolution = 8
    #: The most steps of the subgradient method.
    ascent_steps = 1_000
    #: The length of the first, in moves.
    first_step = 1.0
    #: Step number k is shorter by the factor 1 + k times this.
    step_decay = 0.06
    #: Multipliers that are taken from an earlier search begin at this step.
    steps_of_a_warm_start = 30
    #: The weight of the newest slope in the running mean of a multiplier's slopes.
    newest_slope = 0.15
    #: The same for their squares.
    newest_square = 0.1
    #: This is added to the root of that mean, which may be 0.
    least_slope = 0.1
    #: After so many branches, a station's knapsack problem gets a bound in place of its optimum.
    knapsack_branches = 200
    #: How many solved knapsack problems are remembered.
    knapsacks_kept = 50_000
    #: The fewest and the most moves that a large neighbourhood takes back.
    moves_taken_back = 2, 8
    #: The nodes for searching one. A search from the start gets more with every round.
    nodes_per_neighbourhood = 300
    #: In each round, the neighbourhoods get this much work for each node of that search.
    neighbourhood_share = 10
    #: The length of one random descent.
    descent_tries_per_task = 20
    #: Of up to so many random choices of stations to close, the cheapest is annealed.
    matchings_drawn = 3
    #: The temperatures of one annealing run.
    stages = 24
    #: The shifts and swaps that it tries at each.
    tries_per_task = 25
    #: The share of those, for a task that has moved, that lead back to its old station.
    homeward = 0.5
    #: How many of those count as one node.
    tries_per_node = 8
    #: The work for finding it a start that obeys the arcs and rules.
    start_nodes_per_task = 4
    #: The first and the last temperature, in moves.
    temperatures = 0.45, 0.15
    #: The first and the last price of overload, in moves for a task of mean length.
    prices = 1.0, 80.0


class Counting:
    """Counting the optimal balances."""

    share_for_safe_sets = 0.5
    """The share of the time left in which Theorem 1 is applied, before the count starts."""
    most_listed_for_the_paper = 5_000_000
    """``stabrad paper`` does not try to list more balances than this, counting every order."""
    steps_to_size_a_list = 20_000_000
    """How long it counts them to find that out."""
    share_for_listing = 0.9
    """The share of its time in which ``stabrad paper`` tries to list all the balances."""
    share_for_optimum = 0.5
    """The share of its time in which `verify` tries the optimum, before it counts again."""
    most_listed_to_verify = 500_000
    """`verify` counts by enumeration if balances times tasks are no more than this."""
    steps_per_python_load = 500
    """What one load costs the counter's fallback."""
    bytes_per_python_state = 300
    """What the fallback needs to remember a set of tasks, besides a byte for each task."""
    bytes_per_listed_task = 300
    """What an enumeration needs to remember an optimal balance, for each of its tasks."""


class Checks:
    """How much work goes into checking plugins and results."""

    #: Up to so many tasks, declared shapes are checked on the first balances listed.
    spot_check_tasks = 8
    #: How many those are. After them, every one in so many is checked for a hidden order.
    spot_check_balances = 64
    #: How many balances are kept, to test a search's "none" against.
    known_balances = 4
    #: How often that test is made at drifted times.
    probes_when_drifted = 2
    #: The steps for one such test.
    steps_per_probe = 2_000_000
    #: How long each second route of `verify` runs at first.
    first_turn_seconds = 2
    #: The factor from one of its turns to the next.
    turn_growth = 4
    #: Tasks times balances that `verify` enumerates with no time limit: half a minute.
    most_enumerated = 2_000_000
    #: With no limit and no other route, how long the textbook search may run.
    textbook_seconds = 30
    #: An enumeration that yields more on a generated line is taken not to end.
    most_balances = 200_000
    #: How many objectives above the optimum a search is asked to beat.
    further_bounds = 2
    #: Up to so many tasks, every split is tried on `check`.
    all_splits_tasks = 5
    #: More stations than this are tried only up to one beyond a known balance's.
    all_splits_stations = 4
    #: On longer lines, how many splits near a known balance are tried.
    splits_drawn = 300
    #: If generated lines have so many tasks, the last tenth of them get longer.
    grows_from = 5
    #: They do so while they have at most so many balances.
    cheap_balances = 600
    #: How many lines of a size are drawn to find such a one.
    draws_per_size = 3
    #: The numbers of tasks on which an enumeration must keep looking at the clock.
    sizes_for_stalls = range(7, 21)
    #: On each of them, it is stopped after so many looks.
    looks_for_stalls = 20
    #: Between two looks it may run so many lines of Python, and take so much memory.
    most_lines_unheard = 200_000
    most_bytes_unheard = 4_000_000
    #: One generated line in so many has a rule.
    every_for_rules = 5
    #: One in so many has crews or products, if the plugin takes them.
    every_for_paces = 3
    #: One in so many checks the model, since a radius asks the solver tens of times.
    every_for_the_model = 4
    #: An author's own line is enumerated if it has at most so many balances.
    own_balances = 5_000
    #: Otherwise, the seconds for each question about it.
    own_seconds = 1
    #: How many smaller lines are tried after a failure.
    shrinking_tries = 600
    #: Past so many tasks, one is tried only if its enumeration is short.
    shrinking_tasks = 7


class Sampling:
    """How the region of two tasks' times is drawn."""

    #: Up to so many tasks, the rivals are enumerated if they are few.
    most_tasks_to_list = 12
    #: How few that is.
    most_balances_to_list = 3_000
    #: Otherwise, at how many points a rival is sought.
    most_samples = 300
    #: The steps for each of those.
    steps_per_sample = 30_000_000
    #: Into how many parts each axis is cut for those points.
    grid = 8
