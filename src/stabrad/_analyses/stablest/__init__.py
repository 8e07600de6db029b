"""The balance of largest radius. docs/explanation/method.md describes the ways to it."""
