"""Writing CoolProp's fluid files."""
