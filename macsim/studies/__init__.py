"""Questions put to the engine: runs, sweeps, bounds, targets and backtests."""
