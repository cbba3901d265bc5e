"""A history, its forecast and the backtest."""
