"""The statistics behind `macsim.arrivals.fit`."""
