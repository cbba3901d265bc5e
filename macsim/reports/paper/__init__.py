"""The paper's experiments, methods and findings."""
