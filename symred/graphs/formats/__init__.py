"""One reader for each format that announces itself."""
