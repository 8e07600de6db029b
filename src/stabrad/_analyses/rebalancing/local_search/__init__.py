"""The local searches that the heuristics run. They prove nothing."""
