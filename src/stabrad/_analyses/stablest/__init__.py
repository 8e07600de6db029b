"""The balance of largest radius. docs/explanation/method.md describes the three ways to it."""
