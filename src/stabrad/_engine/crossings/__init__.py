"""Where one rival, or one limit, first loses a balance. All of it is exact, and none searches."""
