"""Plans set against each other."""
