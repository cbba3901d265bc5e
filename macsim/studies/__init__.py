"""One file for each question that a planner asks."""
