"""The sheets and blocks of a user's files, and which of them make up a table."""
