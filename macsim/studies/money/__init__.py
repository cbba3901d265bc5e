"""What money buys, the least that meets a target, and whether the weights spend it well."""
