"""What leaves macsim as a file."""
