"""Writing the bundled data and its schemas."""
