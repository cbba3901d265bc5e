"""How a forecast is fitted unless told otherwise. Apart, so that `--help` needs no pandas."""

FIT_LEVELS = 3
# A steady forecast replays its window, so it takes the fewest years that give seasonality.
FIT_YEARS = 3
# A drifting one takes its level from the last months, and only its spread and season from the rest.
DRIFT_YEARS = 10
