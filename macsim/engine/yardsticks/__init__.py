"""What plans are measured against."""
