"""What is being planned: the schema, its files, presets and links."""
