"""How a forecast is fitted unless told otherwise. Apart, so that `--help` needs no pandas."""

FIT_LEVELS = 3
# The fewest that give seasonality.
FIT_YEARS = 3
