"""The ways to prove bounds on a radius. Each gets a `Question` and its `Ledger`."""
