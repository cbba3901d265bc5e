"""Plan migrant accommodation centres under uncertain arrivals."""
