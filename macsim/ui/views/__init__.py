"""The parts of pages that are too long for a page's own script."""
