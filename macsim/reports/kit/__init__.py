"""What every report shares: words, styles, safe text and panels."""
