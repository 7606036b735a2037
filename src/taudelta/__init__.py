"""Fluid properties from multiparameter Helmholtz equations of state."""
