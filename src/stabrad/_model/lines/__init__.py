"""What real lines add to their tasks: crews at the stations, and several products."""
