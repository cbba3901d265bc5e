"""Why the plan does what it does, and no better. Every answer is measured."""
