"""Writing REFPROP's FLD files."""
