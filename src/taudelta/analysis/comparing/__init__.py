"""Private: reading measurements, and comparing an equation with them."""
