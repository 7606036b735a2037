"""Tables of states and measurements: one reader, one writer, and what table and batch do."""
