"""What each column of a table is, by its heading and by its cells."""
