"""The paper's methods, and the search that they share."""
