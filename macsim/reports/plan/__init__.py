"""One plan, in sentences, tables and charts."""
