"""The steps of Start from today."""
