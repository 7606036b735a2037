"""Private: CoolProp's fluid JSON, as its versions 6 to 8 hold it."""
