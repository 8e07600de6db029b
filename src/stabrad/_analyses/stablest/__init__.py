"""The balance of largest radius. docs/method.md describes the three ways to it."""
