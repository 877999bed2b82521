"""The traverses within a network: `routes` finds them, and `sheet` computes each in the classical way."""
