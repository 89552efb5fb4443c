"""What each cell and row of a tidy table must be: stated once, and built into pandera schemas."""
