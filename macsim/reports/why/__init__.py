"""The measured reasons in words: the limits, today's decisions, and next period's triggers."""
