"""Private: one reader and one writer of tables, and what the commands table and batch do."""
