"""A paper's table of residual terms, as it comes out of a PDF or a web page."""

from taudelta.formats.pasted.table import Pasted, read_table

__all__ = ["Pasted", "read_table"]
