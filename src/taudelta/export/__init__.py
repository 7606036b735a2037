"""Private: writing fluid files, which needs the engine for all that a definition lacks."""
