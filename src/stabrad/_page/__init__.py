"""The page that ``stabrad report`` writes."""
