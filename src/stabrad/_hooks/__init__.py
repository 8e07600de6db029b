"""The plugin contract, and the code that finds plugins and checks all that they return."""
