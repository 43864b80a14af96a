"""Peixoto's degree-corrected block model (Phys. Rev. E 95, 012317), fitted from the paper's hierarchy."""
