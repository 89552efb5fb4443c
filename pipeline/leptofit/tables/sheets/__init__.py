"""A file or a DataFrame, as rectangles of text."""
