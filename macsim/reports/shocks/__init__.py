"""What events do: their impact, the worth of a warning, and the stress test."""
