"""What the text of one cell means: a word, a number, a period or a region."""
