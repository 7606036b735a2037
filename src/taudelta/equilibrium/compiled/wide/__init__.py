"""The usual states of an array, LANES at a time. No lane's result depends on another's."""
