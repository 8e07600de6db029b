"""The commands, each with its own flags."""
