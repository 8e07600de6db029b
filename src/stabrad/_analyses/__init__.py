"""The analyses beyond the radius, each built on the engine. None of them names a problem."""
