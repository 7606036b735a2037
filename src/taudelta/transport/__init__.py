"""Private: viscosity and conductivity. Each model is traced into a program for one interpreter."""
