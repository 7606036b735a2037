"""Files about mixtures: pairs' parameters in three formats, and REFPROP's .MIX."""
