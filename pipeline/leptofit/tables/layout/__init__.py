"""Where the tables are in a sheet, and what their titles say."""
